// Package staged runs the components engine with effort in proportion: it
// simplifies, decomposes and searches briefly, and only a problem that survives
// that gets more of each. The budgets are in ticks, so on one thread a run
// repeats exactly.
package staged

import (
	"context"
	"errors"
	"math/big"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/budget"
	"github.com/geosat-solver/geosat/internal/circuit"
	"github.com/geosat-solver/geosat/internal/components"
	"github.com/geosat-solver/geosat/internal/decompose"
	"github.com/geosat-solver/geosat/internal/dynamic"
	"github.com/geosat-solver/geosat/internal/problem"
	"github.com/geosat-solver/geosat/internal/simplify"
	"github.com/geosat-solver/geosat/internal/tune"
)

// Options adjusts the parts of a run.
type Options struct {
	Search          components.Options
	Simplify        simplify.Options
	NoDecomposition bool
	NoSeparators    bool
	// Circuit records the search, to answer later queries without one.
	Circuit bool
	// Stages, unless 0, is how many stages a run may have.
	Stages    int
	NoDynamic bool
	// FirstTicks is the first stage's budget; 0 is the default. Tests make it tiny.
	FirstTicks int64
	// Progress is called at each new phase and now and then during search.
	Progress func(phase string, stats Stats)
}

// Stats describes a run so far.
type Stats struct {
	components.Stats
	Vars, Clauses int // after simplification
	Width         int
}

// Run counts one problem, and can count it again under other assumptions.
type Run struct {
	opts    Options
	reduced simplify.Result
	stage   int

	counter        *components.Counter
	circuit        *circuit.Circuit
	root           circuit.Node
	decompositions *decompose.Search
	best           *decompose.Decomposition
	tabulated      bool // best has been tried by dynamic programming
	fruitless      int  // simplifications that gained too little
	unimproved     int  // stages since the decomposition last got much better
	settled        bool // more simplification is not expected to pay
	stats          Stats
	earlier        components.Stats // of the counters that were replaced
}

// New prepares a run; the work begins with Count.
func New(p *problem.Problem, opts Options) *Run {
	r := &Run{opts: opts, reduced: simplify.Unchanged(p, opts.Simplify.KeepFree)}
	if r.opts.FirstTicks == 0 {
		r.opts.FirstTicks = firstTicks(p)
	}
	r.opts.Search.Progress = func(stats components.Stats) {
		r.stats.Stats = r.earlier
		r.stats.Add(stats)
		r.enter("searching")
	}
	return r
}

// Stats returns the totals over all counts so far.
func (r *Run) Stats() Stats { return r.stats }

func (r *Run) enter(phase string) {
	if r.opts.Progress != nil {
		r.opts.Progress(phase, r.stats)
	}
}

// Reasons for a count to give up.
var (
	ErrEliminated = errors.New("an assumed variable has been eliminated")
	ErrStages     = errors.New("the last stage has ended")
)

// Count returns the count under assumptions, which must be about shown variables.
func (r *Run) Count(ctx context.Context, assume []cnf.Lit) (problem.Count, error) {
	for fresh := r.counter == nil; ; fresh = true {
		if fresh {
			r.prepare(ctx)
		}
		if err := context.Cause(ctx); err != nil {
			return problem.Count{}, err
		}
		lits, possible, reached := r.reduced.Assume(assume)
		if !possible {
			return problem.None(), nil
		}
		if !reached {
			return problem.Count{}, ErrEliminated
		}
		count, err := r.attempt(ctx, lits)
		tune.Log("searched %dM %+v", r.ticks()>>20, r.stats)
		if err == nil {
			count.Value = new(big.Int).Mul(count.Value, r.reduced.Factor)
		}
		if !errors.Is(err, components.ErrBudget) {
			return count, err
		}
		if r.stage++; r.stage == r.opts.Stages {
			return problem.Count{}, ErrStages
		}
	}
}

// thoroughStage has the budgets that a count of some seconds reaches.
const thoroughStage = 3

// Simplify simplifies a problem as a long count would.
func Simplify(ctx context.Context, p *problem.Problem) simplify.Result {
	r := New(p, Options{NoDecomposition: true, Search: components.Options{NoCache: true}})
	for ; r.stage <= thoroughStage; r.stage++ {
		r.simplify(ctx)
	}
	return r.reduced
}

// Decompose decomposes a problem as a long count would.
func Decompose(ctx context.Context, p *problem.Problem) *decompose.Decomposition {
	r := Run{opts: Options{FirstTicks: firstTicks(p)}, stage: thoroughStage}
	work := budget.New(ctx, r.ticks()/5)
	search := decompose.NewSearch(decompose.Primal(p.Vars, &p.Clauses, work), 0)
	search.Improve(work)
	return search.Best()
}

