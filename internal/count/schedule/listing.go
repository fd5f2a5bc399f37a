package schedule

import (
	"context"

	"github.com/geosat-solver/geosat/internal/count/enumerate"
)

// Decisions for each cache hit, from which listing is kept up, is begun, and is preferred.
const (
	sometimesRecurs = 3
	rarelyRecurs    = 8
	neverRecurs     = 32
)

func (r *Run) seldomRecurs(decisions int64) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return decisions*(r.stats.CacheHits-r.densely.CacheHits) < r.stats.Decisions-r.densely.Decisions
}

// The one of listing and search that covers clearLead times the models a tick leaves
// the other only a trailingPart of its turn.
const (
	clearLead    = 1.5
	trailingPart = 8
)

// divideTurn returns the ticks of the search and of each thread of the listing. Both go
// through the same models, so their paces say which will finish first. Weights
// spoil that measure, and so do the search's fresh starts in the first stages; the
// cache's hits then stand in for it.
func (r *Run) divideTurn(turn int64) (search, listing int64) {
	p, threads := r.reduced.Problem, int64(r.opts.Search.Threads)
	measured := r.tally != nil && len(p.Weights) == 0 && r.stage >= thoroughStage
	switch {
	case r.opts.NoListing || p.Hidden == nil || measured && !r.seldomRecurs(sometimesRecurs):
		return turn, 0
	case measured && r.counter.Pace() > clearLead*r.tally.Pace():
		return turn, turn/trailingPart/threads + 1
	case measured && r.tally.Pace() > clearLead*r.counter.Pace(), r.tally != nil && r.seldomRecurs(neverRecurs):
		return turn / trailingPart, turn
	case r.seldomRecurs(rarelyRecurs):
		return turn, turn/threads + 1
	case r.tally != nil && r.seldomRecurs(sometimesRecurs):
		return turn, turn/2/threads + 1
	}
	return turn, 0
}

// list counts cube by cube, if the problem is projected and its search has
// seldom met a component twice. It gets as long as simplifying took besides,
// which for a huge formula with few models is often enough.
func (r *Run) list(ctx context.Context, turn int64) (spent int64) {
	_, ticks := r.divideTurn(turn)
	if ticks == 0 {
		return 0
	}
	r.enter("listing")
	if search := &r.opts.Search; r.tally == nil {
		r.tally = enumerate.NewTally(r.reduced.Problem, enumerate.Options{NoRepair: search.NoRepair, Memory: search.Memory / 8}, search.Threads)
	}
	ticks, r.simplified = ticks+r.simplified, 0
	r.withThreads(func(int) { r.accept(r.tally.Count(ctx, ticks)) })
	return ticks
}
