package dpll

import (
	"context"
	"errors"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/question"
)

// Counter answers many queries about one formula, and no query takes much longer than
// [Count] would. With the Components engine it keeps its preprocessing, order, learned
// clauses and cache, so a query costs only the components that it changes. Meanwhile it
// works on a circuit, and once that is complete a query is only arithmetic. With Tetris
// it keeps the order.
//
// A Counter is for one goroutine at a time. It stays usable after a query has
// been cancelled.
type Counter struct {
	formula  *cnf.Formula
	opts     Options
	settings *settings
	problem  *problem.Problem // for Tetris
	scale    problem.Scale
	queries  *question.Counter // nil for Tetris
}

// NewCounter prepares to count f, which must not change while the Counter is in
// use. The options' assumptions hold in every query. The work begins with the first.
func NewCounter(f *cnf.Formula, opts Options) (*Counter, error) {
	s, err := opts.settings(f)
	if err != nil {
		return nil, err
	}
	if opts.Proof != nil {
		return nil, errors.New("a Counter writes no proof; use Count")
	}
	m, scale := problem.Mix(f)
	m = m.Assuming(opts.Assume)
	c := &Counter{formula: f, opts: opts, settings: s, problem: m.Lower(), scale: scale}
	if opts.engineFor(c.problem) == Components {
		c.problem, c.queries = nil, question.NewCounter(m, s.staged)
	}
	return c, nil
}

// Count answers the formula's task over the models in which the literals are
// true. Under Components its Stats include the earlier queries.
// A query about a hidden variable costs a fresh run.
func (c *Counter) Count(ctx context.Context, assume ...cnf.Lit) (result Result, err error) {
	if err = checkLiterals(c.formula, assume); err != nil {
		return Result{}, err
	}
	var count problem.Count
	if c.queries == nil {
		count, result, err = c.settings.countBoxes(ctx, c.problem.Assuming(assume), c.problem, &c.opts)
	} else {
		count, err = c.queries.Count(ctx, assume)
		result = c.settings.result(c.queries.Stats())
	}
	if err == nil {
		result.set(c.formula, count, c.scale)
	}
	return result, err
}
