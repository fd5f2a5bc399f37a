// Package slicing counts by tables where they would be too large for the whole
// formula. It sets a variable of the widest bags both ways, and simplifies and
// decomposes each slice afresh. Where that variable switches a part of the formula
// off, as a feature does its subtree, the slices together cost far less than the
// whole, and often less than a search along one fixed decomposition.
package slicing

import (
	"cmp"
	"context"
	"math"
	"math/big"
	"slices"
	"sync"

	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/simplify"
	"github.com/geosat-solver/geosat/internal/count/tabulate"
	"github.com/geosat-solver/geosat/internal/count/treedecomp"
)

// Options adjusts a Counter. No option changes a count.
type Options struct {
	Threads  int // at least 1
	Memory   int64
	Simplify simplify.Options
	// LeafTicks is the cost from which a slice is cut again; 0 is the default.
	LeafTicks int64
}

// Counter counts one problem in instalments.
type Counter struct {
	opts  Options
	whole float64 // the ticks of the problem before any cut
	spent int64

	mu    sync.Mutex // for those below
	wake  sync.Cond
	open  []*slice // the cheapest first
	busy  int      // threads
	steps int
	total big.Int
}

// maxOpen is how many slices may wait before the cheapest are finished. Up to then
// the dearest is cut, which sharpens the forecast most.
const maxOpen = 48

// New prepares to count a problem without hidden variables that tabulate.Applies accepts.
func New(p *problem.Problem, d *treedecomp.Decomposition, opts Options) *Counter {
	opts.Simplify.KeepFree, opts.Simplify.KeepShown, opts.Simplify.Record, opts.Simplify.Threads = false, false, false, nil
	opts.LeafTicks = cmp.Or(opts.LeafTicks, 8*planningTicks(p))
	c := &Counter{opts: opts, open: []*slice{newSlice(p, big.NewInt(1), d)}}
	c.wake.L, c.whole = &c.mu, c.left()
	return c
}

// Forecast returns the ticks that the slices would take as they are. Cutting them
// further tends to lower it.
func (c *Counter) Forecast() int64 { return int64(min(c.left(), budget.Unlimited)) }

func (c *Counter) left() (ticks float64) {
	for _, s := range c.open {
		ticks += s.ticks
	}
	return ticks
}

// trialSteps is how many cuts it takes to see a trend.
const trialSteps = 3

// Nears reports whether so many ticks would bring the forecast down to as many,
// if it kept falling by the factor that each tick has brought so far.
func (c *Counter) Nears(ticks int64) bool {
	left := c.left()
	return c.steps < trialSteps || float64(c.spent)*math.Log(left/float64(ticks)) < float64(ticks)*math.Log(c.whole/left)
}

// Count goes on from where it stopped, and reports false if the ticks end first.
// The threads divide them, and each finishes its last step. It also returns the
// ticks spent.
func (c *Counter) Count(ctx context.Context, ticks int64) (count problem.Count, spent int64, ok bool) {
	var running sync.WaitGroup
	for range min(c.opts.Threads, maxOpen) {
		running.Go(func() {
			for s := c.take(ctx, ticks, &spent); s != nil; s = c.take(ctx, ticks, &spent) {
				work := budget.New(ctx, budget.Unlimited)
				value, rest := c.step(s, work)
				c.mu.Lock()
				c.steps++
				c.total.Add(&c.total, value)
				c.open, c.busy, spent = append(c.open, rest...), c.busy-1, spent+work.Spent()
				slices.SortStableFunc(c.open, func(a, b *slice) int { return cmp.Compare(a.ticks, b.ticks) })
				c.wake.Broadcast()
				c.mu.Unlock()
			}
		})
	}
	running.Wait()
	c.spent += spent
	// The weights are positive, so only a formula without models counts 0.
	return problem.Count{Value: new(big.Int).Set(&c.total), Satisfiable: c.total.Sign() != 0}, spent, len(c.open) == 0
}

// take waits for a slice, and returns nil once they or the ticks have ended.
func (c *Counter) take(ctx context.Context, ticks int64, spent *int64) *slice {
	c.mu.Lock()
	defer c.mu.Unlock()
	for len(c.open) == 0 && c.busy > 0 {
		c.wake.Wait()
	}
	if len(c.open) == 0 || *spent >= ticks || ctx.Err() != nil {
		return nil
	}
	at := len(c.open) - 1
	if len(c.open) >= maxOpen {
		at = 0
	}
	s := c.open[at]
	c.open, c.busy = slices.Delete(c.open, at, at+1), c.busy+1
	return s
}

// step counts a slice or cuts it. The value and the rest add up to its count.
func (c *Counter) step(s *slice, work *budget.Budget) (value *big.Int, rest []*slice) {
	if s.layout.Order != nil && s.ticks <= float64(c.opts.LeafTicks) || s.problem.Vars == 0 {
		if count, ok := tabulate.Count(s.problem, s.layout, c.opts.Memory/int64(c.opts.Threads), 1, work); ok {
			return count.Value.Mul(count.Value, s.factor), nil
		}
	}
	if work.Context().Err() == nil {
		if rest = s.cut(c.opts.Simplify, work); work.Context().Err() == nil {
			return new(big.Int), rest
		}
	}
	return new(big.Int), []*slice{s}
}
