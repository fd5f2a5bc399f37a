package simplify

import (
	"context"
	"iter"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/geosat-solver/geosat/internal/base/budget"
)

// Bounds on the helpers of a vivification, each of which copies the clauses.
const (
	maxScreeners      = 7
	maxScreenedCopies = 1 << 20 // clauses
)

// screened yields the clauses of order, less those that helpers on other threads
// have tried in vain. Most tries fail, and that is most of the work. A helper
// changes nothing, so its word can cost a simplification but never a count.
func (v *vivifier) screened(order []int, helpers int) iter.Seq[int] {
	f := v.f
	if helpers = min(helpers, maxScreeners, maxScreenedCopies/(len(order)+1)); helpers == 0 {
		return slices.Values(order)
	}
	return func(yield func(int) bool) {
		var running sync.WaitGroup
		defer running.Wait()
		ctx, cancel := context.WithCancel(f.work.Context())
		defer cancel()
		var taken, spent atomic.Int64
		take := func() (c int, ok bool) {
			if i := taken.Add(1) - 1; i < int64(len(order)) {
				return order[i], true
			}
			return 0, false
		}
		promising := make(chan int, len(order))
		for range helpers {
			work := budget.New(ctx, budget.Unlimited)
			h := f.newVivifier(work)
			h.deep = true
			h.solver.SetModel(v.solver.Model())
			running.Go(func() {
				for c, ok := take(); ok && !work.Over(); c, ok = take() {
					before := work.Spent()
					if h.promises(c) {
						promising <- c
					} else {
						spent.Add(work.Spent() - before)
					}
				}
			})
		}
		for {
			f.work.Spend(int(spent.Swap(0)))
			c, ok := 0, false
			if len(promising) == 0 {
				if c, ok = take(); !ok {
					running.Wait()
				}
			}
			if !ok && len(promising) > 0 {
				c, ok = <-promising
			}
			if !ok || !yield(c) {
				return
			}
		}
	}
}

// promises reports whether clause c can be improved, and leaves it as it is.
func (v *vivifier) promises(c int) bool {
	clause := v.f.clauses[c]
	if !v.suits(clause) {
		return false
	}
	v.solver.Remove(v.handles[c])
	short, implied := v.try(clause)
	v.solver.AddRemovable(clause)
	return implied || len(short) < len(clause)
}
