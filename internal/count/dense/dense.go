// Package dense counts small, tightly constrained formulas by plain DPLL on bit
// sets: puzzles, colourings, random constraints. Those do not fall apart and
// teach a SAT solver little, so what matters is the price of a decision, which
// here is a fraction of the component search's.
//
// The search tree is cut into cubes, which are counted in random order. The ones
// done so far foretell the cost of the rest, so that a caller can tell early
// whether to go on.
package dense

import (
	"context"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/technique"
	"github.com/geosat-solver/geosat/internal/count/algebra"
	"github.com/geosat-solver/geosat/internal/count/cache"
	"github.com/geosat-solver/geosat/internal/count/frontier"
	"github.com/geosat-solver/geosat/internal/count/method"
	"github.com/geosat-solver/geosat/internal/count/problem"
)

// Bounds on a formula. Every branch copies a bit for each literal and a byte for
// each clause of three literals or more.
const (
	maxVars    = 2048
	maxWords   = 2 * maxVars / 64
	maxClauses = 4096
	maxClause  = 127 // literals
)

// Applies reports whether p is small enough.
func Applies(p *problem.Problem) bool {
	if p.Vars > maxVars {
		return false
	}
	clauses := 0
	for _, rows := range []*cnf.Rows{&p.Clauses, &p.Implied} {
		for clause := range rows.All() {
			if len(clause) > 2 {
				clauses++
			}
			if clauses > maxClauses || len(clause) > maxClause {
				return false
			}
		}
	}
	return true
}

// Kind is this method.
var Kind = method.Kind{Switch: technique.New("dense"), Phase: "branching", Guide: method.ByForecast, Eighths: 1, Start: start}

// earlyVars is the size past which setting up costs too much for the first stage.
const earlyVars = 500

func start(_ context.Context, job method.Job) method.Method {
	p := job.Problem
	fallsApart := job.Layout() != nil && 4*job.Layout().Width < p.Vars // and this search splits nothing
	if fallsApart || job.Stage == 0 && p.Vars > earlyVars || !Applies(p) {
		return nil
	}
	return newCounter(job, defaultCubes)
}

// counter counts one problem in instalments.
type counter struct {
	*formula
	job     method.Job
	traits  algebra.Traits
	tree    *frontier.Tree
	cache   *cache.Cache // nil for none
	found   projections
	giveUp  context.CancelFunc // ends the run
	workers []*worker
	traces  []*frontier.Trace // theirs
}

// maxThreads keeps several cubes of the cut for each.
const maxThreads = 64

func newCounter(job method.Job, cubes int) *counter {
	c := &counter{formula: newFormula(job.Problem, job.Seed), job: job, traits: job.Algebra.Traits(), tree: frontier.New(job.Algebra)}
	c.found.seen, c.found.room = map[string]struct{}{}, job.Memory
	for range min(job.Threads, maxThreads) {
		w := c.newWorker()
		c.workers, c.traces = append(c.workers, w), append(c.traces, w.Trace)
	}
	if !job.Off.Has(method.Caching|method.Hashing) && !c.projected {
		c.cache = cache.New(job.Memory, len(c.workers))
	}
	c.tree.Cut(c.workers[0].cutUp(cubes))
	return c
}

func (c *counter) Outlook() method.Outlook {
	return method.Outlook{Hopeless: c.found.full.Load(), Forecast: c.tree.Forecast(len(c.workers))}
}

func (c *counter) Run(ctx context.Context, ticks int64) (answer *method.Answer, spent int64) {
	var total *algebra.Value
	before, satisfiable := c.tree.Spent(), false
	ctx, c.giveUp = context.WithCancel(ctx)
	defer c.giveUp()
	c.job.Borrow(func(int) {
		total = c.tree.Run(ctx, ticks, c.traces, func(i int, b *frontier.Branch) *algebra.Value { return c.workers[i].explore(b) })
	})
	for _, w := range c.workers {
		c.job.Report(w.stats)
		w.stats, satisfiable = method.Stats{}, satisfiable || w.models > 0
	}
	if total != nil {
		answer = &method.Answer{Value: total, Satisfiable: satisfiable}
	}
	return answer, c.tree.Spent() - before
}
