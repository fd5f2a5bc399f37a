package sat

// analysis is scratch space for learning.
type analysis struct {
	seen        []mark // by variable
	marked      []Var
	clause      []Lit
	conflictLit Lit
	pair        [1]Lit
	levelStamps []int64 // by level: the last conflict whose clause had it
	// onConflict, unless nil, sees each analysed conflict while its trail stands.
	onConflict func(conflict reason, learned bool)
}

type mark uint8

const (
	unseen mark = iota
	inClause
	removable
	needed
)

// maxMinimizeDepth bounds the recursion that looks for removable literals.
const maxMinimizeDepth = 100

// antecedents returns a clause's literals, perhaps with the one it implied.
// The result is valid until the next call.
func (s *Solver) antecedents(why reason) []Lit {
	if why >= binaryFlag {
		s.pair[0] = Lit(why - binaryFlag)
		return s.pair[:]
	}
	return s.literals(why)
}

func (s *Solver) mark(v Var, m mark) {
	s.seen[v] = m
	s.marked = append(s.marked, v)
}

// analyze derives the first-UIP clause of a conflict into s.clause: its first
// literal is of the current level and its second of the highest other. It
// reports false if the conflict does not involve the current level, which late
// literals can cause.
func (s *Solver) analyze(conflict reason) bool {
	s.Stats.Conflicts++
	level, open := int32(len(s.starts)), 0
	s.clause = append(s.clause[:0], 0)
	take := func(l Lit) {
		v := l.Var()
		if s.seen[v] != unseen || s.vars[v].level == 0 {
			return
		}
		s.mark(v, inClause)
		s.order.raise(v)
		if s.vars[v].level == level {
			open++
		} else {
			s.clause = append(s.clause, l)
		}
	}
	if conflict&xorFlags == binaryFlag {
		take(s.conflictLit)
	}
	found := false
	for at, why := len(s.trail), conflict; !found; {
		if why < binaryFlag {
			s.touch(why)
		}
		var lits []Lit
		if why < xorFlags {
			lits = s.antecedents(why)
		} else {
			lits = s.explain(why)
		}
		for _, l := range lits {
			take(l)
		}
		if open == 0 {
			break
		}
		for at--; s.seen[s.trail[at].Var()] == unseen; {
			at--
		}
		open--
		s.clause[0], why, found = s.trail[at].Not(), s.vars[s.trail[at].Var()].reason, open == 0
	}
	if found {
		s.minimize()
	}
	for _, v := range s.marked {
		s.seen[v] = unseen
	}
	s.Work.Spend(50 + 10*len(s.marked))
	s.marked = s.marked[:0]
	s.order.decay()
	if s.onConflict != nil {
		s.onConflict(conflict, found)
	}
	return found
}

// touch shields a clause from the next reduction, or the next two if it is good.
func (s *Solver) touch(c reason) {
	info := &s.arena[c+infoWord]
	if *info = *info&^usedMask | usedOnce; *info&glueMask <= 6 {
		*info += usedOnce
	}
}

// minimize drops the literals that the others imply (Sörensson and Biere, SAT
// 2009) and puts the one of the highest level second.
func (s *Solver) minimize() {
	s.glue(s.clause)
	kept := s.clause[:1]
	for _, l := range s.clause[1:] {
		if s.implied(l.Var(), 0) {
			continue
		}
		kept = append(kept, l)
		if last := len(kept) - 1; s.vars[l.Var()].level > s.vars[kept[1].Var()].level {
			kept[1], kept[last] = l, kept[1]
		}
	}
	s.clause = kept
}

// implied reports whether v's value follows from the clause's other literals.
func (s *Solver) implied(v Var, depth int) bool {
	a := s.vars[v]
	if a.reason == noReason || depth > maxMinimizeDepth || s.levelStamps[a.level] != s.Stats.Conflicts {
		return false
	}
	var lits []Lit
	if a.reason < xorFlags { // Spelled out, here and in analyze, so that antecedents is inlined.
		lits = s.antecedents(a.reason)
	} else {
		lits = s.explain(a.reason)
	}
	for _, l := range lits {
		u := l.Var()
		if u == v || s.vars[u].level == 0 || s.seen[u] == inClause || s.seen[u] == removable {
			continue
		}
		if s.seen[u] == needed {
			return false
		}
		if !s.implied(u, depth+1) {
			s.mark(u, needed)
			return false
		}
		s.mark(u, removable)
	}
	return true
}

// glue stamps the levels of a clause and returns how many there are.
func (s *Solver) glue(clause []Lit) int {
	if missing := len(s.starts) + 1 - len(s.levelStamps); missing > 0 {
		s.levelStamps = extend(s.levelStamps, missing)
	}
	for _, l := range clause {
		s.levelStamps[s.vars[l.Var()].level] = 0
	}
	levels := 0
	for _, l := range clause {
		if stamp := &s.levelStamps[s.vars[l.Var()].level]; *stamp == 0 {
			*stamp = s.Stats.Conflicts
			levels++
		}
	}
	return levels
}

// learn stores s.clause and makes its first literal pending. It returns the
// level at which that literal is implied, and the clause's glue.
func (s *Solver) learn() (level, glue int) {
	implied := lateLiteral{lit: s.clause[0]}
	glue = s.glue(s.clause)
	if len(s.clause) > 1 {
		implied.reason, implied.impliedAt = s.attach(s.clause, glue), s.vars[s.clause[1].Var()].level
	}
	s.late.pending = append(s.late.pending, implied)
	s.reduce()
	return int(implied.impliedAt), glue
}

// learnAtBase learns from a conflict that refutes the caller's assumptions.
func (s *Solver) learnAtBase(conflict reason) {
	if len(s.starts) == 0 {
		s.unsat = true
	} else if s.analyze(conflict) {
		s.learn()
	}
}
