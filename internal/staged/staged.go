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

	simplified int64 // ticks that the stage has spent on it
	fruitless  int   // simplifications that gained too little
	settled    bool  // more simplification is not expected to pay

	stats   Stats
	earlier components.Stats // of the counters that were replaced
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
			if r.prepare(ctx); ctx.Err() != nil { // What was cut short must not serve the next query.
				r.methods, r.settled = methods{}, false
			}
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
