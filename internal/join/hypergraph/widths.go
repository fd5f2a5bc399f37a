package hypergraph

import (
	"math"
	"slices"
)

// coverBudget bounds the steps spent on the cover-width.
const coverBudget = 1 << 24

// Width is a width, or an upper bound on it where the graph is too large.
type Width struct {
	Value float64
	Exact bool
}

// least returns the least width over all orders or, past MaxExact vertices, that
// of the greedy order. No order is below floor.
func (g Graph) least(floor float64, cost func(v int, gone Set) float64) Width {
	var (
		greedy float64
		gone   Set
	)
	for _, v := range slices.Backward(g.greedyOrder(g.all(), -1)) {
		greedy = max(greedy, cost(v, gone))
		gone |= 1 << v
	}
	if tight := greedy <= floor+tolerance; tight || g.N > MaxExact {
		return Width{greedy, tight}
	}
	_, best := g.bestOrders(math.Max, cost)
	return Width{min(best, greedy), true}
}

// Treewidth returns the treewidth.
func (g Graph) Treewidth() Width {
	adjacent, floor := g.neighbours(), 0
	if !g.Acyclic() {
		floor = 2
	}
	for _, e := range g.Edges {
		floor = max(floor, e.Len()-1)
	}
	return g.least(float64(floor), func(v int, gone Set) float64 {
		bag, _ := reach(adjacent, v, gone)
		return float64(bag.Len() - 1)
	})
}

// FractionalHypertreeWidth returns the fractional hypertree width.
func (g Graph) FractionalHypertreeWidth() Width {
	adjacent, covers := g.neighbours(), newCoverNumbers(g)
	w := g.least(1, func(v int, gone Set) float64 {
		bag, _ := reach(adjacent, v, gone)
		return covers.of(bag)
	})
	w.Exact = w.Exact && !covers.failed
	return w
}

// OrderWidth returns the greatest fractional edge cover number of an order's bags.
func (g Graph) OrderWidth(order []int) float64 {
	covers, width := newCoverNumbers(g), 0.0
	for _, bag := range g.Bags(order) {
		width = max(width, covers.of(bag))
	}
	return width
}

// CoverWidth returns the paper's cover-width. Its collection for a vertex v
// holds the sets of edges that contain v and are connected through v and the
// vertices eliminated before it; the cost of v is the greatest integral cover
// number of what is left of such a set.
func (g Graph) CoverWidth() Width {
	if g.betaAcyclic() {
		return Width{float64(min(g.N, 1)), true}
	}
	adjacent, budget := g.neighbours(), coverBudget
	edges := slices.Compact(slices.Sorted(slices.Values(g.Edges)))
	known := map[[2]Set]float64{}
	w := g.least(2, func(v int, gone Set) float64 {
		bag, through := reach(adjacent, v, gone)
		key := [2]Set{1 << v, through}
		if _, ok := known[key]; !ok {
			known[key] = float64(worstCover(edges, v, bag, through, &budget))
		}
		return known[key]
	})
	w.Exact = w.Exact && budget >= 0 || w.Value == 2
	return w
}

// worstCover grows each connected set of edges once, from the first of its edges
// that has v. An edge that brings no new vertex could only lower the cover number
// and is left out. When the budget is spent the result is an upper bound.
func worstCover(edges []Set, v int, bag, through Set, budget *int) int {
	var (
		worst  = 1
		chosen []Set
		grow   func(span Set, open []Set)
	)
	grow = func(span Set, open []Set) {
		for *budget > 0 && !coverable(span&bag, chosen, worst, budget) {
			worst++
		}
		joints := span&through | 1<<v
		open = slices.Clone(open)
		for *budget > 0 && worst < bag.Len() {
			i := slices.IndexFunc(open, func(e Set) bool { return e&joints != 0 && e&^span != 0 })
			if i < 0 {
				return
			}
			e := open[i]
			open = slices.Delete(open, i, i+1)
			chosen = append(chosen, e)
			grow(span|e, open)
			chosen = chosen[:len(chosen)-1]
		}
	}
	if grow(0, edges); *budget <= 0 {
		*budget = -1
		return bag.Len()
	}
	return worst
}

// betaAcyclic removes nest points, whose edges form a chain, while there are any.
func (g Graph) betaAcyclic() bool {
	left := g.all()
	isNest := func(v int) bool {
		for _, e := range g.Edges {
			for _, f := range g.Edges {
				if (e & f).Has(v) && e&left&^f != 0 && f&left&^e != 0 {
					return false
				}
			}
		}
		return true
	}
	for before := Set(0); left != before; {
		before = left
		for v := range before.All() {
			if isNest(v) {
				left &^= 1 << v
			}
		}
	}
	return left == 0
}
