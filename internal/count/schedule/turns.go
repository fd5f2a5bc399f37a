package schedule

import (
	"context"

	"github.com/geosat-solver/geosat/internal/count/problem"
)

// ticksPerDecision is the least that a decision takes, in the time of other ticks.
// The search of word-sized components charges less.
const ticksPerDecision = 120

// CountInTurns is Count without assumptions, for a caller with other work to do.
// It calls pause a few times a second, with about the ticks spent since the last call.
func (r *Run) CountInTurns(ctx context.Context, pause func(ticks int64)) (problem.Count, error) {
	r.pause = pause
	defer func() { r.pause = nil }()
	return r.Count(ctx, nil)
}

// spent ends a turn of so many ticks.
func (r *Run) spent(ctx context.Context, ticks int64) {
	if r.pause != nil && ctx.Err() == nil {
		r.pause(ticks)
	}
}

// takeTurns shares the stage out among the methods that go on where they stopped.
// A long stage is cut into many turns, so that a method that is about to finish
// does not wait for another's whole share.
func (r *Run) takeTurns(ctx context.Context) {
	turn := r.ticksAt(min(r.stage, thoroughStage-1))
	for left := r.ticks(); left > 0 && ctx.Err() == nil; left -= turn {
		r.rivalled += turn
		ticks, _ := r.divideTurn(turn)
		decisions := r.Stats().Decisions
		r.runSearch(ctx, nil, ticks)
		r.spent(ctx, max(ticks, ticksPerDecision*(r.Stats().Decisions-decisions)))
		for _, method := range []func(context.Context, int64) int64{r.list, r.searchAsWritten, r.countDense, r.slice} {
			if ctx.Err() == nil {
				r.spent(ctx, method(ctx, turn))
			}
		}
	}
}

// shares gives a method with a forecast its part of a turn, in sixteenths, by how
// many times the search's ticks so far it still needs.
var shares = []struct{ times, sixteenths int64 }{{4, 48}, {20, 8}, {200, 2}, {2000, 1}}

func (r *Run) share(forecast int64) (sixteenths int64) {
	for _, share := range shares {
		if forecast/share.times <= r.rivalled {
			return share.sixteenths
		}
	}
	return 0
}

// outrun reports that another method is forecast to finish before the search.
func (r *Run) outrun() bool {
	leads := func(forecast int64) bool { return r.share(forecast) == shares[0].sixteenths }
	return r.dense != nil && leads(r.dense.Forecast()) || r.slicer != nil && leads(r.slicer.Forecast())
}
