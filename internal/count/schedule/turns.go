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
		ticks, decisions := turn, r.Stats().Decisions
		if r.tally != nil && r.seldomRecurs(neverRecurs) { // Search is then only a slower way to list.
			ticks /= 8
		}
		r.runSearch(ctx, nil, ticks)
		r.spent(ctx, max(ticks, ticksPerDecision*(r.Stats().Decisions-decisions)))
		for _, method := range []func(context.Context, int64) int64{r.searchAsWritten, r.list, r.countDense} {
			if ctx.Err() == nil {
				r.spent(ctx, method(ctx, turn))
			}
		}
	}
}
