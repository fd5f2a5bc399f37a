package sat

import "slices"

// Result is the outcome of a search.
type Result uint8

// The outcomes.
const (
	Unknown Result = iota // the budget ran out, or Poll gave up
	Sat
	Unsat
)

// Solve looks for a model that agrees with the whole trail.
func (s *Solver) Solve() Result { return s.Extend(0, nil) }

// Extend looks for a model that agrees with the trail, given that the last one
// agrees with trail[:agreed]. scope lists the variables that may have to change,
// which must be closed under sharing an unsatisfied clause; nil means all.
//
// The levels that were open stay open, and the last may gain implied literals.
// After Unsat the caller must leave it. Only Sat changes the model.
func (s *Solver) Extend(agreed int, scope []Var) Result {
	if s.unsat {
		return Unsat
	}
	base := len(s.starts)
	s.searchBegan, s.abandoned = s.Stats.Conflicts, false
	if !s.assertLate() {
		s.unsat = base == 0
		return Unsat
	}
	var result Result
	if s.hasModel && s.gauss == nil { // Repair and scopes know only clauses.
		result = s.change(agreed, scope)
	} else {
		agreed, result = 0, s.search(nil)
	}
	if result == Sat {
		s.flipped = s.flipped[:0]
		for _, l := range s.trail[agreed:] {
			if !s.model[l] {
				s.model[l], s.model[l^1] = true, false
				s.flipped = append(s.flipped, l)
			}
		}
		s.hasModel = true
	}
	s.Backtrack(base)
	return result
}

// change finds the next model by repair or by search, whichever has been cheaper.
func (s *Solver) change(agreed int, scope []Var) Result {
	base, began, size := len(s.starts), s.Work.Spent(), len(scope)
	if scope == nil {
		size = len(s.vars)
	}
	result, account := Unknown, &s.costs.search
	if !s.NoRepair && s.costs.favourRepair(size) {
		result, account = s.repair(agreed, repairConflicts), &s.costs.repair
	}
	if result == Unknown {
		s.Backtrack(base)
		result = s.search(scope)
	}
	account.charge(s.Work.Spent() - began)
	return result
}

// Flipped returns the literals that the last Sat made true in the model.
func (s *Solver) Flipped() []Lit { return s.flipped }

func (s *Solver) decide(l Lit) {
	s.starts = append(s.starts, len(s.trail))
	s.assign(l, noReason)
}

// recover learns from a conflict and jumps back, but not below base. It reports
// false if the conflict refutes the levels up to base.
func (s *Solver) recover(conflict reason, base int) bool {
	if len(s.starts) == base {
		s.learnAtBase(conflict)
		return false
	}
	s.analyze(conflict)
	level, glue := s.learn()
	s.restarts.record(glue)
	s.share(glue)
	if s.Poll != nil && s.Stats.Conflicts%32 == 0 {
		s.abandoned = s.Poll()
	}
	s.unwind(max(level, base))
	return s.assertLate() // Only the new literal is pending, and it is unset.
}

// unwind is Backtrack that keeps the phases and the heap of a running search.
func (s *Solver) unwind(level int) {
	if s.searching && level < len(s.starts) {
		for _, l := range s.trail[s.starts[level]:] {
			// Deciding a variable outside the scope could break clauses unseen.
			if s.scoped[l.Var()] == s.Stats.Searches {
				s.prefer(l)
				s.order.push(l.Var())
			}
		}
	}
	s.Backtrack(level)
}

// search is CDCL proper, on the unset variables of scope.
func (s *Solver) search(scope []Var) Result {
	s.Stats.Searches++
	s.searching = true
	defer func() { s.searching = false; s.order.clear() }()
	consider := func(v Var) {
		if s.value[Pos(v)] == Unset {
			s.scoped[v] = s.Stats.Searches
			if s.order.push(v); s.hasModel {
				s.phase[v] = s.model[Pos(v)]
			}
		}
	}
	if scope == nil {
		for v := range slices.Backward(s.vars) {
			consider(Var(v))
		}
	}
	for _, v := range scope {
		consider(v)
	}
	s.Work.Spend(4 * len(s.order.heap))
	s.restarts.begin()
	for base := len(s.starts); ; {
		if conflict := s.propagate(); conflict != noReason {
			if !s.recover(conflict, base) {
				return Unsat
			}
			continue
		}
		if s.abandoned || s.Work.Over() {
			return Unknown
		}
		if s.restarts.due() {
			s.unwind(base)
			s.trade()
		}
		l, ok := s.pick()
		if !ok {
			return Sat
		}
		s.decide(l)
	}
}

func (s *Solver) pick() (Lit, bool) {
	for stale := 0; len(s.order.heap) > 0; stale++ {
		// After a long propagation most of the heap is set, and one pass beats many pops.
		if stale == 4+len(s.order.heap)/16 {
			s.Work.Spend(len(s.order.heap))
			if s.order.keepUnset(s.value); len(s.order.heap) == 0 {
				break
			}
		}
		s.Work.Spend(4)
		if v := s.order.pop(); s.value[Pos(v)] == Unset {
			if s.phase[v] {
				return Pos(v), true
			}
			return Pos(v).Not(), true
		}
	}
	return 0, false
}
