// Package budget meters work in ticks, roughly one for each clause or vertex
// visited. Unlike seconds, ticks make a run repeat exactly.
package budget

import (
	"context"
	"math"

	"golang.org/x/sys/cpu"
)

// Unlimited is more ticks than any run spends.
const Unlimited = math.MaxInt64 / 4

// Budget is an allowance of ticks that also ends with its context. It belongs
// to one goroutine.
type Budget struct {
	ctx          context.Context
	spent, limit int64
	_            cpu.CacheLinePad // Another thread's budget may lie next.
}

// New returns a budget of the given ticks.
func New(ctx context.Context, ticks int64) *Budget {
	return &Budget{ctx: ctx, limit: ticks}
}

// Spend records work done.
func (b *Budget) Spend(ticks int) { b.spent += int64(ticks) }

// Spent returns the work recorded so far.
func (b *Budget) Spent() int64 { return b.spent }

// Left returns the ticks that remain.
func (b *Budget) Left() int64 { return max(b.limit-b.spent, 0) }

// Over reports that the ticks are used up or the context has ended.
func (b *Budget) Over() bool { return b.spent >= b.limit || b.ctx.Err() != nil }

// Context returns the context that ends the budget.
func (b *Budget) Context() context.Context { return b.ctx }

// Within runs step with at most the given ticks of what remains.
func (b *Budget) Within(ticks int64, step func()) {
	limit := b.limit
	b.limit = b.spent + min(ticks, b.Left())
	step()
	b.limit = limit
}
