// Package gates turns a choice among terms into clauses, keeping the number of models.
package gates

import "iter"

// AnyTerm yields the clauses that demand one of the terms. The i-th term gets
// the new variable first+i, which is defined to equal it. Literals are signed as
// in DIMACS, and a clause is valid only until the next.
func AnyTerm[Lit ~int32](terms iter.Seq[[]Lit], first Lit) iter.Seq[[]Lit] {
	return func(yield func([]Lit) bool) {
		var some, converse []Lit
		implied := make([]Lit, 2)
		for term := range terms {
			gate := first + Lit(len(some))
			some, converse = append(some, gate), append(converse[:0], gate)
			for _, lit := range term {
				converse = append(converse, -lit)
				implied[0], implied[1] = -gate, lit
				if !yield(implied) {
					return
				}
			}
			if !yield(converse) {
				return
			}
		}
		yield(some)
	}
}
