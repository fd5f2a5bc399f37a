package sat

// A learned clause often implies its literal at a level far below the caller's
// assumptions, which the solver may not undo. The watches would lose that
// implication once the caller backtracks past the place where it was set. So it
// is remembered here and set again on the next level opened, for as long as the
// level that implies it stands.
type lateLiterals struct {
	asserted []lateLiteral // ascending by setAt
	pending  []lateLiteral
}

type lateLiteral struct {
	lit       Lit
	reason    reason // noReason for a unit
	impliedAt int32
	setAt     int32
}

func (ls *lateLiterals) backtrack(level int32) {
	n := len(ls.asserted)
	for n > 0 && ls.asserted[n-1].setAt > level {
		n--
	}
	if n == len(ls.asserted) && len(ls.pending) == 0 {
		return
	}
	all := append(ls.pending, ls.asserted[n:]...)
	ls.asserted, ls.pending = ls.asserted[:n], all[:0]
	for _, l := range all {
		if l.impliedAt <= level {
			ls.pending = append(ls.pending, l)
		}
	}
}

// assertLate sets the pending literals and reports false if one is false.
func (s *Solver) assertLate() bool {
	ls, level := &s.late, int32(len(s.starts))
	s.Work.Spend(len(ls.pending))
	for n := len(ls.pending); n > 0; n-- {
		l := ls.pending[n-1]
		if s.value[l.lit] == False {
			return false
		}
		if s.value[l.lit] == Unset {
			s.assign(l.lit, l.reason)
			if l.reason == noReason {
				s.vars[l.lit.Var()].level = 0 // A unit holds everywhere, so analysis may skip it.
			}
		}
		if ls.pending = ls.pending[:n-1]; l.impliedAt < level {
			l.setAt = level
			ls.asserted = append(ls.asserted, l)
		}
	}
	return true
}
