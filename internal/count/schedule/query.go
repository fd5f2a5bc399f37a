package schedule

import (
	"cmp"
	"context"
	"errors"
	"math/big"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/components"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/simplify"
)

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
			r.prepare(ctx) // Decomposing takes an eighth of the ticks, or less.
			r.spent(ctx, r.simplified+r.ticks()/16)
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
		if r.counter.Full() {
			return ErrTooLarge
		}
		if r.stage++; r.stage == r.opts.Stages {
			return ErrStages
		}
	}
}

// accept takes the count of the simplified problem, if ok says that there is one.
func (r *Run) accept(count problem.Count, ok bool) { r.acceptOf(r.reduced, count, ok) }

func (r *Run) acceptOf(reduced simplify.Result, count problem.Count, ok bool) {
	if ok && r.answer == nil {
		r.answer = &problem.Count{Value: new(big.Int).Mul(count.Value, reduced.Factor), Satisfiable: count.Satisfiable}
		r.answered()
	}
}

// acceptSearch is accept for what the search has returned.
func (r *Run) acceptSearch(count problem.Count, ok bool) {
	if ok && r.answer == nil && r.compiling {
		r.compiled = compiled{r.search.Circuit(), r.reduced}
	}
	r.accept(count, ok)
}

// stopSearch must come before any change to the counter or the simplified problem.
func (r *Run) stopSearch() {
	if r.search != nil {
		r.acceptSearch(r.search.Stop())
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
