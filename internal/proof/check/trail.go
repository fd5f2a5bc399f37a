package check

// trail is a partial assignment with the clause that forced each literal.
type trail struct {
	*graph
	truth  []int8 // by literal: 1 true, -1 false, 0 unassigned
	reason []ref  // by variable; none for an assumption
	order  []lit

	seen    []bool // by variable; all false between calls
	visited []int
	used    []ref // the parents of the lemma being checked
}

// grow makes room for variables that intern has met since the last call.
func (t *trail) grow() {
	for len(t.reason) < t.vars {
		t.truth = append(t.truth, 0, 0)
		t.reason = append(t.reason, none)
		t.seen = append(t.seen, false)
	}
}

func (t *trail) assign(l lit, reason ref) {
	t.truth[l], t.truth[l.not()] = 1, -1
	t.reason[l.variable()] = reason
	t.order = append(t.order, l)
}

// undo keeps the first size assignments.
func (t *trail) undo(size int) {
	for _, l := range t.order[size:] {
		t.truth[l], t.truth[l.not()] = 0, 0
	}
	t.order = t.order[:size]
}

// noLit is a literal of no clause.
const noLit = ^lit(0)

// falsify assumes each of lits but except false. If one is true already, that
// is a conflict: falsify explains it and returns true.
func (t *trail) falsify(lits []lit, except lit) bool {
	for _, l := range lits {
		switch {
		case l == except:
		case t.truth[l] == 0:
			t.assign(l.not(), none)
		case t.truth[l] > 0:
			if reason := t.reason[l.variable()]; reason != none {
				t.explain(reason, nil)
			}
			return true
		}
	}
	return false
}

// explain adds to used the conflicting clause and the reason of each literal
// that must be resolved out of it to leave a subset of lemma: one resolution
// step for each reason.
func (t *trail) explain(conflict ref, lemma []lit) {
	t.visited = t.visited[:0]
	for _, l := range lemma {
		t.visit(l.variable())
	}
	t.used = append(t.used, conflict)
	for i := len(t.used) - 1; i < len(t.used); i++ {
		for _, l := range t.literals(t.used[i]) {
			if v := l.variable(); t.truth[l] < 0 && t.visit(v) && t.reason[v] != none {
				t.used = append(t.used, t.reason[v])
			}
		}
	}
	for _, v := range t.visited {
		t.seen[v] = false
	}
}

// visit reports whether this explanation meets v for the first time.
func (t *trail) visit(v int) bool {
	if t.seen[v] {
		return false
	}
	t.seen[v] = true
	t.visited = append(t.visited, v)
	return true
}
