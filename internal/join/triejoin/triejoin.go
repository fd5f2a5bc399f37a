// Package triejoin evaluates a join without making a box.
//
// With every relation sorted in the attribute order, the gaps that matter to one
// variable are the spaces in a few sorted lists, and the points they leave are
// the lists' intersection. So where Tetris halves an attribute bit by bit, the
// sweep intersects, as Leapfrog Triejoin and Generic Join do. Where Tetris caches
// a resolvent on the earlier variables that a subproblem depends on, the sweep
// caches the subproblem's count on them. The time is within the order's
// fractional hypertree width for both.
//
// It walks the shortest list a block at a time, and leaps over the gaps of the
// others. Of a stored index it reads only what it walks or seeks.
package triejoin

import (
	"context"
	"errors"
	"math/big"
	"sync"

	"github.com/geosat-solver/geosat/internal/base/bignum"
	"github.com/geosat-solver/geosat/internal/join/relation"
)

// Options adjust a run. None changes an answer.
type Options struct {
	Threads   int // below 2, one
	NoCache   bool
	NoBitmaps bool
	// MaxWork, unless 0, ends a run on one thread with ErrWorkLimit after about
	// the work of testing that many values against a bitmap.
	MaxWork int64
}

// ErrWorkLimit reports a run that reached its MaxWork.
var ErrWorkLimit = errors.New("the sweep reached its limit on work")

// Count returns the number of distinct values that the head takes.
func Count(ctx context.Context, j *relation.Join, order []int, o Options) (*big.Int, error) {
	if j.Contradicted {
		return new(big.Int), nil
	}
	t := newTree(j, order, o)
	lead, total := newWorker(ctx, t), bignum.NatOf(1)
	for _, root := range t.roots {
		if total = total.Mul(lead.countRoot(root)); total.IsZero() {
			break
		}
	}
	if lead.poll(); lead.err != nil {
		return nil, lead.err
	}
	return total.Int(), nil
}

// feeder hands the values of a root to the threads, a batch at a time.
type feeder struct {
	mutex  sync.Mutex
	lead   *worker
	root   *node
	batch  int
	values []uint32
	next   uint32
}

// take appends a batch, which is empty at the end.
func (f *feeder) take(batch []uint32) []uint32 {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	for len(f.values) == 0 && f.next != 0 {
		f.values, f.next = f.lead.block(f.root, f.next)
	}
	n := min(f.batch, len(f.values))
	batch, f.values = append(batch, f.values[:n]...), f.values[n:]
	return batch
}

// countRoot shares the values of a root among the threads.
func (w *worker) countRoot(root *node) (total bignum.Nat) {
	if w.tree.options.Threads < 2 || len(root.children) == 0 || root.projects() {
		return w.count(root)
	}
	_, most := w.shortest(root, 0)
	sums := make([]bignum.Nat, min(w.tree.options.Threads, relation.MaxThreads, len(most)))
	f := &feeder{lead: w, root: root, batch: 1 + len(most)/(256*max(len(sums), 1))}
	f.values, f.next = w.block(root, 0)
	ctx, stop := context.WithCancel(w.ctx)
	defer stop()
	var threads relation.Threads
	for i := range sums {
		threads.Go(func() {
			helper := newWorker(ctx, w.tree)
			for batch := f.take(nil); len(batch) > 0 && ctx.Err() == nil; batch = f.take(batch[:0]) {
				if root.head {
					sums[i] = sums[i].Add(helper.sum(root, batch))
				} else if helper.anyExtends(root, batch) {
					sums[i] = bignum.NatOf(1)
					stop()
				}
			}
		}, stop)
	}
	threads.Wait()
	for _, sum := range sums {
		total = total.Add(sum)
	}
	if !root.head {
		return truth(!total.IsZero())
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
		w.list(t.chain, func() bool { return yield(w.path.Values) })
	}
	return w.err
}
