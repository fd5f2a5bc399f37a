package hypergraph

import (
	"math"
	"slices"
)

// MaxExact is the most vertices for which every order is considered.
const MaxExact = 12

// Among orders of least width, these costs of a bag choose, and then its width.
const (
	productCost    = 1e4 // the vertex shares no edge with the rest of its bag
	projectionCost = 1e2 // a vertex of the head follows one that is not
)

// Order returns an order of least fractional hypertree width, which for an
// acyclic graph is a reverse GYO order. Past MaxExact vertices, that of a cyclic
// graph is greedy. Ties go to the vertices' own order.
func (g Graph) Order(head Set) []int {
	if g.N > MaxExact {
		return g.greedyOrder(head)
	}
	adjacent, covers := g.neighbours(), newCoverNumbers(g)
	width, bagWidth := 1.0, covers.of
	if g.Acyclic() {
		bagWidth = func(bag Set) float64 {
			if g.inEdge(bag) {
				return 1
			}
			return math.Inf(1)
		}
	} else {
		_, width = g.bestOrder(math.Max, func(v int, gone Set) float64 {
			bag, _ := reach(adjacent, v, gone)
			return covers.of(bag)
		})
	}
	order, _ := g.bestOrder(func(a, b float64) float64 { return a + b }, func(v int, gone Set) float64 {
		bag, _ := reach(adjacent, v, gone)
		if w := bagWidth(bag); w <= width+tolerance {
			return w + g.penalty(v, bag, head)
		}
		return math.Inf(1)
	})
	return order
}

func (g Graph) penalty(v int, bag, head Set) (cost float64) {
	rest := bag &^ (1 << v)
	if rest != 0 && !slices.ContainsFunc(g.Edges, func(e Set) bool { return e.Has(v) && e&rest != 0 }) {
		cost += productCost
	}
	if head.Has(v) && rest&^head != 0 {
		cost += projectionCost
	}
	return cost
}

// bestOrder minimises the combined cost of eliminating each vertex, by dynamic
// programming over the sets of vertices gone.
func (g Graph) bestOrder(combine func(a, b float64) float64, cost func(v int, gone Set) float64) ([]int, float64) {
	best, first := make([]float64, 1<<g.N), make([]int, 1<<g.N)
	for s := Set(1); s <= g.all(); s++ {
		best[s] = math.Inf(1)
		for v := range s.All() {
			gone := s &^ (1 << v)
			if best[gone] >= best[s] {
				continue
			}
			if total := combine(best[gone], cost(v, gone)); total < best[s]-tolerance {
				best[s], first[s] = total, v
			}
		}
	}
	order := make([]int, 0, g.N)
	for s := g.all(); len(order) < g.N; s &^= 1 << first[s] {
		order = append(order, first[s])
	}
	return order, best[g.all()]
}

// greedyOrder eliminates a vertex whose bag lies in an edge while there is one,
// as GYO does, and otherwise one with a smallest bag.
func (g Graph) greedyOrder(head Set) []int {
	adjacent, order := g.neighbours(), make([]int, g.N)
	var gone Set
	for i := range slices.Backward(order) {
		least := math.Inf(1)
		for v := range (g.all() &^ gone).All() {
			bag, _ := reach(adjacent, v, gone)
			cost := g.penalty(v, bag, head)
			if !g.inEdge(bag) {
				cost += 2 * productCost * float64(bag.Len())
			}
			if cost <= least {
				least, order[i] = cost, v
			}
		}
		gone |= 1 << order[i]
	}
	return order
}
