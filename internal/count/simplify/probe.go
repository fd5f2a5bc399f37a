package simplify

import "github.com/geosat-solver/geosat/internal/sat"

// probe sets each variable both ways and propagates. A side that fails, or a
// literal that both sides imply, gives a unit; a literal that follows the
// variable both ways gives an equivalence.
func (f *formula) probe() {
	s := f.solver()
	value := s.Values()
	var units []sat.Lit
	for v := sat.Var(1); int(v) < len(f.vars) && !s.Refuted() && !f.tired(); v++ {
		l, fixed := sat.Pos(v), len(s.Trail())
		if value[l] != sat.Unset || f.occurrences(l) == 0 {
			continue
		}
		units = units[:0]
		if s.Assume(l) {
			f.mark(s.Trail()[fixed:])
			s.Backtrack(0)
			if s.Assume(l.Not()) {
				for _, implied := range s.Trail()[fixed+1:] {
					if f.marked(implied) {
						units = append(units, implied)
					} else if f.marked(implied.Not()) && !f.opts.Off.Has(Equivalences) {
						low, high := min(l, implied), max(l, implied)
						f.add([]sat.Lit{low, high})
						f.add([]sat.Lit{low.Not(), high.Not()})
					}
				}
			}
		}
		s.Reset()
		for _, unit := range units {
			s.Add([]sat.Lit{unit})
		}
		if len(s.Trail()) > fixed {
			f.gained()
		}
	}
	f.takeUnits(s)
}

// findBackbone fixes the literals that hold in every model. Each model that
// turns up clears the variables on which it differs from the last.
func (f *formula) findBackbone() {
	s := f.solver()
	if !f.solve(s) {
		return
	}
	s.Reset()
	varies := make([]bool, len(f.vars))
	for v := sat.Var(1); int(v) < len(f.vars) && !f.tired(); v++ {
		opposite, agreed := sat.Pos(v), len(s.Trail())
		if varies[v] || s.Values()[opposite] != sat.Unset {
			continue
		}
		if s.Model()[opposite] {
			opposite = opposite.Not()
		}
		result := sat.Unsat
		if s.Assume(opposite) {
			f.work.Within(f.patience, func() { result = s.Extend(agreed, nil) })
		}
		s.Reset()
		switch result {
		case sat.Unsat:
			f.gained()
			s.Add([]sat.Lit{opposite.Not()})
		case sat.Sat:
			for _, l := range s.Flipped() {
				varies[l.Var()] = true
			}
		}
	}
	f.takeUnits(s)
}