func firstTicks(p *problem.Problem) int64 {
	return int64(tune.I("T0", 2))<<20 + 20*int64(p.Clauses.Literals())
}

// attempt counts within the stage's budget.
func (r *Run) attempt(ctx context.Context, assume []cnf.Lit) (problem.Count, error) {
	if r.opts.Circuit && r.circuit == nil {
		r.circuit, r.root = r.counter.Trace(ctx, r.ticks(), r.opts.Search.Memory/4)
	}
	if r.circuit != nil {
		return r.circuit.Count(ctx, r.root, assume)
	}
	// Queries under assumptions are better served by filling the cache.
	if r.best != nil && !r.tabulated && !r.opts.NoDynamic && len(assume) == 0 {
		p := r.reduced.Problem
		if ticks, ok := dynamic.Estimate(p, r.best); ok && float64(ticks)/tune.F("DP", 3) < float64(r.ticks()) {
			r.tabulated = true
			r.enter("tabulating")
			work := budget.New(ctx, 4*ticks)
			count, ok := dynamic.Count(p, r.best, r.opts.Search.Memory/2, work)
			tune.Log("dp est %dM spent %dM ok %v", ticks>>20, work.Spent()>>20, ok)
			if ok {
				return count, nil
			}
		}
	}
	return r.counter.Count(ctx, r.ticks(), assume)
}

// ticks returns the current stage's budget for search.
func (r *Run) ticks() int64 {
	ticks := r.opts.FirstTicks
	for range r.stage {
		ticks = min(ticks, budget.Unlimited/32) * int64(tune.I("SG", 5))
	}
	return ticks
}

// prepare simplifies and decomposes as hard as the stage deserves. While the
// search has not found one model, neither would help it.
func (r *Run) prepare(ctx context.Context) {
	if r.counter != nil {
		if r.reduced.Model = r.counter.Model(); r.reduced.Model == nil && r.stage > 1 {
			return
		}
	}
	r.simplify(ctx)
	if r.decompositions != nil {
		r.decompose(ctx)
	}
}

// simplify keeps the counter, with all that it has cached, unless the problem shrinks.
func (r *Run) simplify(ctx context.Context) {
	if r.settled {
		return
	}
	r.enter("simplifying")
	before := r.reduced.Problem
	ticks := r.ticks()/int64(1+3*r.fruitless) + int64(tune.I("LT", 300))*int64(before.Clauses.Literals())
	next, complete := r.reduced.Simplify(r.opts.Simplify, r.stage > 0, budget.New(ctx, ticks))
	after := next.Problem
	if r.counter == nil || unknowns(after) < unknowns(before)*98/100 || after.Clauses.Len() < before.Clauses.Len()*95/100 {
		r.adopt(ctx, next)
	} else {
		r.fruitless++
	}
	r.settled = r.stage > 0 && complete && next.Model != nil || r.fruitless > 2
}

// unknowns counts the variables, the hidden ones twice.
func unknowns(p *problem.Problem) int {
	n := p.Vars
	for _, hidden := range p.Hidden {
		if hidden {
			n++
		}
	}
	return n
}

func (r *Run) decompose(ctx context.Context) {
	// Effort falls off where it has stopped paying, and search gains little from a
	// decomposition that is wide beside the formula.
	ticks := r.ticks() / int64(tune.I("TD", 5)) >> min(r.unimproved, 3)
	if r.best != nil && (r.best.Width > r.stats.Vars/3 || r.best.Width > 150) {
		ticks /= 8
	}
	r.enter("decomposing")
	r.unimproved++
	if r.decompositions.Improve(budget.New(ctx, ticks)) {
		best := r.decompositions.Best()
		if r.best == nil || best.Cost < r.best.Cost-0.5 {
			r.unimproved = 0
		}
		r.best, r.tabulated, r.stats.Width = best, false, best.Width
		r.counter.Follow(best)
	}
	tune.Log("decomposed")
}

func (r *Run) adopt(ctx context.Context, next simplify.Result) {
	p := next.Problem
	r.reduced, r.earlier, r.best = next, r.stats.Stats, nil
	r.stats.Vars, r.stats.Clauses = p.Vars, p.Clauses.Len()
	r.counter = components.New(p, next.Model, r.opts.Search)
	if !r.opts.NoDecomposition {
		graph := decompose.Primal(p.Vars, &p.Clauses, budget.New(ctx, budget.Unlimited))
		r.decompositions = decompose.NewSearch(graph, r.opts.Search.Seed)
		r.decompositions.Separators = !r.opts.NoSeparators
	}
}
