package ddnnf

import (
	"iter"
	"math/bits"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/bignum"
)

// Cubes yields disjoint cubes that together are the models, whatever they weigh.
// Entry v is variable v's literal, or 0 if it is free or hidden. With whole set,
// no variable is left free. The slice is reused.
func (v *Values) Cubes(whole bool) iter.Seq[[]cnf.Lit] {
	return func(yield func([]cnf.Lit) bool) {
		if !v.numbers[v.circuit.Root()].live() {
			return
		}
		w := walk{Values: v, whole: whole, cube: make([]cnf.Lit, len(v.states)), tasks: []task{{}}}
		for w.descend(w.push(v.circuit.Root(), 0)); w.emit(yield); {
			next, ok := w.backtrack()
			if !ok {
				return
			}
			w.descend(next)
		}
	}
}

// walk goes through the ways to choose a child at each sum that it meets. It
// enters only nodes with a model, so it never meets a dead end.
type walk struct {
	*Values
	whole   bool
	cube    []cnf.Lit
	free    []int32
	tasks   []task // linked lists that share their tails; 0 is the empty list
	choices []choice
}

// task is a node still to be entered.
type task struct {
	node Node
	next int
}

// choice is a sum on the way to the current cube.
type choice struct {
	untried     []Node
	next        int // the tasks that follow it
	tasks, free int // the lengths to go back to
}

func (w *walk) push(n Node, next int) int {
	w.tasks = append(w.tasks, task{n, next})
	return len(w.tasks) - 1
}

// descend does a list of tasks, and so sets every variable that they cover.
func (w *walk) descend(next int) {
	for next != 0 {
		n := w.tasks[next].node
		next = w.tasks[next].next
		set, free, children := w.circuit.Parts(n)
		if w.circuit.IsSum(n) {
			w.choices = append(w.choices, choice{children, next, len(w.tasks), len(w.free)})
			next, _ = w.backtrack()
			continue
		}
		for _, l := range set {
			w.cube[variable(l)] = cnf.Lit(l)
		}
		for _, v := range free {
			if w.cube[v] = cnf.Lit(v * (int32(w.states[v]) - bignum.IfFree)); w.whole && w.cube[v] == 0 {
				w.cube[v], w.free = cnf.Lit(-v), append(w.free, v)
			}
		}
		for _, child := range children {
			next = w.push(child, next)
		}
	}
}

// backtrack takes the next child of the latest sum that has one.
func (w *walk) backtrack() (next int, ok bool) {
	for ; len(w.choices) > 0; w.choices = w.choices[:len(w.choices)-1] {
		c := &w.choices[len(w.choices)-1]
		for i, child := range c.untried {
			if w.numbers[child].live() {
				c.untried, w.tasks, w.free = c.untried[i+1:], w.tasks[:c.tasks], w.free[:c.free]
				return w.push(child, c.next), true
			}
		}
	}
	return 0, false
}

// emit yields the cube under all values of the free variables, in a Gray code.
func (w *walk) emit(yield func([]cnf.Lit) bool) bool {
	for step := uint64(1); yield(w.cube); step++ {
		flip := bits.TrailingZeros64(step)
		if flip >= len(w.free) {
			return true
		}
		w.cube[w.free[flip]] *= -1
	}
	return false
}
