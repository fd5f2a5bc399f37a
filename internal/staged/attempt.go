package staged

import (
	"context"
	"errors"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/budget"
	"github.com/geosat-solver/geosat/internal/circuit"
	"github.com/geosat-solver/geosat/internal/components"
	"github.com/geosat-solver/geosat/internal/dynamic"
	"github.com/geosat-solver/geosat/internal/enumerate"
	"github.com/geosat-solver/geosat/internal/problem"
)

// methods holds the ways of counting one simplified problem, each with its progress.
type methods struct {
	counter *components.Counter
	tally   *enumerate.Tally

	plain, relaxed *layout // nil where there is none
	projection     *dynamic.Projection

	circuit  *circuit.Circuit // nil until it is complete
	root     circuit.Node
	attempts int
}

// attempt gives each method that suits the problem the stage's budget.
func (r *Run) attempt(ctx context.Context, assume []cnf.Lit) (problem.Count, error) {
	// A trace that does not finish is taken up again ever more seldom.
	if r.attempts++; r.opts.Circuit && r.circuit == nil && (r.attempts <= 4 || r.attempts&(r.attempts-1) == 0) {
		r.circuit, r.root = r.counter.Trace(ctx, r.ticks(), r.opts.Search.Memory/4)
	}
	if r.circuit != nil {
		return r.circuit.Count(ctx, r.root, assume)
	}
	if len(assume) == 0 { // Queries are better served by filling the cache.
		if count, ok := r.tabulate(ctx); ok {
			return count, nil
		}
		if count, ok := r.project(ctx); ok {
			return count, nil
		}
	}
	ticks := r.ticks()
	if len(assume) == 0 && r.tally != nil && r.seldomRecurs(32) { // Search is then only a slower way to list.
		ticks /= 8
	}
	count, err := r.counter.Count(ctx, ticks, assume)
	if errors.Is(err, components.ErrBudget) && len(assume) == 0 {
		if count, ok := r.list(ctx); ok {
			return count, nil
		}
	}
	return count, err
}

// seldomRecurs reports that the search has made over so many decisions a cache hit.
func (r *Run) seldomRecurs(decisions int64) bool {
	return decisions*r.stats.CacheHits < r.stats.Decisions
}

// list counts cube by cube, if the problem is projected and its search has
// seldom met a component twice.
func (r *Run) list(ctx context.Context) (problem.Count, bool) {
	if r.opts.NoListing || r.reduced.Problem.Hidden == nil || !r.seldomRecurs(8) {
		return problem.Count{}, false
	}
	r.enter("listing")
	work := budget.New(ctx, r.ticks()+r.simplified)
	if r.tally == nil {
		r.tally = enumerate.NewTally(r.reduced.Problem, enumerate.Options{NoRepair: r.opts.Search.NoRepair, Memory: r.opts.Search.Memory / 8}, work)
	}
	return r.tally.Count(work)
}
