//nolint:unused // The linter does not see that a generic type meets a generic interface.
package factors

import (
	"math/big"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/ratio"
	"github.com/geosat-solver/geosat/internal/base/wide"
)

// oneByOne is a semiring that is given by its operations on single cells, and whose 0 is the zero value.
type oneByOne[T cell] struct {
	unit              T
	plus, product, by func(a, b T) T // of cells that are not 0
	entry             func(from *cnf.Table, at int32) T
}

func (oneByOne[T]) zero() (zero T)   { return zero }
func (s oneByOne[T]) one() T         { return s.unit }
func (oneByOne[T]) settle(*table[T]) {}

func (s oneByOne[T]) times(a, b T) (zero T) {
	if a == zero || b == zero {
		return zero
	}
	return s.product(a, b)
}

func (s oneByOne[T]) sum(block []T) (sum T) {
	for _, x := range block {
		s.addTo(&sum, x)
	}
	return sum
}

func (s oneByOne[T]) addTo(sum *T, x T) {
	if *sum == s.zero() {
		*sum = x
	} else if x != s.zero() {
		*sum = s.plus(*sum, x)
	}
}

func offset(offsets []int32, i int) int {
	if offsets == nil {
		return i
	}
	return int(offsets[i])
}

func (s oneByOne[T]) multiply(out, block, cells []T, offsets []int32) {
	for i := range out {
		out[i] = s.times(block[i], cells[offset(offsets, i)])
	}
}

func (s oneByOne[T]) add(cells []T, offsets []int32, block []T, factor T) {
	for i, x := range block {
		if factor != s.unit {
			x = s.times(x, factor)
		}
		s.addTo(&cells[offset(offsets, i)], x)
	}
}

func (s oneByOne[T]) divide(cells, by []T) {
	for i, x := range cells {
		if x != s.zero() {
			cells[i] = s.by(x, by[i])
		}
	}
}

func (s oneByOne[T]) load(t *table[T], from *cnf.Table, places []int32) bool {
	for i, at := range places {
		t.cells[i] = s.entry(from, at)
	}
	return true
}

// wideFloats are for the networks whose products pass the reach of floats.
func wideFloats() oneByOne[wide.Float] {
	return oneByOne[wide.Float]{wide.One, wide.Float.Add, wide.Float.Mul, wide.Float.Quo, rounded}
}

// integers are exact. Each table is multiplied by the common denominator of its entries,
// and the product of those is returned.
func integers(n *cnf.Network) (oneByOne[*big.Int], *big.Int) {
	var scale ratio.Product
	whole := make(map[*cnf.Table][]*big.Int, len(n.Tables))
	for i := range n.Tables {
		t, common := &n.Tables[i], big.NewInt(1)
		entries, cells := make([]*big.Rat, len(t.Entries)), make([]*big.Int, len(t.Entries))
		for at := range entries {
			if !t.IsZero(at) {
				entries[at] = t.Entry(at)
				common = ratio.LCM(common, entries[at].Denom())
			}
		}
		for at, x := range entries {
			if x != nil {
				cells[at] = ratio.Scaled(x, common)
			}
		}
		whole[t] = cells
		scale.Mul(common)
	}
	fresh := func(op func(z, a, b *big.Int) *big.Int) func(a, b *big.Int) *big.Int {
		return func(a, b *big.Int) *big.Int { return op(new(big.Int), a, b) }
	}
	entry := func(from *cnf.Table, at int32) *big.Int { return whole[from][at] }
	return oneByOne[*big.Int]{big.NewInt(1), fresh((*big.Int).Add), fresh((*big.Int).Mul), fresh((*big.Int).Quo), entry}, scale.Int()
}
