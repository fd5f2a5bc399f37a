package schedule

import (
	"math"
	"slices"

	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/technique"
	"github.com/geosat-solver/geosat/internal/count/components"
	"github.com/geosat-solver/geosat/internal/count/dense"
	"github.com/geosat-solver/geosat/internal/count/enumerate"
	"github.com/geosat-solver/geosat/internal/count/layers"
	"github.com/geosat-solver/geosat/internal/count/method"
	"github.com/geosat-solver/geosat/internal/count/ordered"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/reduce"
	"github.com/geosat-solver/geosat/internal/count/tabulate"
)

// kinds are the methods, in the order in which they take their turns.
var kinds = []*method.Kind{
	&ordered.Kind, &tabulate.Plain, &tabulate.Conditions,
	&layers.Kind, &components.Kind, &enumerate.Kind, &components.Sweep, &dense.Kind, &tabulate.Slices,
}

const (
	stageGrowth             = 5   // of the budgets, from one stage to the next
	thoroughStage           = 3   // has the budgets that a count of some seconds reaches
	simplifyTicksPerLiteral = 300 // on top of the stage's
)

func firstTicks(p *problem.Problem) int64 { return 2<<20 + 20*int64(p.Clauses.Literals()) }

// Brief returns a budget of about a second, after which a way to an answer that has
// another behind it should give way.
func Brief(p *problem.Problem) int64 { return stageGrowth * stageGrowth * firstTicks(p) }

// ticks returns the present stage's budget for the lead.
func (r *Run) ticks() int64 { return r.ticksAt(r.stage) }

// turn cuts a long stage into many pieces, so that a method that is about to finish does
// not wait for another's whole share.
func (r *Run) turn() int64 { return r.ticksAt(min(r.stage, thoroughStage-1)) }

func (r *Run) ticksAt(stage int) int64 {
	ticks := r.opts.FirstTicks
	for range stage {
		ticks = min(ticks, budget.Unlimited/32) * stageGrowth
	}
	return ticks
}

// restarts reports that little is lost if the lead starts over. What it has learned then
// makes for better first decisions.
func (r *Run) restarts() bool { return r.stage < thoroughStage }

// alone reports that the question is one for the lead: no other method takes assumptions,
// or makes the decisions that a certificate follows.
func (r *Run) alone() bool { return r.chain.Need == reduce.Queries || r.chain.Need == reduce.Proof }

// admits reports whether a method may have a turn.
func (r *Run) admits(s *slot) bool {
	switch {
	case s == r.lead:
		return true
	case s.retired || r.opts.Off.Has(s.Switch) || r.alone():
		return false
	case s.Guide == method.Probing: // It is for hidden variables that neither simplifying nor tables get rid of.
		return r.chain.Problem.Hidden != nil && r.running(method.ByStage) == nil
	}
	return true
}

// idle reports that a method, in a long run, holds memory with which it gets nowhere.
func (r *Run) idle(s *slot) bool {
	return r.stage > thoroughStage && (s.Guide == method.ByStage && s.spent == 0 || s.Guide == method.ByForecast && r.share(s.Outlook()) == 0)
}

// running returns a method that has started and has the guide, or nil.
func (r *Run) running(guide method.Guide) *slot {
	if i := slices.IndexFunc(r.slots, func(s slot) bool { return s.Guide == guide && s.Method != nil }); i >= 0 {
		return &r.slots[i]
	}
	return nil
}

// off returns the techniques that a method is to do without. The dense counter finishes
// choices faster than the lead, which beside it therefore takes another order.
func (r *Run) off(s *slot) technique.Set {
	if s == r.lead && !r.alone() && !r.opts.Off.Has(dense.Kind.Switch) && dense.Applies(s.of.Problem) {
		return r.opts.Off | components.Choices
	}
	return r.opts.Off
}

// allot returns the ticks of a method's next run in a turn, in which it has been given
// some already, or 0 for none.
func (r *Run) allot(s *slot, turn, given int64) int64 {
	if s.Guide == method.ByForecast { // The forecast moves, so a large share is given in pieces.
		sixteenth := turn/16 + 1
		return min(sixteenth*r.share(s.Outlook())-given, 8*sixteenth)
	}
	switch {
	case given > 0:
		return 0
	case s.Guide == method.First:
		return budget.Unlimited
	case s.Guide == method.Probing && r.stage < thoroughStage:
		return 4 * turn
	case s.Guide == method.Probing:
		return turn/4 + 1
	case s.Guide == method.ByStage:
		return turn
	}
	lead, paced := r.divide(turn)
	if s == r.lead {
		return lead
	}
	if paced > 0 { // It gets as long as simplifying took besides, which for a huge formula with few models is often enough.
		paced, r.simplified = paced+r.simplified, 0
	}
	return paced
}

