// Package triejoin evaluates a join without making a box.
//
// With every relation sorted in the attribute order, the gaps that matter to one
// variable are the spaces in a few sorted lists, and the points they leave are
// the lists' intersection. So where Tetris halves an attribute bit by bit, the
// sweep intersects, as Leapfrog Triejoin and Generic Join do. Where Tetris caches
// a resolvent on the earlier variables that a subproblem depends on, the sweep
// caches the subproblem's count on them. The time is within the order's
// fractional hypertree width for both.
package triejoin

import (
	"context"
	"math/big"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"github.com/geosat-solver/geosat/internal/base/bignum"
	"github.com/geosat-solver/geosat/internal/join/relation"
)

// Options switch optimisations off. None changes an answer.
type Options struct {
	Threads   int // below 2, one
	NoCache   bool
	NoBitmaps bool
}

// maxThreads bounds the workers, each of which has caches of its own.
const maxThreads = 256

// Count returns the number of distinct values that the head takes.
func Count(ctx context.Context, j *relation.Join, order []int, o Options) (*big.Int, error) {
	if j.Contradicted {
		return new(big.Int), nil
	}
	t := newTree(j, order, o)
	total := bignum.NatOf(1)
	for _, root := range t.roots {
		if total = total.Mul(t.countRoot(ctx, root)); total.IsZero() {
			break
		}
	}
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	return total.Int(), nil
}

// countRoot shares the values of a root among the threads.
func (t *tree) countRoot(ctx context.Context, root *node) bignum.Nat {
	lead := newWorker(ctx, t)
	if t.options.Threads < 2 || len(root.children) == 0 || root.projects() {
		return lead.count(root)
	}
	values := lead.candidates(root)
	threads := min(t.options.Threads, maxThreads, len(values))
	batch := 1 + len(values)/(256*max(threads, 1))
	var (
		next    atomic.Int64
		wg      sync.WaitGroup
		failure atomic.Pointer[func()] // repeats a worker's panic
	)
	sums := make([]bignum.Nat, threads)
	for i := range sums {
		wg.Go(func() {
			// A mapped file may be cut, and only the caller's thread is under relation.Guard.
			debug.SetPanicOnFault(true)
			defer func() {
				if cause := recover(); cause != nil {
					failure.Store(new(func() { panic(cause) }))
					next.Store(int64(len(values)))
				}
			}()
			w := newWorker(ctx, t)
			for !w.stopped {
				from := next.Add(int64(batch)) - int64(batch)
				if from >= int64(len(values)) {
					return
				}
				part := values[from:min(int(from)+batch, len(values))]
				if root.head {
					sums[i] = sums[i].Add(w.sum(root, part))
				} else if w.anyExtends(root, part) {
					sums[i] = bignum.NatOf(1)
					next.Store(int64(len(values)))
				}
			}
		})
	}
	wg.Wait()
	if repeat := failure.Load(); repeat != nil {
		(*repeat)()
	}
	var total bignum.Nat
	for _, sum := range sums {
		total = total.Add(sum)
	}
	if !root.head && !total.IsZero() {
		return bignum.NatOf(1)
	}
	return total
}

// Rows calls yield with each distinct value of the head, until it returns false.
// The slice is indexed by variable, is reused, and means something only at the head's.
func Rows(ctx context.Context, j *relation.Join, order []int, o Options, yield func([]uint32) bool) error {
	if j.Contradicted {
		return nil
	}
	t := newTree(j, order, o)
	w := newWorker(ctx, t)
	if w.allExist(t.gates) {
		w.list(t.chain, func() bool { return yield(w.values) })
	}
	if w.stopped {
		return context.Cause(ctx)
	}
	return nil
}
