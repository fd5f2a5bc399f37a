package schedule

import (
	"context"

	"github.com/geosat-solver/geosat/internal/count/problem"
)

// ticksPerDecision is the least that a decision takes, in the time of other ticks.
// The search of word-sized components charges less.
const ticksPerDecision = 120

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
		r.prepare(ctx) // Decomposing takes an eighth of the ticks, or less.
		if spent(r.simplified + r.ticks()/16); ctx.Err() != nil {
			break
		}
		r.attemptInTurns(ctx, spent)
	}
	if r.stopSearch(); r.answer != nil {
		return *r.answer, nil
	}
	if parent.Err() != nil {
		return problem.Count{}, context.Cause(parent)
	}
	return problem.Count{}, ErrStages
}

// attemptInTurns is attempt with a pause after each method. In the long stages the
// search and the listing, which go on where they stopped, get their ticks in pieces.
func (r *Run) attemptInTurns(ctx context.Context, spent func(ticks int64)) {
	if r.tabulate(ctx); ctx.Err() == nil {
		r.project(ctx)
	}
	if r.projection != nil { // It has used its ticks and goes on.
		spent(r.ticks())
	}
	first, left := r.opts.FirstTicks, r.ticks()
	defer func() { r.opts.FirstTicks = first }()
	for range r.stage - thoroughStage + 1 {
		r.opts.FirstTicks = max(r.opts.FirstTicks/stageGrowth, 1)
	}
	for ; left > 0 && ctx.Err() == nil; left -= r.ticks() {
		ticks := r.ticks()
		if r.tally != nil && r.seldomRecurs(neverRecurs) {
			ticks /= 8
		}
		decisions := r.Stats().Decisions
		r.runSearch(ctx, nil)
		if spent(max(ticks, ticksPerDecision*(r.Stats().Decisions-decisions))); ctx.Err() != nil {
			return
		}
		if r.list(ctx); r.tally != nil && r.seldomRecurs(rarelyRecurs) {
			spent(r.ticks() + r.simplified)
		}
		r.simplified = 0 // The listing gets these ticks once a stage.
	}
}
