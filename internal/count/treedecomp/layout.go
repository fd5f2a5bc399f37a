package treedecomp

import (
	"context"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/technique"
)

// Annealing improves on the greedy decompositions.
var Annealing = technique.New("tree-annealing")

// Layout is a search that is taken up again in each stage of a count.
type Layout struct {
	// Best is nil until Improve has run to its end.
	Best *Decomposition

	search     *Search
	unimproved int // calls since Best last changed
}

// NewLayout returns the layout of some clauses, for which nothing has been tried yet.
func NewLayout(ctx context.Context, vars int, clauses *cnf.Rows, seed uint64, off technique.Set) *Layout {
	search := NewSearch(Primal(vars, clauses, budget.New(ctx, budget.Unlimited)), seed)
	search.NoAnnealing = off.Has(Annealing)
	return &Layout{search: search}
}

// Improve spends a part of a stage's ticks, and reports whether it has replaced
// Best by a decomposition whose cost is lower by the margin.
func (l *Layout) Improve(ctx context.Context, ticks int64, margin float64, borrow budget.Threads) bool {
	// Effort falls off where it has stopped paying, and little is gained from a
	// decomposition that is wide beside the formula.
	ticks = ticks / 8 >> min(l.unimproved, 3)
	if l.Best != nil && (l.Best.Width > l.search.graph.vars/3 || l.Best.Width > 150) {
		ticks /= 8
	}
	found := false
	borrow(func(threads int) { found = l.search.Improve(budget.New(ctx, ticks), threads) })
	if l.unimproved++; ctx.Err() != nil || !found && l.Best != nil {
		return false
	}
	best := l.search.Best()
	if l.Best != nil && best.Cost > l.Best.Cost-margin {
		return false
	}
	l.Best, l.unimproved = best, 0
	return true
}
