package problem

import (
	"slices"

	"github.com/geosat-solver/geosat/cnf"
)

// Definition is a clause or an XOR row that helps to fix the variable of its first
// literal, given its other variables.
type Definition struct {
	Lits   []cnf.Lit
	Parity bool // an odd number of the literals are true, and not just one at least
}

// Definitions give the variables that reductions have removed, in the order in which they
// went. Those of one variable stand together, and name only variables that were still there.
type Definitions []Definition

// Extend sets the defined variables in a model, which holds by variable its literal.
func (all Definitions) Extend(model []cnf.Lit) {
	holds, last := func(l cnf.Lit) bool { return model[l.Var()] == l }, 0
	for _, d := range slices.Backward(all) {
		l := d.Lits[0]
		if l.Var() != last {
			model[l.Var()], last = -cnf.Lit(l.Var()), l.Var()
		}
		if d.Parity {
			for _, other := range d.Lits[1:] {
				if holds(other) {
					l = -l
				}
			}
		}
		if d.Parity || l > 0 && !slices.ContainsFunc(d.Lits[1:], holds) {
			model[l.Var()] = l
		}
	}
}
