package factors

import (
	"context"
	"math"

	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/method"
	"github.com/geosat-solver/geosat/internal/count/problem"
)

// rounds is the search for the heaviest assignments. Each round has a better order and bounds
// from larger bags, and searches for as long as those took. Once the memory allows no larger
// ones, the last search goes on.
type rounds struct {
	leaders
	search  *search
	bag     float64 // cells
	largest bool    // the memory allows no larger bags
	// In ticks: the present round's search, what is left of it, and what earlier runs took beyond their share.
	length, left, debt int64
}

// betweenReports is the most ticks for which a better assignment goes untold.
const betweenReports = 1 << 22

func (e *eliminator) optimize(ctx context.Context, ticks int64) (*method.Answer, int64) {
	work, improved := budget.New(ctx, ticks-e.debt), func() { e.Inquiry.Improved(e.states) }
	for !work.Over() {
		if e.left <= 0 {
			e.nextRound(work)
			continue
		}
		done, before := false, work.Spent()
		work.Within(min(e.left, betweenReports), func() { done = e.search.run(&e.leaders, work, improved) })
		if e.left -= work.Spent() - before; done {
			return &method.Answer{Inference: &problem.Inference{Best: e.states}}, work.Spent()
		}
	}
	e.debt += work.Spent() - ticks
	return nil, work.Spent()
}

func (e *eliminator) nextRound(work *budget.Budget) {
	const firstBag, growth = 1 << 8, 8
	ctx := work.Context()
	if e.search != nil && !e.Off.Has(Annealing) {
		own := budget.New(ctx, e.length)
		byPlace, weight := e.search.anneal(own, e.planner.random)
		if work.Spend(int(own.Spent())); math.IsInf(weight, -1) { // Zeros cut the assignments off from each other.
			e.Off |= Annealing
		} else if weight > e.toBeat()+e.search.slack && e.offer(e.search.byVariable(byPlace), weight, e.search.slack) {
			e.Inquiry.Improved(e.states)
		}
	}
	if e.largest {
		e.length = min(e.length+e.length/4, budget.Unlimited/8)
		e.left = 4 * e.length
		return
	}
	before := work.Spent()
	e.search, e.bag = nil, max(growth*e.bag, firstBag)
	for work.Spend(int(e.plan(ctx, e.saved/2))); ctx.Err() == nil; e.bag, e.largest = e.bag/2, true {
		room := e.room()
		if e.bag < firstBag { // The least bounds are no larger than the network.
			room = math.Inf(1)
		}
		var cells int64
		e.search, cells = newSearch(ctx, e, e.bag, room)
		if work.Spend(int(cells / cellsPerTick)); e.search != nil {
			e.length = work.Spent() - before + 1
			e.left, e.saved, e.largest = e.length, e.saved+2*e.length, e.largest || e.search.exact
			return
		}
	}
}
