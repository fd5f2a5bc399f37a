package hypergraph

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"
)

// tolerance separates two costs that differ from two that rounded differently.
const tolerance = 1e-7

// fractionalCover returns the least weight of a fractional cover of s by edges
// with the given costs. If the linear program fails it returns the weight of
// some cover, and false.
func fractionalCover(s Set, edges []Set, costs []float64) (weight float64, optimal bool) {
	if s == 0 {
		return 0, true
	}
	// A row for each vertex: its edges' weights, less a surplus, make one. Each
	// vertex also has an edge of its own at the cost of its cheapest, which
	// changes no optimum and gives the simplex method a basis to start from.
	n, m := s.Len(), len(edges)
	a := mat.NewDense(n, 2*n+m, nil)
	c := make([]float64, 2*n, 2*n+m)
	basis := make([]int, n)
	for row, v := range slices.Collect(s.All()) {
		basis[row], c[row] = row, math.Inf(1)
		a.Set(row, row, 1)
		a.Set(row, n+row, -1)
		for i, e := range edges {
			if e.Has(v) {
				a.Set(row, 2*n+i, 1)
				c[row] = min(c[row], costs[i])
			}
		}
		weight += c[row]
	}
	best, _, err := lp.Simplex(append(c, costs...), a, slices.Repeat([]float64{1}, n), tolerance/100, basis)
	if err != nil {
		return weight, false
	}
	return best, true
}

// AGM returns the base-2 logarithm of the AGM bound on the join of relations of
// the given sizes, one for each edge: −Inf if one is empty.
func (g Graph) AGM(sizes []int) float64 {
	if slices.Contains(sizes, 0) {
		return math.Inf(-1)
	}
	costs := make([]float64, len(sizes))
	for i, size := range sizes {
		costs[i] = math.Log2(float64(size))
	}
	bound, _ := fractionalCover(g.all(), g.Edges, costs) // Any cover gives a bound.
	return bound
}

// coverNumbers remembers the fractional edge cover numbers of a graph's bags.
type coverNumbers struct {
	edges  []Set
	known  map[Set]float64
	failed bool // some value is only an upper bound
}

func newCoverNumbers(g Graph) *coverNumbers {
	return &coverNumbers{edges: g.Edges, known: map[Set]float64{}}
}

func (c *coverNumbers) of(bag Set) float64 {
	if number, ok := c.known[bag]; ok {
		return number
	}
	parts := maximal(c.edges, bag)
	number, optimal := float64(len(parts)), true
	if len(parts) > 2 { // Each of two maximal parts has a vertex of its own.
		number, optimal = fractionalCover(bag, parts, slices.Repeat([]float64{1}, len(parts)))
	}
	c.known[bag], c.failed = number, c.failed || !optimal
	return number
}

// coverable reports whether at most k of the edges cover s. Each step costs one
// of the budget; once that is spent the answer is false.
func coverable(s Set, edges []Set, k int, budget *int) bool {
	if *budget--; s == 0 || k == 0 || *budget < 0 {
		return s == 0
	}
	v := bits.TrailingZeros64(uint64(s))
	return slices.ContainsFunc(edges, func(e Set) bool { return e.Has(v) && coverable(s&^e, edges, k-1, budget) })
}