// shares gives a method with a forecast its part of a turn, in sixteenths, by how
// many times the lead's ticks so far it still needs.
var shares = []struct{ times, sixteenths int64 }{{5, 96}, {20, 8}, {200, 2}, {2000, 1}}

func (r *Run) share(o method.Outlook) (sixteenths int64) {
	const trial, nearing = 2, 4
	if o.Forecast == 0 {
		return trial
	}
	// Would a quarter of the lead's ticks bring the forecast down to as many?
	if horizon := float64(r.rivalled/4 + 1); o.Trend > 0 && math.Log(float64(o.Forecast)/horizon) < o.Trend*horizon {
		sixteenths = nearing
	}
	for _, share := range shares {
		if o.Forecast/share.times <= r.rivalled {
			return max(share.sixteenths, sixteenths)
		}
	}
	return sixteenths
}

// foreseen reports that a method's forecast earns it one of the first so many shares. With
// the first, it is to finish before the lead.
func (r *Run) foreseen(rank int) bool {
	return slices.ContainsFunc(r.slots, func(s slot) bool {
		return s.Method != nil && s.Guide == method.ByForecast && r.share(s.Outlook()) >= shares[rank-1].sixteenths
	})
}

// The lead's steps for each reuse, from which a method that goes by pace, and so reuses
// nothing, is kept up, is begun, and is preferred.
const (
	sometimesRecurs = 3
	rarelyRecurs    = 8
	neverRecurs     = 32
)

// Of two methods, the one that covers clearLead times the models a tick leaves the other
// only a trailingPart of its turn.
const (
	clearLead    = 1.5
	trailingPart = 8
)

// divide returns the ticks of the lead, and of the method that goes by pace. Both go
// through the same models, so their paces say which will finish first. Weights spoil
// that measure, and so do the lead's fresh starts; its reuse then stands in.
func (r *Run) divide(turn int64) (lead, paced int64) {
	s := r.running(method.ByPace)
	if s == nil {
		return turn, 0
	}
	ours, theirs := r.lead.Outlook(), s.Outlook()
	seldom := func(steps int64) bool { return steps*ours.Reuse < ours.Steps }
	begun := theirs.Steps > 0
	measured := begun && len(r.chain.Problem.Weights) == 0 && !r.restarts()
	switch {
	case measured && !seldom(sometimesRecurs):
		return turn, 0
	case measured && ours.Pace > clearLead*theirs.Pace:
		return turn, turn/trailingPart + 1
	case measured && theirs.Pace > clearLead*ours.Pace, begun && seldom(neverRecurs):
		return turn/trailingPart + 1, turn * int64(r.opts.Threads)
	case seldom(rarelyRecurs), !measured && !r.restarts() && seldom(sometimesRecurs):
		return turn, turn
	case begun && seldom(sometimesRecurs):
		return turn, turn/2 + 1
	}
	return turn, 0
}

// simplifyTicks returns the budget of a stage's simplification. It is less where that has
// not paid, and where it might throw away the work of a method whose end is in sight.
func (r *Run) simplifyTicks() int64 {
	doubts := r.fruitless
	if r.foreseen(2) {
		doubts++
	}
	return r.ticks()/int64(1+3*min(doubts, 3)) + simplifyTicksPerLiteral*int64(r.chain.Problem.Clauses.Literals())
}

// worthStartingOver asks for more of a gain, the more work it would throw away.
func (r *Run) worthStartingOver(before, after *problem.Problem) bool {
	percent := 2
	if r.stage > thoroughStage {
		percent = 10
	}
	return 100*unknowns(after) < (100-percent)*unknowns(before) || 200*after.Clauses.Len() < (200-5*percent)*before.Clauses.Len()
}

// unknowns counts the variables, the hidden ones twice.
func unknowns(p *problem.Problem) int {
	n := p.Vars
	for _, hidden := range p.Hidden {
		if hidden {
			n++
		}
	}
	return n
}

// margin returns by how much a new decomposition must be cheaper. Another order meets
// other components, and so wastes much of the cache.
func (r *Run) margin() float64 {
	const looseWidth = 100 // past the widths that bound a search in practice
	if best := r.layout.Best; best != nil && r.stage >= thoroughStage && best.Width > looseWidth {
		return best.Cost / 4
	}
	return float64(r.stage) / 2
}
