package schedule

import (
	"context"

	"github.com/geosat-solver/geosat/internal/count/problem"
)

// CountInTurns is Count without assumptions, for a caller with other work to do.
// It calls pause with about the ticks spent since the last call, and cuts the long
// stages so that the calls come a few times a second.
func (r *Run) CountInTurns(parent context.Context, pause func(ticks int64)) (problem.Count, error) {
	ctx, cancel := context.WithCancel(parent)
	defer cancel()
	r.query = query{answered: cancel}
	spent := func(ticks int64) {
		if ctx.Err() == nil {
			pause(ticks)
		}
	}
	for ; ctx.Err() == nil && (r.opts.Stages == 0 || r.stage < r.opts.Stages); r.stage++ {
		r.simplified = 0
		r.prepare(ctx)
		if spent(r.simplified); ctx.Err() != nil {
			break
		}
		if r.stage < thoroughStage {
			r.attempt(ctx, nil)
			spent(r.ticks())
		} else {
			r.attemptInTurns(ctx, spent)
		}
	}
	if r.stopSearch(); r.answer != nil {
		return *r.answer, nil
	}
	if parent.Err() != nil {
		return problem.Count{}, context.Cause(parent)
	}
	return problem.Count{}, ErrStages
}

// attemptInTurns is attempt with the search and the listing, which go on where
// they stopped, given the stage's ticks in pieces.
func (r *Run) attemptInTurns(ctx context.Context, spent func(ticks int64)) {
	if r.tabulate(ctx); ctx.Err() == nil {
		r.project(ctx)
	}
	first, left := r.opts.FirstTicks, r.ticks()
	defer func() { r.opts.FirstTicks = first }()
	for range r.stage - thoroughStage + 1 {
		r.opts.FirstTicks = max(r.opts.FirstTicks/stageGrowth, 1)
	}
	for ; left > 0 && ctx.Err() == nil; left -= r.ticks() {
		if r.runSearch(ctx, nil); ctx.Err() == nil {
			r.list(ctx)
		}
		r.simplified = 0 // The listing gets these ticks once a stage.
		spent(r.ticks())
	}
}
