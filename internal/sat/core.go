package sat

// SolveAssuming looks for a model in which the assumptions hold. After Unsat it returns
// a core: those of them that the refutation rests on. No level may be open, and none
// stays open.
func (s *Solver) SolveAssuming(assumptions []Lit) (result Result, core []Lit) {
	defer s.Reset()
	agreed := len(s.trail)
	for _, l := range assumptions {
		switch {
		case s.unsat:
			return Unsat, nil
		case s.value[l] == True:
		case s.value[l] == False:
			return Unsat, append(s.Blame(l), l)
		case !s.open(l):
			return Unsat, s.blameLate()
		default:
			if conflict := s.propagate(); conflict != noReason {
				s.learnAtBase(conflict)
				return Unsat, s.Blame(s.clause...)
			}
		}
	}
	if !s.unsat && !s.assertLate() {
		return Unsat, s.blameLate()
	}
	if result = s.Extend(agreed, nil); result == Unsat && !s.unsat {
		core = s.Blame(s.clause...)
	}
	return result, core
}

// blameLate traces the false literal at which assertLate stopped.
func (s *Solver) blameLate() []Lit {
	late := s.late.pending[len(s.late.pending)-1]
	clause := []Lit{late.lit}
	if late.reason != noReason {
		clause = append(clause, s.antecedents(late.reason)...)
	}
	return s.Blame(clause...)
}
