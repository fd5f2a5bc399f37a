package best

import "github.com/geosat-solver/geosat/internal/sat"

// tally counts true literals in unary, by a tree that grows only as far as it is
// asked (Martins, Joshi, Manquinho and Lynce, CP 2014).
type tally struct {
	size        int
	reached     []sat.Lit // reached[i] is true if more than i of the literals are
	left, right *tally
}

func newTally(lits []sat.Lit) *tally {
	if half := len(lits) / 2; half > 0 {
		return &tally{size: len(lits), left: newTally(lits[:half]), right: newTally(lits[half:])}
	}
	return &tally{size: 1, reached: lits}
}

// atLeast returns a literal that is true if n of the literals are, for n from 1 to their number.
func (t *tally) atLeast(s *sat.Solver, n int) sat.Lit {
	for sum := len(t.reached) + 1; sum <= n; sum++ {
		t.reached = append(t.reached, sat.Pos(s.AddVars(1)))
		for a := max(sum-t.right.size, 0); a <= min(sum, t.left.size); a++ {
			clause := []sat.Lit{t.reached[sum-1]}
			if a > 0 {
				clause = append(clause, t.left.atLeast(s, a).Not())
			}
			if a < sum {
				clause = append(clause, t.right.atLeast(s, sum-a).Not())
			}
			s.Add(clause)
		}
	}
	return t.reached[n-1]
}
