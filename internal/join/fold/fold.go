// Package fold sums a join's solutions in a semiring, by groups, without listing them.
//
// It is the count's recursion over the forest of an order (Abo Khamis, Ngo and
// Rudra, "FAQ: Questions Asked Frequently"): a variable sums over its values, its
// children multiply, and a subtree that recurs is remembered. An engine supplies the
// values, and the counts of the subtrees in which nothing is weighed. The same counts
// steer [Sample].
package fold

import (
	"context"

	"github.com/geosat-solver/geosat/internal/base/bignum"
	"github.com/geosat-solver/geosat/internal/join/hypergraph"
	"github.com/geosat-solver/geosat/internal/join/memo"
	"github.com/geosat-solver/geosat/internal/join/relation"
)

// Problem is a join with an order and an engine. The join's head holds the
// variables that make a group.
type Problem struct {
	Join    *relation.Join
	Order   []int
	Walker  func(context.Context) relation.Walker
	Threads int
	NoCache bool
}

func (p Problem) forest() *hypergraph.Forest { return p.Join.Graph().Forest(p.Order, p.Join.Head) }

// Semiring is one thread's arithmetic. Its values are immutable, and pass between threads.
type Semiring[T any] interface {
	// OfCount returns the value of a subtree in which nothing is weighed, from the walker's count.
	OfCount(bignum.Nat) T
	// Weigh returns the factor of a weighed variable, given its value and its ancestors'.
	Weigh(v int, values []uint32) T
	Add(a, b T) T
	Mul(a, b T) T
	IsZero(T) bool
	// Cells writes a group's total, which is not zero. Without cells the group is left out.
	Cells(context.Context, T) ([]string, error)
}

// LeafSummer is a semiring that can sum the factors of a variable without children at once.
type LeafSummer[T any] interface {
	SumLeaf(v int, codes []uint32) T
}

// Sum says what to add up.
type Sum[T any] struct {
	Weighed  hypergraph.Set
	Factor   T // of every solution
	Semiring func() Semiring[T]
	// Idempotent says that 1 + 1 is 1, so that the walker is asked only whether there is a solution.
	Idempotent bool
}

// maxTableRows bounds the rows of the tables that one thread remembers.
const maxTableRows = 1 << 22

// plan is what all threads know of a sum.
type plan[T any] struct {
	Problem
	Sum[T]
	*hypergraph.Forest
	plain  hypergraph.Set // nothing in their subtrees is weighed or in the head
	cached hypergraph.Set
	// keys[v] has the head's variables in v's subtree, in preorder.
	keys [][]int
}

func newPlan[T any](p Problem, s Sum[T]) *plan[T] {
	pl := &plan[T]{Problem: p, Sum: s, Forest: p.forest(), plain: p.Join.All(), keys: make([][]int, p.Join.Vars)}
	for _, v := range pl.Preorder(pl.Roots) {
		line := hypergraph.SetOf(pl.Ancestors[v]...) | 1<<v
		if (s.Weighed | pl.Head).Has(v) {
			pl.plain &^= line
		}
		for u := range line.All() {
			if pl.Head.Has(v) {
				pl.keys[u] = append(pl.keys[u], v)
			}
		}
	}
	for v, above := range pl.Ancestors {
		// The engine caches a plain count unless its parent's stands for it. But a
		// parent whose values are streamed has no count.
		streamed := hypergraph.SetOf(above...)&^pl.Head == 0
		if own := pl.CountRecurs(v); !p.NoCache && pl.Recurs(v) && (own && !pl.plain.Has(v) || !own && streamed) {
			pl.cached |= 1 << v
		}
	}
	return pl
}

// folder is one thread's part of a sum.
type folder[T any] struct {
	*plan[T]
	ctx       context.Context
	walker    relation.Walker
	ring      Semiring[T]
	leaves    LeafSummer[T] // or nil
	zero, one T

	path      memo.Path
	scalars   []memo.Table[T] // by variable
	tables    []memo.Table[table[T]]
	tableRows int
	pending   [][]part[T] // by variable: room for what follows it in a stream
}

func (pl *plan[T]) newFolder(ctx context.Context) *folder[T] {
	n := pl.Join.Vars
	f := &folder[T]{
		plan: pl, ctx: ctx, walker: pl.Walker(ctx), ring: pl.Semiring(), path: memo.NewPath(n, pl.Join.Domain),
		scalars: make([]memo.Table[T], n), tables: make([]memo.Table[table[T]], n), pending: make([][]part[T], n),
	}
	f.leaves, _ = f.ring.(LeafSummer[T])
	f.zero, f.one = f.ring.OfCount(bignum.Nat{}), f.ring.OfCount(bignum.NatOf(1))
	for v := range pl.cached.All() {
		key := hypergraph.NewKey(pl.Ancestors[v], pl.Context[v])
		f.scalars[v].Key, f.tables[v].Key = key, key
	}
	return f
}

// scalar returns the total of a subtree that has none of the head's variables.
func (f *folder[T]) scalar(v int) (total T) {
	cached := f.cached.Has(v)
	if cached {
		if known, found := f.scalars[v].Get(&f.path); found {
			return known
		}
	}
	if f.plain.Has(v) {
		total = f.ring.OfCount(f.walker.Count(v))
	} else {
		total = f.sum(v, f.walker.Candidates(v))
	}
	if cached {
		f.scalars[v].Cache(&f.path, total)
	}
	return total
}

// sum adds in halves, which keeps long exact numbers of like length and rounding errors small.
func (f *folder[T]) sum(v int, codes []uint32) T {
	switch half := len(codes) / 2; {
	case len(codes) == 0:
		return f.zero
	case f.leaves != nil && len(f.Children[v]) == 0 && f.Weighed.Has(v):
		return f.leaves.SumLeaf(v, codes)
	case half > 0:
		return f.ring.Add(f.sum(v, codes[:half]), f.sum(v, codes[half:]))
	}
	product, _ := f.enter(v, codes[0])
	return product
}

// enter binds a variable. It returns the product of its factor and of the children
// that have none of the head's variables, and the other children unless that is zero.
func (f *folder[T]) enter(v int, code uint32) (product T, leading []int) {
	if f.walker.Err() != nil {
		return f.zero, nil
	}
	f.path.Bind(v, code)
	children := f.Children[v]
	if len(children) > 0 {
		f.walker.Bind(v, code)
	}
	if product = f.one; f.Weighed.Has(v) {
		product = f.ring.Weigh(v, f.path.Values)
	}
	for i, child := range children {
		switch {
		case f.ring.IsZero(product):
			return f.zero, nil
		case f.Leading.Has(child):
			return product, children[i:]
		}
		product = f.ring.Mul(product, f.scalar(child))
	}
	return product, nil
}
