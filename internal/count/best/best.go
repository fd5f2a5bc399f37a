// Package best finds the models of the greatest worth, where the worth of a model is
// the product or the sum of its literals'. It has two ways. [Rank] takes the maximum
// in place of each sum of a circuit. [Cores] needs no circuit: it asks the kernel for
// ever better models, and bounds the best by the literals that cannot hold together.
package best

import (
	"math/big"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/bignum"
	"github.com/geosat-solver/geosat/internal/count/problem"
)

// Objective gives each model its worth.
type Objective struct {
	// Adds says that worths are added. Otherwise they are multiplied, and must be positive.
	Adds bool
	// Worths has those of the variables that matter. A literal whose worth is nil is forbidden.
	Worths map[int]problem.Weight
}

// Found is a model, which holds by variable its literal. Those of hidden variables mean nothing.
type Found struct {
	Model  []cnf.Lit
	Proved bool // no model that comes later is worth more
}

// Neutral returns the worth of no literal.
func (o Objective) Neutral() *big.Int {
	if o.Adds {
		return new(big.Int)
	}
	return big.NewInt(1)
}

// Join returns the worth of two parts together, which is nil if that of either is.
func (o Objective) Join(a, b *big.Int) *big.Int {
	switch {
	case a == nil || b == nil:
		return nil
	case o.Adds:
		return new(big.Int).Add(a, b)
	}
	return new(big.Int).Mul(a, b)
}

// joinAll is Join for many parts, none of which is nil.
func (o Objective) joinAll(parts []*big.Int) *big.Int {
	switch {
	case len(parts) == 1:
		return parts[0]
	case !o.Adds:
		return bignum.Product(parts)
	}
	sum := new(big.Int)
	for _, part := range parts {
		sum.Add(sum, part)
	}
	return sum
}

// without undoes a Join.
func (o Objective) without(whole, part *big.Int) *big.Int {
	if o.Adds {
		return new(big.Int).Sub(whole, part)
	}
	return new(big.Int).Quo(whole, part)
}

// better reports that a is worth more than b, where nil is worth the least.
func better(a, b *big.Int) bool { return a != nil && (b == nil || a.Cmp(b) > 0) }
