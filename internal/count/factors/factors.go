// Package factors answers questions about a network from its tables as they are, by
// eliminating one variable after another in flat arrays. Its cost follows from the order
// alone, so it suits dense tables, whose clauses give a search nothing to prune.
package factors

import (
	"context"
	"errors"
	"math/big"
	"math/bits"

	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/technique"
	"github.com/geosat-solver/geosat/internal/base/wide"
	"github.com/geosat-solver/geosat/internal/count/method"
	"github.com/geosat-solver/geosat/internal/count/problem"
)

// Factors lets a network's tables serve as tables.
var Factors = technique.New("factors")

// Kind suits a job that has an inquiry. It saves up its ticks, and eliminates once they cover the cost.
var Kind = method.Kind{Switch: Factors, Phase: "eliminating", Guide: method.ByStage, Start: start}

// cellsPerTick is about how many assignments of a bag take the time of a tick.
const cellsPerTick = 8

type eliminator struct {
	method.Job
	graph   *graph // nil if the evidence is impossible
	planner *planner
	slicing

	// What a cell takes, in bytes and in the time of a float. Both rise if floats will not do.
	bytes, effort float64
	wide          bool
	saved, spent  int64 // ticks: all that were given, and those that went to the order

	rounds // for the heaviest assignments
}

func start(_ context.Context, job method.Job) method.Method {
	q := job.Inquiry
	if q == nil || q.Top > 0 && q.Exact {
		return nil
	}
	e := &eliminator{Job: job, graph: newGraph(q.Network, q.States, job.Off), bytes: 8, effort: 1}
	e.top = q.Top
	if e.graph == nil {
		return e
	}
	if q.Top == 0 && !job.Off.Has(Barren) {
		e.graph.dropBarren(q.Wanted, q.Exact)
	}
	if q.Exact { // A product has a few bytes of each table, and the average message a part of those.
		e.bytes = 64 + float64(len(q.Network.Tables))
		e.effort = e.bytes
	}
	e.planner = newPlanner(e.graph, job.Seed)
	return e
}

// room returns the cells that fit. The memory is rounded down, so that a small change in it moves no result.
func (e *eliminator) room() float64 {
	return float64(uint64(1)<<bits.Len64(uint64(e.Memory))/2) / e.bytes
}

func (e *eliminator) keeps() bool { return e.Inquiry.Wanted != nil || e.Inquiry.Draws }

func (e *eliminator) forecast() int64 {
	passes := 1.0
	if e.Inquiry.Wanted != nil {
		passes = 3
	}
	return int64(min(e.work*passes*e.effort/cellsPerTick+1, budget.Unlimited))
}

// Outlook implements [method.Method].
func (e *eliminator) Outlook() method.Outlook { return method.Outlook{Forecast: e.forecast()} }

// Run implements [method.Method].
func (e *eliminator) Run(ctx context.Context, ticks int64) (*method.Answer, int64) {
	if e.graph == nil {
		return &method.Answer{Inference: &problem.Inference{Total: new(big.Rat)}}, 0
	}
	if e.top > 0 {
		return e.optimize(ctx, ticks)
	}
	e.saved = min(e.saved+ticks, budget.Unlimited-1)
	spent := e.plan(ctx, e.saved/8)
	for e.forecast() <= e.saved && ctx.Err() == nil {
		var found *problem.Inference
		var err error
		switch {
		case e.Inquiry.Exact:
			found, err = sumExactly(ctx, e)
		case e.wide:
			found, err = sumRounded(ctx, e, semiring[wide.Float](wideFloats()), asItIs)
		default:
			found, err = sumRounded(ctx, e, semiring[float64](floats{}), liftFloat)
		}
		if spent += e.forecast(); err == nil {
			return &method.Answer{Inference: found}, spent
		} else if errors.Is(err, errRange) {
			e.wide, e.bytes, e.effort = true, 16, 8
			e.slicing = e.planner.slice(e.planner.best, e.room(), e.keeps())
		}
	}
	return nil, spent
}

// plan improves the order, until that has taken so many ticks in all or a good part of what the order would cost.
func (e *eliminator) plan(ctx context.Context, ticks int64) (spent int64) {
	const outOfReach = 0x1p60
	p, work := e.planner, budget.New(ctx, budget.Unlimited)
	worthwhile := func() bool {
		cost := p.best.work * e.effort / cellsPerTick
		if cost > outOfReach && p.tries >= rules {
			cost = float64(ticks) / 8
		}
		return float64(e.spent+work.Spent()) < min(cost/4, float64(ticks)) && len(p.open) > 2 && ctx.Err() == nil
	}
	improved := false
	for p.best == nil || worthwhile() {
		improved = p.try(work) || improved
	}
	if e.spent += work.Spent(); improved {
		e.slicing = p.slice(p.best, e.room(), e.keeps())
		width := 0
		for _, later := range p.best.later {
			width = max(width, len(later))
		}
		e.Inquiry.Planned(len(p.open), width)
	}
	return work.Spent()
}
