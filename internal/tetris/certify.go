package tetris

import (
	"fmt"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
)

// certify verifies the resolvent in s.witness, or writes it to the proof, or both.
func (s *search) certify(first, second *witness) {
	resolvent := s.clause(&s.witness)
	if s.opts.Check {
		if err := verifyResolvent(s.parent(first), s.parent(second), resolvent); err != nil && s.err == nil {
			s.err = err
		}
		s.derived = append(s.derived, resolvent)
		s.witness.id = int64(s.input.clauses.Len() + len(s.derived))
	}
	if s.proof != nil {
		s.witness.id = s.proof.Add(resolvent, first.id, second.id)
	}
}

// clause returns the clause that forbids a box on the current path.
func (s *search) clause(w *witness) []cnf.Lit {
	clause := make([]cnf.Lit, 0, w.size())
	for level := range w.levels() {
		clause = append(clause, cnf.Lit(s.order[level]*(1-2*int(s.path[level]))))
	}
	return clause
}

// parent returns the clause that a witness stands for, as the formula gave it
// or as it was verified: not as the tries or the path have it.
func (s *search) parent(w *witness) []cnf.Lit {
	inputs := s.input.clauses
	if int(w.id) <= inputs.Len() {
		return inputs.At(int(w.id) - 1)
	}
	return s.derived[int(w.id)-inputs.Len()-1]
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
