package schedule

import (
	"context"

	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/tabulate"
)

// Widths past which more effort is not expected to bring tables within reach.
const (
	maxRelaxedWidth   = 45
	maxProjectedWidth = 32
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
