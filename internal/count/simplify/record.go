package simplify

import (
	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/sat"
)

// record notes a clause of the definition of a shown variable that is about to go,
// over the original variables and with v's literal first. The clause's other
// variables are shown and still there, so the definitions apply last to first.
func (f *formula) record(v sat.Var, clause ...sat.Lit) {
	if !f.opts.Record || f.vars[v].hidden {
		return
	}
	lits := make([]cnf.Lit, 1, len(clause))
	for _, l := range clause {
		if l.Var() == v {
			lits[0] = rename(f.origin, l.DIMACS())
		} else {
			lits = append(lits, rename(f.origin, l.DIMACS()))
		}
	}
	f.definitions = append(f.definitions, problem.Definition{Lits: lits})
}

func rename(names []cnf.Lit, l cnf.Lit) cnf.Lit {
	if l < 0 {
		return -names[-l]
	}
	return names[l]
}
