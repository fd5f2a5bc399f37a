package triejoin

import (
	"context"

	"github.com/geosat-solver/geosat/internal/base/bignum"
)

const (
	// pollWork is roughly the number of values handled between looks at the context.
	pollWork = 1 << 16
	// always is the epoch of what holds for a whole run. Later ones come from the clock.
	always = 1
)

// worker is one thread's search. Once it is stopped, its results mean nothing.
type worker struct {
	ctx     context.Context
	tree    *tree
	stopped bool
	work    int

	values []uint32 // by variable
	epochs []uint64 // by variable: the clock when it was last bound
	clock  uint64

	cursors []cursor   // by list
	buffers [][]uint32 // by variable: its candidates
	memos   []memo     // by key
}

func newWorker(ctx context.Context, t *tree) *worker {
	w := &worker{
		ctx: ctx, tree: t, clock: always, work: pollWork,
		values:  append(make([]uint32, len(t.nodes)), t.constants...),
		epochs:  make([]uint64, len(t.nodes)),
		cursors: make([]cursor, len(t.lists)),
		buffers: make([][]uint32, len(t.nodes)),
		memos:   make([]memo, t.memos),
	}
	for _, l := range t.lists {
		if l.level == 0 {
			w.cursors[l.id] = cursor{from: l.trie.from, values: l.trie.values[0][l.trie.from:l.trie.to]}
		}
	}
	return w
}

func (w *worker) bind(n *node, code uint32) {
	w.clock++
	w.values[n.v], w.epochs[n.v] = code, w.clock
}

// spend notes some work and reports whether to go on.
func (w *worker) spend(work int) bool {
	if w.work += work; w.work >= pollWork {
		w.work, w.stopped = 0, w.ctx.Err() != nil
	}
	return !w.stopped
}

// count returns the number of distinct values that the head's variables in n's
// subtree can take, given n's ancestors: 0 or 1 if there are none.
func (w *worker) count(n *node) bignum.Nat {
	if !n.hasHead {
		return truth(w.extends(n))
	}
	if n.counts != nil {
		if total, ok := w.recall(n.counts); ok {
			return total
		}
	}
	var total bignum.Nat
	switch {
	case n.projects():
		var rows uint64
		w.list(n.chain, func() bool { rows++; return true })
		total = bignum.NatOf(rows)
	case len(n.children) == 0:
		total = bignum.NatOf(uint64(w.countCandidates(n)))
	default:
		total = w.sum(n, w.candidates(n))
	}
	if n.counts != nil {
		w.cache(n.counts, total)
	}
	return total
}

// sum adds up, over some values of n, the product of its children's counts.
func (w *worker) sum(n *node, values []uint32) (total bignum.Nat) {
	for _, code := range values {
		w.bind(n, code)
		product := w.count(n.children[0])
		for _, child := range n.children[1:] {
			if product.IsZero() {
				break
			}
			product = product.Mul(w.count(child))
		}
		total = total.Add(product)
	}
	return total
}

// extends reports whether the variables of n's subtree can all be given values.
func (w *worker) extends(n *node) bool {
	if n.extensions != nil {
		if known, ok := w.recall(n.extensions); ok {
			return !known.IsZero()
		}
	}
	var found bool
	if len(n.children) == 0 {
		found = w.countCandidates(n) > 0
	} else {
		found = w.anyExtends(n, w.candidates(n))
	}
	if n.extensions != nil {
		w.cache(n.extensions, truth(found))
	}
	return found
}

func (w *worker) anyExtends(n *node, values []uint32) bool {
	for _, code := range values {
		if w.bind(n, code); w.allExist(n.children) {
			return true
		}
	}
	return false
}

func (w *worker) allExist(nodes []*node) bool {
	for _, n := range nodes {
		if !w.extends(n) {
			return false
		}
	}
	return true
}

// list calls yield once for each distinct value of a chain's head variables.
func (w *worker) list(chain []link, yield func() bool) bool {
	if len(chain) == 0 {
		return w.spend(1) && yield()
	}
	l := &chain[0]
	for _, code := range w.candidates(l.node) {
		if w.bind(l.node, code); !w.allExist(l.gates) {
			continue
		}
		if l.seen != nil {
			if _, seen := w.recall(l.seen); seen {
				continue
			}
			w.record(l.seen, bignum.Nat{})
		}
		if !w.list(chain[1:], yield) {
			return false
		}
	}
	return !w.stopped
}

func truth(b bool) bignum.Nat {
	if b {
		return bignum.NatOf(1)
	}
	return bignum.Nat{}
}
