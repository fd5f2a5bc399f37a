package schedule

import (
	"context"

	"github.com/geosat-solver/geosat/internal/count/components"
	"github.com/geosat-solver/geosat/internal/count/dense"
)

// countDense gives the dense counter its part of a turn, and returns the ticks.
func (r *Run) countDense(ctx context.Context, turn int64) (spent int64) {
	p, search := r.reduced.Problem, &r.opts.Search
	if r.dense == nil {
		if r.opts.NoDense || r.fallsApart() || r.stage == 0 && p.Vars > earlyDenseVars || !dense.Applies(p) {
			return 0
		}
		r.dense = dense.New(p, dense.Options{Threads: search.Threads, Memory: search.Memory / 8, Seed: search.Seed, NoCache: search.NoCache || search.ExactKeys})
		spent = r.runDense(ctx, turn/8)
	}
	// The forecast moves, so a large share is given in pieces.
	for given := int64(0); given < r.share(r.dense.Forecast()) && ctx.Err() == nil; {
		sixteenths := min(r.share(r.dense.Forecast())-given, 8)
		given, spent = given+sixteenths, spent+r.runDense(ctx, (turn/16+1)*sixteenths)
	}
	return spent
}

// earlyDenseVars is the size past which setting up costs too much for the first stage.
const earlyDenseVars = 500

// fallsApart reports a decomposition that the dense counter, which splits nothing,
// could not compete with.
func (r *Run) fallsApart() bool {
	return r.plain != nil && 4*r.plain.best.Width < r.reduced.Problem.Vars
}

func (r *Run) runDense(ctx context.Context, ticks int64) int64 {
	r.enter("branching")
	r.withThreads(func(int) {
		count, did, ok := r.dense.Count(ctx, ticks)
		more := components.Stats{Decisions: did.Decisions, CacheLookups: did.Lookups, CacheHits: did.Hits, CacheStores: did.Stores}
		r.record(func(stats *Stats) {
			stats.Add(more)
			r.earlier.Add(more)
			r.densely.Add(more)
		})
		r.accept(count, ok)
	})
	return ticks
}
