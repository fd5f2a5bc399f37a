package triejoin

import (
	"context"

	"github.com/geosat-solver/geosat/internal/base/bignum"
	"github.com/geosat-solver/geosat/internal/join/memo"
)

const (
	// pollWork is the work between looks at the context.
	pollWork = 1 << 16
	// bindWork is the work of taking a value and finding the lists below it.
	bindWork = 24
)

// worker is one thread's search. Once it has an error, its results mean nothing.
type worker struct {
	ctx            context.Context
	tree           *tree
	err            error
	work, nextPoll int64

	path    memo.Path  // the filters' constants follow the variables' values
	cursors []cursor   // by list
	buffers [][]uint32 // by variable: a block of its candidates
	memos   []memo.Table[bignum.Nat]
}

func newWorker(ctx context.Context, t *tree) *worker {
	w := &worker{
		ctx: ctx, tree: t, path: memo.NewPath(len(t.nodes), t.domain),
		cursors: make([]cursor, len(t.lists)),
		buffers: make([][]uint32, len(t.nodes)),
	}
	w.path.Values = append(w.path.Values, t.constants...)
	for _, k := range t.keys {
		w.memos = append(w.memos, memo.Table[bignum.Nat]{Key: k.Key})
	}
	views := make([]view, len(t.tries))
	for _, l := range t.lists {
		c := &w.cursors[l.id]
		if c.view = &views[l.trie.id]; l.level == 0 {
			c.point(&l.trie.Values[0], l.trie.From, l.trie.To)
		}
	}
	return w
}

func (w *worker) bind(n *node, code uint32) {
	w.work += bindWork
	w.path.Bind(n.v, code)
}

// spend notes some work and reports whether to go on.
func (w *worker) spend(work int) bool {
	if w.work += int64(work); w.work >= w.nextPoll {
		w.poll()
	}
	return w.err == nil
}

func (w *worker) poll() {
	w.nextPoll, w.err = w.work+pollWork, context.Cause(w.ctx)
	if most := w.tree.options.MaxWork; most > 0 {
		if w.nextPoll = min(w.nextPoll, most); w.err == nil && w.work >= most {
			w.err = ErrWorkLimit
		}
	}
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
		total = bignum.NatOf(uint64(w.countCandidates(n, false)))
	default:
		for values, next := w.block(n, 0); ; values, next = w.block(n, next) {
			if total = total.Add(w.sum(n, values)); next == 0 {
				break
			}
		}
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
		found = w.countCandidates(n, true) > 0
	} else {
		for values, next := w.first(n, true); ; values, next = w.block(n, next) {
			if found = w.anyExtends(n, values); found || next == 0 {
				break
			}
		}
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
	for values, next := w.block(l.node, 0); ; values, next = w.block(l.node, next) {
		for _, code := range values {
			if w.bind(l.node, code); w.opens(l) && !w.list(chain[1:], yield) {
				return false
			}
		}
		if next == 0 {
			return w.err == nil
		}
	}
}

// opens reports that a link's value passes its gates, and leads to rows that have not been listed.
func (w *worker) opens(l *link) bool {
	if l.seen == nil {
		return w.allExist(l.gates)
	}
	seen := &w.memos[l.seen.id]
	if _, found := seen.Get(&w.path); found || !w.allExist(l.gates) {
		return false
	}
	seen.Put(&w.path, bignum.Nat{})
	return true
}

func truth(b bool) bignum.Nat {
	if b {
		return bignum.NatOf(1)
	}
	return bignum.Nat{}
}
