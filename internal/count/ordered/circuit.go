package ordered

import (
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/count/tabulate/bdd"
)

// writer turns a diagram into circuit nodes. A test with two ways on becomes a
// decision; one with a single way becomes a literal of the branch above it.
type writer struct {
	*diagram
	builder   *ddnnf.Builder
	decisions []ddnnf.Node // by function; None until it is written
	maxBytes  int64
	failed    bool
	set, free []int32 // of the branches under way, stacked
}

// circuit returns f's circuit, or nil at a limit.
func (d *diagram) circuit(f bdd.Func, maxBytes int64) *ddnnf.Circuit {
	w := &writer{diagram: d, builder: ddnnf.NewBuilder(), decisions: make([]ddnnf.Node, 2*d.store.Len()), maxBytes: maxBytes}
	if f == bdd.False {
		return w.builder.Finish(ddnnf.None)
	}
	ordered := make([]bool, d.problem.Vars+1)
	for _, v := range d.order {
		ordered[v] = true
	}
	for v := 1; v <= d.problem.Vars; v++ {
		if !ordered[v] && d.problem.Shown(v) {
			w.free = append(w.free, int32(v))
		}
	}
	if root := w.branch(f, 0, 0, 0); !w.failed {
		return w.builder.Finish(root)
	}
	return nil
}

// branch returns the product of f, from a level on, with what the stacks hold past
// the given lengths.
func (w *writer) branch(f bdd.Func, level uint32, set, free int) ddnnf.Node {
	var children []ddnnf.Node
	for ; int(level) < len(w.order) && children == nil; level++ {
		v := w.order[level]
		switch low, high := w.store.Cofactors(f, level); {
		case !w.problem.Shown(v):
		case low == high:
			w.free = append(w.free, int32(v))
		case low == bdd.False:
			f, w.set = high, append(w.set, int32(v))
		case high == bdd.False:
			f, w.set = low, append(w.set, int32(-v))
		default:
			children = []ddnnf.Node{w.decide(f, level)}
		}
	}
	node := w.builder.Product(w.set[set:], w.free[free:], children)
	w.set, w.free = w.set[:set], w.free[:free]
	return node
}

func (w *writer) decide(f bdd.Func, level uint32) ddnnf.Node {
	if w.failed = w.failed || w.builder.Bytes() > w.maxBytes || w.stopped(); w.failed || w.decisions[f] != ddnnf.None {
		return w.decisions[f]
	}
	side := func(f bdd.Func, l int) ddnnf.Node {
		w.set = append(w.set, int32(l))
		return w.branch(f, level+1, len(w.set)-1, len(w.free))
	}
	low, high := w.store.Cofactors(f, level)
	w.decisions[f] = w.builder.Sum(side(high, w.order[level]), side(low, -w.order[level]))
	return w.decisions[f]
}
