package components

import (
	"github.com/geosat-solver/geosat/internal/sat"
)

// setPure sets the literals of hidden variables whose opposites are in no live
// clause, and reports whether there were any. That loses no assignment of the
// shown variables, and the clauses that it satisfies no longer join them.
func (w *worker) setPure(live *part) (found bool) {
	s, hidden, used := w.solver, w.formula.hidden, w.used
	some := false
	for _, v := range live.vars {
		used[sat.Pos(v)], used[sat.Pos(v).Not()] = false, false
		some = some || hidden[v]
	}
	if !some {
		return false
	}
	for _, c := range live.pairs {
		used[c.a], used[c.b] = true, true
	}
	for _, c := range live.triples {
		used[c.a], used[c.b], used[c.c] = true, true, true
	}
	for _, c := range live.longs {
		for _, l := range w.formula.literals[c.start:c.end] {
			used[l] = true
		}
	}
	s.Work.Spend(live.size() / 2)
	for _, v := range live.vars {
		l := sat.Pos(v)
		if !hidden[v] || used[l] == used[l.Not()] || w.finder.value[l] != sat.Unset {
			continue
		}
		if !used[l] {
			l = l.Not()
		}
		s.AssumePure(l)
		found = true
	}
	return found
}
