package sat

// propagate sets all that the trail implies and returns a falsified clause or
// row, or noReason. For a binary clause, s.conflictLit is the literal that the reason
// does not hold.
//
// Afterwards, barring a conflict, a given clause with a false watched literal
// has a true literal.
func (s *Solver) propagate() reason {
	value, arena := s.value, s.arena
	ticks := 0
	for s.head < len(s.trail) {
		falsified := s.trail[s.head] ^ 1
		s.head++
		implied := s.implies[falsified]
		for _, l := range implied {
			if v := value[l]; v == Unset {
				s.assign(l, binaryFlag|reason(falsified))
			} else if v == False {
				s.conflictLit = l
				s.Work.Spend(ticks)
				return binaryFlag | reason(falsified)
			}
		}
		watches := s.watches[falsified]
		ticks += 4 + len(implied)/2 + len(watches)
		kept := 0
		for i, w := range watches {
			if value[w.blocker] == True {
				watches[kept] = w
				kept++
				continue
			}
			ticks += 3
			lits := arena[w.clause+headerSize : w.clause+headerSize+reason(arena[w.clause])]
			other := lits[0] ^ lits[1] ^ falsified
			if w.blocker = other; value[other] != True {
				hunt := &arena[w.clause+huntWord]
				k := int(*hunt)
				for k < len(lits) && value[lits[k]] == False {
					k++
				}
				if k >= len(lits) {
					for k = 2; k < int(*hunt) && value[lits[k]] == False; {
						k++
					}
					if k == int(*hunt) {
						k = 0
					}
				}
				if k != 0 {
					l := lits[k]
					lits[0], lits[1], lits[k], *hunt = other, l, falsified, Lit(k)
					s.watches[l] = append(s.watches[l], w)
					continue
				}
				ticks += len(lits) / 8
				if value[other] == False {
					s.watches[falsified] = watches[:kept+copy(watches[kept:], watches[i:])]
					s.Work.Spend(ticks)
					return w.clause
				}
				s.assign(other, w.clause)
			}
			watches[kept] = w
			kept++
		}
		if kept < len(watches) {
			s.watches[falsified] = s.watches[falsified][:kept]
		}
	}
	if s.Work.Spend(ticks); s.gauss != nil {
		return s.propagateXORs()
	}
	return noReason
}
