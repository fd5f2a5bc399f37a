package problem

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
)

// Mixed is a problem whose XOR rows are kept as rows. It is a type of its own so
// that an engine which reads only clauses cannot be handed one.
type Mixed struct {
	Rest *Problem // all but the rows
	XORs cnf.Rows // each has an odd number of true literals
}

// Mix is [Lower] that leaves the XORs as they are.
func Mix(f *cnf.Formula) (Mixed, Scale) {
	p := &Problem{Vars: f.Vars}
	if f.DNF {
		p.addTerms(&f.Clauses)
	} else {
		p.Clauses = f.Clauses
	}
	return Mixed{p, f.XORs}, p.takeTask(f)
}

// Assuming returns the problem with a unit clause for each literal.
func (m Mixed) Assuming(lits []cnf.Lit) Mixed { return Mixed{m.Rest.Assuming(lits), m.XORs} }

// Lower writes the rows as clauses. Their helpers are hidden if the problem is
// projected, and either way change no count.
func (m Mixed) Lower() *Problem {
	if m.XORs.Len() == 0 {
		return m.Rest
	}
	p := *m.Rest
	p.Clauses = clone(&m.Rest.Clauses)
	for xor := range m.XORs.All() {
		for clause := range XORClauses(xor, p.helper) {
			p.Clauses.Add(clause...)
		}
	}
	if p.Hidden != nil {
		p.Hidden = slices.Concat(p.Hidden, slices.Repeat([]bool{true}, p.Vars-m.Rest.Vars))
	}
	return &p
}

// XORClauses yields an XOR as clauses, in one reused slice. It cuts a long one
// into a chain, and calls helper for a new variable to carry the parity so far.
func XORClauses(xor []cnf.Lit, helper func() cnf.Lit) iter.Seq[[]cnf.Lit] {
	const link = 3
	return func(yield func([]cnf.Lit) bool) {
		var clause [link + 1]cnf.Lit
		// short forbids each way of making an even number of the literals true.
		short := func(lits []cnf.Lit) bool {
			for trueSet := range uint(1) << len(lits) {
				if bits.OnesCount(trueSet)%2 == 1 {
					continue
				}
				for i, l := range lits {
					clause[i] = l * cnf.Lit(1-2*int(trueSet>>i&1))
				}
				if !yield(clause[:len(lits)]) {
					return false
				}
			}
			return true
		}
		lits := slices.Clone(xor)
		for len(lits) > link+1 {
			parity := helper()
			if !short([]cnf.Lit{lits[0], lits[1], lits[2], -parity}) {
				return
			}
			lits = lits[link-1:]
			lits[0] = parity
		}
		short(lits)
	}
}
