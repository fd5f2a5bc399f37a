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
func (g Graph) Order(head Set) []int { return g.Orders(head)[0] }

// Orders returns that order, and then the best one from each other first vertex
// that is as narrow, has no more cross products, and drops a vertex of the head no
// sooner. A head of one vertex may come anywhere, as its values are few.
func (g Graph) Orders(head Set) [][]int {
	var from func(first int) []int
	if g.N > MaxExact {
		from = func(first int) []int { return g.greedyOrder(head, first) }
	} else {
		from = g.narrowOrders(head)
	}
	orders := [][]int{from(-1)}
	if head.Len() == 1 {
		head = 0
	}
	widest, penalty := g.measure(orders[0], head)
	for v := range g.N {
		if order := from(v); v != orders[0][0] && order != nil {
			if w, p := g.measure(order, head); w <= widest && p <= penalty {
				orders = append(orders, order)
			}
		}
	}
	return orders
}

// measure returns an order's penalties and, where it is greedy, the size of its
// largest bag that is in no edge.
func (g Graph) measure(order []int, head Set) (widest int, penalty float64) {
	for v, bag := range g.Bags(order) {
		if penalty += g.penalty(v, bag, head); g.N > MaxExact && !g.inEdge(bag) {
			widest = max(widest, bag.Len())
		}
	}
	return widest, penalty
}

// narrowOrders returns a function from a first vertex, or -1 for any, to the best
// order of least width that begins so, or nil.
func (g Graph) narrowOrders(head Set) func(first int) []int {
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
		_, width = g.bestOrders(math.Max, func(v int, gone Set) float64 {
			bag, _ := reach(adjacent, v, gone)
			return covers.of(bag)
		})
	}
	from, _ := g.bestOrders(func(a, b float64) float64 { return a + b }, func(v int, gone Set) float64 {
		bag, _ := reach(adjacent, v, gone)
		if w := bagWidth(bag); w <= width+tolerance {
			return w + g.penalty(v, bag, head)
		}
		return math.Inf(1)
	})
	return from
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

// bestOrders minimises the combined cost of eliminating each vertex, by dynamic
// programming over the sets of vertices gone. It returns the least cost, and the
// best order from a first vertex, which is nil if its cost is infinite.
func (g Graph) bestOrders(combine func(a, b float64) float64, cost func(v int, gone Set) float64) (func(first int) []int, float64) {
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
	return func(v int) []int {
		order, s := make([]int, 0, g.N), g.all()
		if v >= 0 {
			if order, s = append(order, v), s&^(1<<v); math.IsInf(combine(best[s], cost(v, s)), 1) {
				return nil
			}
		}
		for ; len(order) < g.N; s &^= 1 << first[s] {
			order = append(order, first[s])
		}
		return order
	}, best[g.all()]
}

// greedyOrder eliminates a vertex whose bag lies in an edge while there is one,
// as GYO does, and otherwise one with a smallest bag. It spares first, unless that
// is -1, to the end.
func (g Graph) greedyOrder(head Set, first int) []int {
	adjacent, order := g.neighbours(), make([]int, g.N)
	var gone Set
	for i := range slices.Backward(order) {
		least := math.Inf(1)
		for v := range (g.all() &^ gone).All() {
			if v == first && i > 0 {
				continue
			}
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
