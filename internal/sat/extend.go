package sat

import "slices"

// Result is the outcome of a search.
type Result uint8

// The outcomes.
const (
	Unknown Result = iota // the budget ran out
	Sat
	Unsat
)

const (
	repairConflicts = 200 // show that no model lies near the last
	repairChoices   = 30  // broken clauses compared, to mend the one with the fewest options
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
	base, result := len(s.starts), Unknown
	s.searchBegan = s.Stats.Conflicts
	if !s.assertLate() {
		s.unsat = base == 0
		return Unsat
	}
	if !s.hasModel {
		agreed, scope = 0, nil
	} else if !s.NoRepair {
		result = s.repair(agreed, repairConflicts)
	}
	if result == Unknown {
		s.Backtrack(base)
		result = s.search(scope)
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

// Flipped returns the literals that the last Sat made true in the model.
func (s *Solver) Flipped() []Lit { return s.flipped }

// Entails reports whether the clauses refute the trail within the given number
// of conflicts. It needs a model that agrees with trail[:agreed] and an open
// level. It leaves all levels and forgets what it learned.
func (s *Solver) Entails(agreed, conflicts int) bool {
	s.scratch, s.scratchFrom = true, len(s.arena)
	result := s.repair(agreed, conflicts)
	s.Backtrack(0)
	s.forget()
	return result == Unsat
}

// repair reads the trail laid over the model as an assignment, and mends the
// clauses that it falsifies. Only a clause with a literal that the trail took
// away from the model can be one, and propagation sees to the binary ones.
func (s *Solver) repair(agreed, conflicts int) Result {
	base := len(s.starts)
	for at := agreed; ; {
		conflict := s.propagate()
		if conflict != noReason {
			if !s.recover(conflict, base) {
				return Unsat
			}
			if conflicts--; conflicts < 0 {
				return Unknown
			}
			at = agreed
			continue
		}
		var best choice
		for next, seen := at, 0; next < len(s.trail) && seen <= repairChoices; next++ {
			if l := s.trail[next]; !s.model[l] && s.brokenBy(l, &best) {
				seen++
			} else if seen == 0 {
				at++
			}
		}
		if best.options == 0 {
			return Sat
		}
		s.decide(best.mend)
	}
}

// choice is a falsified clause: how many unset literals it has, and the most active.
type choice struct {
	options int
	mend    Lit
}

// brokenBy reports whether a given clause lost the literal opposite to l and has
// no other. It makes best the first such clause if that has fewer options.
func (s *Solver) brokenBy(l Lit, best *choice) bool {
	value, model, activity := s.value, s.model, s.order.activity
	occurs := s.occurs[l^1]
	s.Work.Spend(2 * len(occurs))
nextClause:
	for _, c := range occurs {
		lits := s.given[c+1 : c+1+uint32(s.given[c])]
		for _, k := range lits {
			if v := value[k]; v == True || v == Unset && model[k] {
				continue nextClause
			}
		}
		var this choice
		for _, k := range lits {
			if value[k] == Unset {
				if this.options++; this.options == 1 || activity[k.Var()] > activity[this.mend.Var()] {
					this.mend = k
				}
			}
		}
		if this.options == 0 { // The clause has been removed.
			continue
		}
		if best.options == 0 || this.options < best.options {
			*best = this
		}
		return true
	}
	return false
}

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
	if s.Poll != nil && s.Stats.Conflicts%32 == 0 {
		s.Poll()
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
		if s.Work.Over() {
			return Unknown
		}
		if s.restarts.due() {
			s.unwind(base)
		}
		l, ok := s.pick()
		if !ok {
			return Sat
		}
		s.decide(l)
	}
}

func (s *Solver) pick() (Lit, bool) {
	for len(s.order.heap) > 0 {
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
