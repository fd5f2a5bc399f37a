package schedule

import (
	"context"

	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/slicing"
	"github.com/geosat-solver/geosat/internal/count/tabulate"
)

// Widths past which more effort is not expected to bring tables within reach.
const (
	maxRelaxedWidth   = 45
	maxProjectedWidth = 32
	maxSlicedWidth    = 64
)

// tabulate counts by dynamic programming, if that is about within the budget.
func (r *Run) tabulate(ctx context.Context) {
	if r.plain == nil || r.opts.NoDynamic || r.plain.problem.Hidden != nil || !tabulate.Applies(r.plain.problem) {
		return
	}
	r.relax(ctx)
	var cheapest *layout
	ticks := 3 * r.ticks()
	for _, l := range []*layout{r.plain, r.relaxed} {
		if l == nil || l.best == nil || l.tabulated {
			continue
		}
		if estimate, ok := tabulate.Estimate(l.problem, l.best); ok && estimate < ticks {
			cheapest, ticks = l, estimate
		}
	}
	if cheapest == nil {
		return
	}
	r.enter("tabulating")
	r.withThreads(func(threads int) {
		count, ok := tabulate.Count(cheapest.problem, cheapest.best, r.opts.Search.Memory/4, threads, budget.New(ctx, 4*ticks))
		cheapest.tabulated = !ok && ctx.Err() == nil
		r.accept(count, ok)
	})
}

// relax decomposes the problem without its long clauses, once the first stage has
// shown that it is not easy.
func (r *Run) relax(ctx context.Context) {
	if r.opts.NoRelaxation || r.stage == 0 {
		return
	}
	if r.relaxed == nil {
		p := tabulate.Relax(r.plain.problem)
		if p == nil {
			return
		}
		r.relaxed = newLayout(ctx, p, &r.opts)
	}
	if l := r.relaxed; l.best == nil || l.best.Width <= maxRelaxedWidth && l.best.Cost < r.plain.best.Cost+1 {
		r.enter("decomposing")
		r.improve(ctx, l, 0)
	}
}

// project counts a narrow problem with hidden variables by tables of conditions.
func (r *Run) project(ctx context.Context) {
	l := r.plain
	if l == nil || r.opts.NoConditions || l.problem.Hidden == nil || l.tabulated || l.best.Order == nil || l.best.Width > maxProjectedWidth || !tabulate.Applies(l.problem) {
		return
	}
	r.enter("tabulating")
	if r.projection == nil {
		r.projection = tabulate.NewProjection(l.problem, l.best.Order, r.opts.Search.Memory/4)
		r.projection.Threads = r.withThreads
	}
	r.accept(r.projection.Count(budget.New(ctx, r.ticks())))
	if l.tabulated = r.projection.Hopeless(); l.tabulated {
		r.projection = nil
	}
}

// slice gives tables over slices their part of a turn, and returns the ticks.
func (r *Run) slice(ctx context.Context, turn int64) (spent int64) {
	l, search := r.plain, &r.opts.Search
	if r.slicer == nil {
		if r.opts.NoSlicing || r.opts.NoDynamic || r.stage < thoroughStage-1 || l == nil || l.problem.Hidden != nil || l.best.Width > maxSlicedWidth || !tabulate.Applies(l.problem) {
			return 0
		}
		r.slicer = slicing.New(l.problem, l.best, slicing.Options{Threads: search.Threads, Memory: search.Memory / 4, Simplify: r.opts.Simplify})
	}
	share := r.share(r.slicer.Forecast())
	if r.slicer.Nears(r.rivalled/4 + 1) {
		share = max(share, 4)
	}
	if r.owed += (turn/16 + 1) * share; r.owed <= 0 {
		return 0
	}
	r.enter("tabulating")
	r.withThreads(func(int) {
		count, ticks, ok := r.slicer.Count(ctx, r.owed)
		r.accept(count, ok)
		r.owed, spent = r.owed-ticks, ticks
	})
	return spent
}
