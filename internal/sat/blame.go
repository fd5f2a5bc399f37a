package sat

import "slices"

// Blame returns the assumptions from which it follows that literals are false, as they must be.
func (s *Solver) Blame(falsified ...Lit) (assumptions []Lit) {
	open := 0
	take := func(l Lit) {
		if v := l.Var(); s.seen[v] == unseen && s.vars[v].level > 0 {
			s.mark(v, inClause)
			open++
		}
	}
	for _, l := range falsified {
		take(l)
	}
	for _, set := range slices.Backward(s.trail) {
		if open == 0 {
			break
		}
		if s.Work.Spend(1); s.seen[set.Var()] == unseen {
			continue
		}
		var lits []Lit
		switch why := s.vars[set.Var()].reason; {
		case why == noReason:
			assumptions = append(assumptions, set)
		case why < xorFlags:
			lits = s.antecedents(why)
		default:
			lits = s.explain(why)
		}
		for _, other := range lits {
			take(other)
		}
		open--
	}
	for _, v := range s.marked {
		s.seen[v] = unseen
	}
	s.marked = s.marked[:0]
	return assumptions
}
