package simplify

import (
	"slices"

	"github.com/geosat-solver/geosat/internal/sat"
)

// dropBlocked removes clauses whose resolvents on a hidden literal are all
// tautologies. Flipping that literal mends any assignment that falsifies only
// such a clause, so the models over the shown variables stay the same.
func (f *formula) dropBlocked() {
	for again := true; again; {
		again = false
		for l := sat.Lit(2); int(l) < len(f.value) && !f.tired(); l++ {
			v := &f.vars[l.Var()]
			if !v.hidden || v.gone {
				continue
			}
			opposed := f.with(l.Not())
			for _, c := range f.with(l) {
				f.mark(f.clauses[c])
				if len(f.clauses[c]) > 1 && !f.work.Over() && !slices.ContainsFunc(opposed, func(d int32) bool { return !f.clashesTwice(f.clauses[d], l.Not()) }) {
					f.remove(int(c))
					v.loosened, again = true, true
					f.gained()
				}
			}
		}
	}
}

// clashesTwice reports whether a clause opposes the marked one on more than pivot.
func (f *formula) clashesTwice(clause []sat.Lit, pivot sat.Lit) bool {
	f.work.Spend(len(clause))
	return slices.ContainsFunc(clause, func(l sat.Lit) bool { return l != pivot && f.marked(l.Not()) })
}
