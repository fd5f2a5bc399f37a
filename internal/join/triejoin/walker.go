package triejoin

import (
	"context"

	"github.com/geosat-solver/geosat/internal/base/bignum"
	"github.com/geosat-solver/geosat/internal/join/relation"
)

// Walkers returns a function that makes a walker for each thread. They share some caches.
func Walkers(j *relation.Join, order []int, o Options) func(context.Context) relation.Walker {
	t := newTree(j, order, o)
	return func(ctx context.Context) relation.Walker {
		return &walker{newWorker(ctx, t), make([][]uint32, j.Vars)}
	}
}

type walker struct {
	*worker
	whole [][]uint32 // by variable: its candidates, if they are more than a block
}

func (w *walker) Candidates(v int) []uint32 {
	n := w.tree.nodes[v]
	values, next := w.block(n, 0)
	if next == 0 {
		return values
	}
	for w.whole[v] = append(w.whole[v][:0], values...); next != 0; w.whole[v] = append(w.whole[v], values...) {
		values, next = w.block(n, next)
	}
	return w.whole[v]
}

func (w *walker) Bind(v int, code uint32) {
	w.bind(w.tree.nodes[v], code)
	w.spend(0)
}

func (w *walker) Extends(v int) bool     { return w.extends(w.tree.nodes[v]) }
func (w *walker) Count(v int) bignum.Nat { return w.count(w.tree.nodes[v]) }
func (w *walker) Err() error             { return w.err }

func (w *walker) List(v int, yield func([]uint32) bool) {
	w.list(w.tree.nodes[v].chain, func() bool { return yield(w.path.Values) })
}
