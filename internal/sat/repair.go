package sat

const (
	repairConflicts = 200 // show that no model lies near the last
	repairChoices   = 30  // broken clauses compared, to mend the one with the fewest options
)

// Entails reports whether the clauses refute the trail within the given number
// of conflicts. It needs a model that agrees with trail[:agreed] and an open
// level. It leaves all levels and forgets what it learned.
func (s *Solver) Entails(agreed, conflicts int) bool {
	s.scratch, s.scratchFrom = true, len(s.arena)
	result := s.repair(agreed, conflicts) // Its Sat ignores XOR rows, but only Unsat counts here.
	s.Backtrack(0)
	s.forget()
	return result == Unsat
}

// repair reads the trail laid over the model as an assignment, and mends the
// clauses that it falsifies. Only a clause with a literal that the trail took
// away from the model can be one, and propagation sees to the binary ones.
//
// s.suspects holds the literals of trail[agreed:at] that may still break a clause.
// One that breaks none is cleared for good: whatever takes a clause's last true
// literal away comes later on the trail.
func (s *Solver) repair(agreed, conflicts int) Result {
	base := len(s.starts)
	s.suspects = s.suspects[:0]
	for at := agreed; ; {
		conflict := s.propagate()
		if conflict != noReason {
			if !s.recover(conflict, base) {
				return Unsat
			}
			if conflicts--; conflicts < 0 {
				return Unknown
			}
			at, s.suspects = agreed, s.suspects[:0]
			continue
		}
		var best choice
		breaking := s.suspects[:0]
		for _, l := range s.suspects {
			if s.brokenBy(l, &best) {
				breaking = append(breaking, l)
			}
		}
		for ; at < len(s.trail) && len(breaking) <= repairChoices; at++ {
			if l := s.trail[at]; !s.model[l] && s.brokenBy(l, &best) {
				breaking = append(breaking, l)
			}
		}
		if s.suspects = breaking; len(breaking) == 0 {
			return Sat
		}
		if s.Work.Over() {
			return Unknown
		}
		if s.Mend != nil {
			best.mend = s.Mend(s.given[best.clause+1:][:s.given[best.clause]])
		}
		s.decide(best.mend)
	}
}

// choice is a falsified clause: how many unset literals it has, and the most active.
type choice struct {
	options int
	mend    Lit
	clause  uint32 // its place in given
}

// brokenBy reports whether a given clause lost the literal opposite to l and has
// no other. It makes best the first such clause if that has fewer options. What
// it finds moves to the front, where the next look begins.
func (s *Solver) brokenBy(l Lit, best *choice) bool {
	value, model, activity := s.value, s.model, s.order.activity
	occurs, looked := s.occurs[l^1], 0
nextClause:
	for i, c := range occurs {
		lits := s.given[c+1 : c+1+uint32(s.given[c])]
		for at, k := range lits {
			if v := value[k]; v == True || v == Unset && model[k] {
				lits[0], lits[at], looked = k, lits[0], looked+at
				continue nextClause
			}
		}
		this := choice{clause: c}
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
		occurs[0], occurs[i] = c, occurs[0]
		s.Work.Spend(2 + 2*i + looked/2 + len(lits))
		return true
	}
	s.Work.Spend(2*len(occurs) + looked/2)
	return false
}

// costs compares two ways to the next model. Repair pays where a change stays
// local; where it runs through a whole circuit, propagation alone is cheaper.
type costs struct{ repair, search account }

// account is what one way has cost, in ticks.
type account struct {
	total        int64
	ticks, calls float64 // with older calls fading
}

func (a *account) charge(ticks int64) {
	const fading = 0.99
	a.total += ticks
	a.ticks, a.calls = fading*a.ticks+float64(ticks), fading*a.calls+1
}

// favourRepair decides for a scope of so many variables. The dearer way keeps a
// small share of the work, in case that changes.
func (c *costs) favourRepair(vars int) bool {
	const leastPerVar, share = 20, 16 // A search sets every variable.
	switch repair, search := &c.repair, &c.search; {
	case repair.ticks <= repair.calls*leastPerVar*float64(vars):
		return true
	case repair.ticks*search.calls > search.ticks*repair.calls:
		return repair.total*share < search.total
	default:
		return search.total*share >= repair.total
	}
}
