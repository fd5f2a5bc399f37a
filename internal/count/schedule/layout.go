package schedule

import (
	"context"

	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/treedecomp"
)

// layout is a problem with the search for its decomposition.
type layout struct {
	problem    *problem.Problem
	search     *treedecomp.Search
	best       *treedecomp.Decomposition
	unimproved int  // stages since best last changed
	tabulated  bool // tables over best have failed
}

func newLayout(ctx context.Context, p *problem.Problem, opts *Options) *layout {
	graph := treedecomp.Primal(p.Vars, &p.Clauses, budget.New(ctx, budget.Unlimited))
	l := &layout{problem: p, search: treedecomp.NewSearch(graph, opts.Search.Seed)}
	l.search.Separators = !opts.NoSeparators
	return l
}

// improve spends a part of the stage's ticks, and reports whether it has replaced
// l.best by a decomposition whose cost is lower by the margin. If the context
// ends, l.best can stay nil.
func (r *Run) improve(ctx context.Context, l *layout, margin float64) bool {
	// Effort falls off where it has stopped paying, and little is gained from a
	// decomposition that is wide beside the formula.
	ticks := r.ticks() / 8 >> min(l.unimproved, 3)
	if l.best != nil && (l.best.Width > l.problem.Vars/3 || l.best.Width > 150) {
		ticks /= 8
	}
	found := false
	r.withThreads(func(threads int) { found = l.search.Improve(budget.New(ctx, ticks), threads) })
	if l.unimproved++; ctx.Err() != nil || !found && l.best != nil {
		return false
	}
	best := l.search.Best()
	if l.best != nil && best.Cost > l.best.Cost-margin {
		return false
	}
	l.best, l.unimproved, l.tabulated = best, 0, false
	return true
}
