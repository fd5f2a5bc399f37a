package components

import (
	"slices"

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
		w.cascade(l)
		found = true
	}
	return found
}

// cascade sets a pure literal, and those that become pure by it. In a counter's
// encoding each frees the next, and a pass over the part for each would be slow.
func (w *worker) cascade(pure sat.Lit) {
	value, holding, suspects, visits := w.finder.value, w.formula.holding, w.suspects[:0], 0
	unsatisfied := func(clause []sat.Lit) bool {
		visits += 2
		return !slices.ContainsFunc(clause, func(l sat.Lit) bool { return value[l] == sat.True })
	}
	for {
		for _, clause := range holding[pure] {
			if unsatisfied(clause) {
				suspects = append(suspects, clause...)
			}
		}
		w.solver.AssumePure(pure)
		for pure = 0; pure == 0 && len(suspects) > 0; suspects = suspects[:len(suspects)-1] {
			l := suspects[len(suspects)-1]
			if value[l] == sat.Unset && w.formula.hidden[l.Var()] && !slices.ContainsFunc(holding[l], unsatisfied) {
				pure = l.Not()
			}
		}
		if pure == 0 {
			w.suspects = suspects
			w.solver.Work.Spend(visits)
			return
		}
	}
}
