package ordered

import (
	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/bdd"
	"github.com/geosat-solver/geosat/internal/count/algebra"
	"github.com/geosat-solver/geosat/internal/count/method"
)

// writer turns a diagram into values. A test with two ways on becomes a decision; one
// with a single way becomes a literal of the branch above it.
type writer struct {
	*diagram
	words     algebra.Words
	decisions []uint64  // by function; 0 until it is written
	set, free []cnf.Lit // of the branches under way, stacked
}

// answer returns f's value, or nil at a limit.
func (d *diagram) answer(f bdd.Func) *method.Answer {
	w := &writer{diagram: d, words: algebra.Words{Pen: d.Algebra.Pen()}, decisions: make([]uint64, 2*d.store.Len())}
	root := w.words.Pen.Zero()
	for v, used := range d.Problem.Constrained() {
		if v > 0 && !used {
			w.free = append(w.free, cnf.Lit(v))
		}
	}
	if f != bdd.False {
		root.SetWord(w.branch(f, 0, 0, 0))
	}
	if d.stopped() {
		return nil
	}
	return &method.Answer{Value: root, Satisfiable: f != bdd.False}
}

// branch returns the product of f, from a level on, with what the stacks hold past
// the given lengths.
func (w *writer) branch(f bdd.Func, level uint32, set, free int) uint64 {
	below, decided := uint64(1), false
	for ; int(level) < len(w.order) && !decided; level++ {
		v := cnf.Lit(w.order[level])
		switch low, high := w.store.Cofactors(f, level); {
		case low == high:
			w.free = append(w.free, v)
		case low == bdd.False:
			f, w.set = high, append(w.set, v)
		case high == bdd.False:
			f, w.set = low, append(w.set, -v)
		default:
			below, decided = w.decide(f, level), true
		}
	}
	product := w.words.Product(w.set[set:], w.free[free:], below)
	w.set, w.free = w.set[:set], w.free[:free]
	return product
}

func (w *writer) decide(f bdd.Func, level uint32) uint64 {
	if w.decisions[f] != 0 || w.stopped() {
		return w.decisions[f]
	}
	side := func(f bdd.Func, l int) uint64 {
		w.set = append(w.set, cnf.Lit(l))
		return w.branch(f, level+1, len(w.set)-1, len(w.free))
	}
	low, high := w.store.Cofactors(f, level)
	w.decisions[f] = w.words.Sum(side(high, w.order[level]), side(low, -w.order[level]))
	return w.decisions[f]
}
