package simplify

import (
	"slices"

	"github.com/geosat-solver/geosat/cnf"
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
	f.definitions = append(f.definitions, lits)
}

func rename(names []cnf.Lit, l cnf.Lit) cnf.Lit {
	if l < 0 {
		return -names[-l]
	}
	return names[l]
}

// Extend turns a model of Problem into the one model of the original that it
// stands for; that takes the options Record and KeepFree. Both hold by variable
// its literal, and say nothing of hidden variables.
func (r Result) Extend(reduced, original []cnf.Lit) {
	for v := range original {
		original[v] = -cnf.Lit(v)
	}
	for v := 1; v <= r.Problem.Vars; v++ {
		if reduced[v] > 0 {
			original[r.origin[v]] = r.origin[v]
		}
	}
	holds := func(l cnf.Lit) bool { return original[l.Var()] == l }
	for _, clause := range slices.Backward(r.definitions) {
		if clause[0] > 0 && !slices.ContainsFunc(clause[1:], holds) {
			original[clause[0]] = clause[0]
		}
	}
}
