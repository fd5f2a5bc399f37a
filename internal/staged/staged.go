// Package staged runs the components engine with effort in proportion: it
// simplifies, decomposes and searches briefly, and only a problem that survives
// that gets more of each. The budgets are in ticks, so on one thread a run
// repeats exactly.
package staged

import (
	"cmp"
	"context"
	"errors"
	"math/big"
	"sync"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/budget"
	"github.com/geosat-solver/geosat/internal/components"
	"github.com/geosat-solver/geosat/internal/problem"
	"github.com/geosat-solver/geosat/internal/simplify"
)

// Options adjusts the parts of a run.
type Options struct {
	Search   components.Options
	Simplify simplify.Options

	NoDecomposition, NoSeparators, NoListing, NoDynamic bool
	NoRelaxation, NoConditions                          bool

	// Circuit records the search, to answer later queries without one.
	Circuit bool
	// Stages, unless 0, is how many stages a run may have.
	Stages int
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

	methods
	query

	simplified int64 // ticks that the stage has spent on it
	fruitless  int   // simplifications that gained too little
	settled    bool  // more simplification is not expected to pay

	mu      sync.Mutex // for the three below
	phase   string
	stats   Stats
	earlier components.Stats // of the counters that were replaced
}

// New prepares a run; the work begins with Count.
func New(p *problem.Problem, opts Options) *Run {
	r := &Run{opts: opts, reduced: simplify.Unchanged(p, opts.Simplify.KeepFree)}
	if r.opts.FirstTicks == 0 {
		r.opts.FirstTicks = firstTicks(p)
	}
	r.opts.Simplify.Threads = r.withThreads
	r.opts.Search.Progress = func(latest components.Stats) {
		r.record(func(stats *Stats) {
			stats.Stats = r.earlier
			if stats.Add(latest); r.opts.Progress != nil {
				r.opts.Progress(r.phase, *stats)
			}
		})
	}
	return r
}

// Stats returns the totals over all counts so far.
func (r *Run) Stats() Stats {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.stats
}

// record changes the statistics, which the search's threads also do.
func (r *Run) record(change func(*Stats)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	change(&r.stats)
}

func (r *Run) enter(phase string) {
	r.record(func(stats *Stats) {
		if r.phase = phase; r.opts.Progress != nil {
			r.opts.Progress(phase, *stats)
		}
	})
}

// Reasons for a count to give up.
var (
	ErrEliminated = errors.New("an assumed variable has been eliminated")
	ErrStages     = errors.New("the last stage has ended")
)

// query is the state of one call of Count.
type query struct {
	search   *components.Search // nil unless one is under way
	answer   *problem.Count     // of the original problem
	answered context.CancelFunc // ends all other work
}

// Count returns the count under assumptions, which must be about shown variables.
func (r *Run) Count(parent context.Context, assume []cnf.Lit) (problem.Count, error) {
	ctx, cancel := context.WithCancel(parent)
	defer cancel()
	r.query = query{answered: cancel}
	err := r.stages(ctx, assume)
	if r.stopSearch(); r.answer != nil {
		return *r.answer, nil
	}
	return problem.Count{}, cmp.Or(context.Cause(parent), err)
}

// stages goes on until there is an answer, an error or the end of the context.
func (r *Run) stages(ctx context.Context, assume []cnf.Lit) error {
	for fresh := r.counter == nil; ; fresh = true {
		if fresh {
			r.prepare(ctx)
		}
		if ctx.Err() != nil {
			return nil
		}
		lits, possible, reached := r.reduced.Assume(assume)
		switch {
		case !possible:
			r.accept(problem.None(), true)
		case !reached:
			return ErrEliminated
		default:
			r.attempt(ctx, lits)
		}
		if ctx.Err() != nil {
			return nil
		}
		if r.stage++; r.stage == r.opts.Stages {
			return ErrStages
		}
	}
}

// accept takes the count of the simplified problem, if ok says that there is one.
func (r *Run) accept(count problem.Count, ok bool) {
	if ok && r.answer == nil {
		r.answer = &problem.Count{Value: new(big.Int).Mul(count.Value, r.reduced.Factor), Satisfiable: count.Satisfiable}
		r.answered()
	}
}

// stopSearch must come before any change to the counter or the simplified problem.
func (r *Run) stopSearch() {
	if r.search != nil {
		r.accept(r.search.Stop())
		r.search = nil
	}
}

// withThreads runs step with all threads, while the search pauses.
func (r *Run) withThreads(step func(threads int)) {
	if r.search != nil {
		defer r.search.Pause()()
	}
	step(max(r.opts.Search.Threads, 1))
}

const (
	stageGrowth             = 5   // of the budgets, from one stage to the next
	thoroughStage           = 3   // has the budgets that a count of some seconds reaches
	simplifyTicksPerLiteral = 300 // on top of the stage's
)

func firstTicks(p *problem.Problem) int64 {
	return 2<<20 + 20*int64(p.Clauses.Literals())
}

// ticks returns the current stage's budget for search.
func (r *Run) ticks() int64 {
	ticks := r.opts.FirstTicks
	for range r.stage {
		ticks = min(ticks, budget.Unlimited/32) * stageGrowth
	}
	return ticks
}
