package tetris

import (
	"fmt"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
)

// certify verifies the resolvent in the search's witness, or writes it to the proof
// or the certificate.
func (f *frontier) certify(first, second *Witness) {
	resolvent := f.clause(&f.search.Witness)
	if f.opts.Check {
		f.search.Stop(verifyResolvent(f.parent(first), f.parent(second), resolvent))
		f.derived = append(f.derived, resolvent)
		f.search.Witness.id = int64(f.input.clauses.Len() + len(f.derived))
	}
	if f.proof != nil {
		f.search.Witness.id = f.proof.Add(resolvent, first.id, second.id)
	}
	if f.certificate != nil {
		f.search.Witness.id = f.certificate.Add(resolvent, first.id, second.id)
	}
}

// clause returns the clause that forbids a box on the current path.
func (f *frontier) clause(w *Witness) []cnf.Lit {
	clause := make([]cnf.Lit, 0, w.size())
	for level := range w.Levels() {
		clause = append(clause, cnf.Lit(f.order[level]*(1-2*int(f.path[level]))))
	}
	return clause
}

// parent returns the clause that a witness stands for, as the formula gave it
// or as it was verified: not as the tries or the path have it.
func (f *frontier) parent(w *Witness) []cnf.Lit {
	inputs := f.input.clauses
	if int(w.id) <= inputs.Len() {
		return inputs.At(int(w.id) - 1)
	}
	return f.derived[int(w.id)-inputs.Len()-1]
}

// verifyResolvent checks by the logical definition: the parents clash on exactly
// one variable, and the resolvent has their other literals.
func verifyResolvent(left, right, resolvent []cnf.Lit) error {
	both := slices.Compact(slices.Sorted(slices.Values(slices.Concat(left, right))))
	want := slices.DeleteFunc(slices.Clone(both), func(l cnf.Lit) bool {
		return slices.Contains(left, l) && slices.Contains(right, -l) || slices.Contains(left, -l) && slices.Contains(right, l)
	})
	if len(want) != len(both)-2 || !slices.Equal(want, slices.Sorted(slices.Values(resolvent))) {
		return fmt.Errorf("internal error: %v is not the resolvent of %v and %v", resolvent, left, right)
	}
	return nil
}
