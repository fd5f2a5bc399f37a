package sat

import (
	"slices"

	"github.com/geosat-solver/geosat/cnf"
)

// Bytes estimates the memory of a solver for these clauses, before it has learned
// any. Each thread needs a solver of its own. The estimate is positive.
func Bytes(vars int, clauses *cnf.Rows) int64 {
	const perVar, perLiteral = 300, 24
	return perVar*int64(vars) + perLiteral*int64(clauses.Literals()) + 1
}

// Position is a place in one solver's search, from which another solver of the
// same clauses can go on. It shares no storage with either.
type Position struct {
	trail []Lit
	model []bool // nil if none was known
}

// HandOver returns the position after the first n literals of the trail.
func (s *Solver) HandOver(n int) Position {
	p := Position{trail: slices.Clone(s.trail[:n])}
	if s.hasModel {
		p.model = slices.Clone(s.model)
	}
	return p
}

// TakeOver moves a solver with no open level to a position. It reports false on a
// conflict, of which there is none if the position's model agrees with its trail.
func (s *Solver) TakeOver(p Position) bool {
	if p.model != nil {
		s.SetModel(p.model)
	}
	return s.AssumeAll(p.trail)
}
