package tabulate

import (
	"cmp"
	"context"
	"math"
	"math/big"
	"slices"
	"sync"

	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/technique"
	"github.com/geosat-solver/geosat/internal/count/algebra"
	"github.com/geosat-solver/geosat/internal/count/method"
)

// Slices counts by tables where they would be too large for the whole formula. It sets
// a variable of the widest bags both ways, and simplifies and decomposes each slice
// afresh. Where that variable switches a part of the formula off, as a feature does its
// subtree, the slices together cost far less than the whole, and often less than a
// search along one fixed decomposition.
var Slices = method.Kind{Switch: Dynamic | technique.New("slicing"), Phase: "tabulating", Guide: method.ByForecast, Eighths: 2, Start: startSlices}

const (
	slicedStage    = 2  // the first in which slices are worth a try
	maxSlicedWidth = 64 // past which cuts are not expected to bring tables within reach
	trialSteps     = 3  // that it takes to see a trend
	// maxOpen is how many slices may wait before the cheapest are finished. Up to then
	// the dearest is cut, which sharpens the forecast most.
	maxOpen = 48
)

type slicer struct {
	method.Job
	leafTicks float64 // the cost from which a slice is cut again
	whole     float64 // the ticks of the problem before any cut
	spent     int64
	steps     int
	open      []*slice // the cheapest first
	total     big.Int
}

func startSlices(_ context.Context, job method.Job) method.Method {
	p := job.Problem
	if job.Stage < slicedStage || p.Hidden != nil || !job.Algebra.Traits().TakesCounts() || !suits(job) || job.Layout().Width > maxSlicedWidth {
		return nil
	}
	whole := newSlice(p, big.NewInt(1), job.Layout())
	return &slicer{Job: job, leafTicks: 8 * float64(planningTicks(p)), whole: whole.ticks, open: []*slice{whole}}
}

// Outlook forecasts the ticks that the slices would take as they are. Cutting them
// further tends to lower it.
func (c *slicer) Outlook() method.Outlook {
	left, trend := 1.0, math.Inf(1)
	for _, s := range c.open {
		left += s.ticks
	}
	if c.steps >= trialSteps {
		trend = math.Log(c.whole/left) / float64(c.spent+1)
	}
	return method.Outlook{Forecast: int64(min(left, budget.Unlimited)), Trend: trend}
}

// Run goes in rounds of a slice for each thread, and finishes its last round.
func (c *slicer) Run(ctx context.Context, ticks int64) (_ *method.Answer, spent int64) {
	c.Borrow(func(threads int) {
		for spent < ticks && len(c.open) > 0 && ctx.Err() == nil {
			spent += c.round(ctx, min(threads, len(c.open), maxOpen))
		}
	})
	if c.spent += spent; len(c.open) > 0 {
		return nil, spent
	}
	return answer(c.Algebra, [][]big.Word{c.total.Bits()}), spent
}

func (c *slicer) round(ctx context.Context, n int) (spent int64) {
	at := len(c.open) - n
	if len(c.open) >= maxOpen {
		at = 0
	}
	taken := slices.Clone(c.open[at : at+n])
	c.open, c.steps = slices.Delete(c.open, at, at+n), c.steps+n
	var mu sync.Mutex
	budget.Together(n, func(thread int) {
		work := budget.New(ctx, budget.Unlimited)
		value, rest := c.step(taken[thread], c.Memory/int64(n), work)
		mu.Lock()
		defer mu.Unlock()
		c.total.Add(&c.total, value)
		c.open, spent = append(c.open, rest...), spent+work.Spent()
	})
	slices.SortStableFunc(c.open, func(a, b *slice) int { return cmp.Compare(a.ticks, b.ticks) })
	return spent
}

// step counts a slice or cuts it. The value and the rest add up to its count.
func (c *slicer) step(s *slice, maxBytes int64, work *budget.Budget) (value *big.Int, rest []*slice) {
	if s.layout.Order != nil && s.ticks <= c.leafTicks || s.problem.Vars == 0 {
		// The slices are added up here, so each stays exact even if the job is in floats.
		if found := count(s.problem, algebra.Integers(s.problem, nil), s.layout, maxBytes, 1, work); found != nil {
			return new(big.Int).Mul(found.Value.Big(), s.factor), nil
		}
	}
	if work.Context().Err() == nil {
		if rest = s.cut(c.Off, work); work.Context().Err() == nil {
			return new(big.Int), rest
		}
	}
	return new(big.Int), []*slice{s}
}
