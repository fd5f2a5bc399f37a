package approx

import (
	"fmt"
	"maps"
	"math/big"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
)

// Bounds on the variables that stand for weights, each of which is hashed.
const (
	maxBitsEach = 128
	maxBits     = 1 << 14
)

// CheckSigns refuses negative weights. Terms that cancel can leave a sum that is
// far smaller than the error in either.
func CheckSigns(p *problem.Problem) error {
	for _, v := range slices.Sorted(maps.Keys(p.Weights)) {
		if w := p.Weights[v]; w[0].Sign() < 0 || w[1].Sign() < 0 {
			return fmt.Errorf("variable %d has a negative weight, for which no guarantee holds", v)
		}
	}
	return nil
}

// CheckWeights also refuses weights that are too long to hash.
func CheckWeights(p *problem.Problem) error {
	total, longest := 0, 0
	for _, w := range p.Weights {
		total, longest = total+bitsFor(w), max(longest, bitsFor(w))
	}
	if total > maxBits || longest > maxBitsEach {
		return fmt.Errorf("the weights take %d bits, and the longest %d, but at most %d and %d can be hashed: give them fewer digits, or ask for the exact answer",
			total, longest, maxBits, maxBitsEach)
	}
	return CheckSigns(p)
}

func below(n *big.Int) *big.Int { return new(big.Int).Sub(n, big.NewInt(1)) }

func bitsFor(w problem.Weight) int { return max(below(w[0]).BitLen(), below(w[1]).BitLen()) }

// withoutWeights gives each weighted variable a binary number of new variables,
// which must be less than the weight of the literal that is true. A model then
// has as many extensions as it weighs (Chakraborty, Fried, Meel and Vardi, IJCAI 2015).
func withoutWeights(m problem.Mixed) problem.Mixed {
	if len(m.Rest.Weights) == 0 {
		return m
	}
	p := &problem.Problem{Vars: m.Rest.Vars}
	for clause := range m.Rest.Clauses.All() {
		p.Clauses.Add(clause...)
	}
	for _, v := range slices.Sorted(maps.Keys(m.Rest.Weights)) {
		w := m.Rest.Weights[v]
		for _, l := range []cnf.Lit{cnf.Lit(v), cnf.Lit(-v)} {
			if w.Of(l).Sign() == 0 {
				p.Clauses.Add(-l)
				continue
			}
			// A number is too large if it has a 1 where top has a 0, and all top's 1s before that.
			top, ones := below(w.Of(l)), []cnf.Lit{-l}
			for i := bitsFor(w) - 1; i >= 0; i-- {
				if clause := append(ones, -cnf.Lit(p.Vars+1+i)); top.Bit(i) == 1 {
					ones = clause
				} else {
					p.Clauses.Add(clause...)
				}
			}
		}
		p.Vars += bitsFor(w)
	}
	if m.Rest.Hidden != nil {
		p.Hidden = slices.Concat(m.Rest.Hidden, make([]bool, p.Vars-m.Rest.Vars))
	}
	return problem.Mixed{Rest: p, XORs: m.XORs}
}
