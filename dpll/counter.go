package dpll

import (
	"context"
	"errors"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/schedule"
)

// Counter answers many queries about one formula. With the Components engine it
// keeps its preprocessing, order, learned clauses and cache, so a query costs
// only the components that it changes. Where memory allows it also keeps the
// whole search as a circuit, and a query is then only arithmetic. With Tetris it keeps the order.
//
// A Counter is for one goroutine at a time. It stays usable after a query has
// been cancelled.
type Counter struct {
	formula  *cnf.Formula
	opts     Options
	settings *settings
	problem  *problem.Problem
	scale    problem.Scale
	run      *schedule.Run // nil for Tetris
}

// NewCounter prepares to count f, which must not change while the Counter is in
// use. The options' assumptions hold in every query. The first query does the
// preprocessing.
func NewCounter(f *cnf.Formula, opts Options) (*Counter, error) {
	s, err := opts.settings(f)
	if err != nil {
		return nil, err
	}
	if opts.Proof != nil {
		return nil, errors.New("a Counter writes no proof; use Count")
	}
	p, scale := problem.Lower(f)
	c := &Counter{formula: f, opts: opts, settings: s, problem: p.Assuming(opts.Assume), scale: scale}
	if opts.engineFor(c.problem) == Components {
		c.run = c.newRun(true)
	}
	return c, nil
}

// wholeStages is the effort, a second or two, that a Counter spends on the
// formula with all its shown variables. Some formulas are easy only once defined
// variables are eliminated, and then queries about those cost a fresh run.
const wholeStages = 3

func (c *Counter) newRun(whole bool) *schedule.Run {
	opts := c.settings.staged
	opts.Circuit = !c.settings.noCircuit && !opts.Search.ExactKeys && !opts.Search.NoCache
	if opts.Simplify.KeepFree = true; whole {
		opts.Simplify.KeepShown, opts.Stages = true, wholeStages
	}
	return schedule.New(c.problem, opts)
}

func (c *Counter) query(ctx context.Context, assume []cnf.Lit) (problem.Count, Result, error) {
	count, err := c.run.Count(ctx, assume)
	if errors.Is(err, schedule.ErrStages) {
		c.run = c.newRun(false)
		count, err = c.run.Count(ctx, assume)
	}
	if errors.Is(err, schedule.ErrEliminated) {
		return c.settings.count(ctx, c.problem.Assuming(assume), &c.opts)
	}
	return count, Result{Engine: Components, Stats: c.settings.stagedStats(c.run.Stats())}, err
}

// Count answers the formula's task over the models in which the literals are
// true. Under Components its Stats include the earlier queries whose work it
// used. A query about a hidden variable costs a fresh run.
func (c *Counter) Count(ctx context.Context, assume ...cnf.Lit) (result Result, err error) {
	if err = checkLiterals(c.formula, assume); err != nil {
		return Result{}, err
	}
	var count problem.Count
	switch {
	case c.run == nil:
		count, result, err = c.settings.countBoxes(ctx, c.problem.Assuming(assume), c.problem, &c.opts)
	case slices.ContainsFunc(assume, func(l cnf.Lit) bool { return !c.problem.Shown(l.Var()) }):
		count, result, err = c.settings.count(ctx, c.problem.Assuming(assume), &c.opts)
	default:
		count, result, err = c.query(ctx, assume)
	}
	if err == nil {
		result.set(c.formula, count, c.scale)
	}
	return result, err
}
