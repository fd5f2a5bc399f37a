package simplify

import (
	"slices"

	"github.com/geosat-solver/geosat/internal/sat"
)

// propagateUnits fixes the literals of unit clauses, and all that follows.
func (f *formula) propagateUnits() {
	if f.opts.Off.Has(Units) || len(f.units) == 0 {
		f.units = f.units[:0]
		return
	}
	// Counting false literals spares a long clause a rewrite for each of them.
	falsified := make([]int32, len(f.clauses))
	var touched []int32
	for i := 0; i < len(f.units) && !f.unsat; i++ {
		l := f.units[i]
		if f.value[l] != sat.Unset || f.vars[l.Var()].gone {
			f.unsat = f.value[l] == sat.False
			continue
		}
		f.fix(l)
		for _, c := range f.with(l) {
			f.remove(int(c))
		}
		for _, c := range f.with(l.Not()) {
			if falsified[c]++; falsified[c] == 1 {
				touched = append(touched, c)
			}
			if clause := f.clauses[c]; int(falsified[c]) >= len(clause)-1 {
				f.noteIfShort(f.withoutFalse(slices.Clone(clause)))
			}
		}
	}
	f.units = f.units[:0]
	for _, c := range touched {
		if f.clauses[c] != nil {
			f.clauses[c] = f.withoutFalse(f.remove(int(c)))
		}
	}
}

func (f *formula) withoutFalse(clause []sat.Lit) []sat.Lit {
	return slices.DeleteFunc(clause, func(l sat.Lit) bool { return f.value[l] == sat.False })
}

func (f *formula) fix(l sat.Lit) {
	f.value[l], f.value[l.Not()] = sat.True, sat.False
	f.record(l.Var(), l)
	v := &f.vars[l.Var()]
	if v.gone = true; v.weighted() {
		f.factors = append(f.factors, v.weight.Of(l.DIMACS()))
	}
}
