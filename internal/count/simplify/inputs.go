package simplify

import (
	"slices"

	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/sat"
)

// Inputs returns shown variables of p from which gates fix all the other shown
// ones, the likeliest inputs first. Less budget makes the list longer.
func Inputs(p *problem.Problem, work *budget.Budget) []int {
	f := load(p, Options{}, work)
	var gateless, gated []int
	for v := 1; v <= p.Vars; v++ {
		switch {
		case !p.Shown(v):
		case work.Over() || f.findGate(sat.Var(v), false) == nil:
			gateless = append(gateless, v)
		default:
			gated = append(gated, v)
		}
	}
	// An XOR is a gate for each of its variables. Encoders tend to number a
	// circuit's inputs first, and inputs tend to be busy.
	inputs := f.inputsAmong(slices.Concat(gateless, gated))
	occurrences := func(v int) int { return len(f.occurs[2*v]) + len(f.occurs[2*v+1]) }
	slices.SortStableFunc(gated, func(a, b int) int { return occurrences(b) - occurrences(a) })
	if busy := f.inputsAmong(slices.Concat(gateless, gated)); len(busy) < len(inputs) {
		return busy
	}
	return inputs
}

// inputsAmong returns those of the variables that gates do not fix given the
// earlier ones. A variable is hidden until it is known.
func (f *formula) inputsAmong(order []int) (inputs []int) {
	for v := range f.vars {
		f.vars[v].hidden = true
	}
	var queue []sat.Var
	queued := make([]bool, len(f.vars))
	know := func(v sat.Var) {
		f.vars[v].hidden = false
		for _, c := range slices.Concat(f.occurs[sat.Pos(v)], f.occurs[sat.Pos(v).Not()]) {
			if f.work.Over() {
				return
			}
			// Only a clause with one unknown variable can be part of its gate.
			unknown, last := 0, v
			for _, l := range f.clauses[c] {
				if f.vars[l.Var()].hidden {
					unknown, last = unknown+1, l.Var()
				}
			}
			if f.work.Spend(len(f.clauses[c])); unknown == 1 && !queued[last] {
				queued[last], queue = true, append(queue, last)
			}
		}
	}
	for _, next := range order {
		if !f.vars[next].hidden {
			continue
		}
		inputs = append(inputs, next)
		for know(sat.Var(next)); len(queue) > 0 && !f.work.Over(); queue = queue[1:] {
			v := queue[0]
			if queued[v] = false; f.vars[v].hidden && f.findGate(v, true) != nil {
				know(v)
			}
		}
	}
	return inputs
}
