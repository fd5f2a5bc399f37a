// Package hypergraph measures the shape of a query and orders its variables.
//
// An order is read from its end as an elimination order. A vertex's bag is the
// vertex with the earlier ones that it reaches directly or through later ones.
// Each width is the least, over all orders, of the greatest cost of a bag.
package hypergraph

import (
	"iter"
	"math/bits"
	"slices"
)

// Set is a set of vertices below 64.
type Set uint64

// SetOf returns the set of the given vertices.
func SetOf(vertices ...int) Set {
	var s Set
	for _, v := range vertices {
		s |= 1 << v
	}
	return s
}

// Has reports whether v is in s.
func (s Set) Has(v int) bool { return s>>v&1 != 0 }

// Len returns the number of vertices.
func (s Set) Len() int { return bits.OnesCount64(uint64(s)) }

// All yields the vertices in increasing order.
func (s Set) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for rest := s; rest != 0 && yield(bits.TrailingZeros64(uint64(rest))); {
			rest &= rest - 1
		}
	}
}

// Graph is a hypergraph on the vertices 0 to N−1, each of which is in an edge.
type Graph struct {
	N     int
	Edges []Set
	// Links tie vertices together like edges but cannot cover them. They are
	// the comparisons and negated atoms.
	Links []Set
}

func (g Graph) all() Set { return 1<<g.N - 1 }

// neighbours returns, for each vertex, those it shares an edge or a link with.
func (g Graph) neighbours() []Set {
	adjacent := make([]Set, g.N)
	for _, e := range slices.Concat(g.Edges, g.Links) {
		for v := range e.All() {
			adjacent[v] |= e
		}
	}
	return adjacent
}

// reach returns v's bag once the vertices gone are eliminated, and those of them
// that v reaches.
func reach(adjacent []Set, v int, gone Set) (bag, through Set) {
	seen := adjacent[v]
	for fresh := seen & gone; fresh != 0; fresh = seen & gone &^ through {
		through |= fresh
		for u := range fresh.All() {
			seen |= adjacent[u]
		}
	}
	return seen &^ gone, through
}

// Bags returns the bag of each vertex under an order, indexed by vertex.
func (g Graph) Bags(order []int) []Set {
	adjacent, bags := g.neighbours(), make([]Set, g.N)
	var gone Set
	for _, v := range slices.Backward(order) {
		bags[v], _ = reach(adjacent, v, gone)
		gone |= 1 << v
	}
	return bags
}

// Reachable returns the vertices that v reaches without passing any of some others, itself included.
func (g Graph) Reachable(v int, barred Set) Set {
	_, through := reach(g.neighbours(), v, g.all()&^barred)
	return through | 1<<v
}

// inEdge reports whether one edge holds all of s.
func (g Graph) inEdge(s Set) bool {
	return slices.ContainsFunc(g.Edges, func(e Set) bool { return s&^e == 0 })
}

// Acyclic reports whether GYO elimination removes every vertex: whether there is
// always one whose bag lies in an edge.
func (g Graph) Acyclic() bool {
	return !slices.ContainsFunc(g.Bags(g.greedyOrder(g.all(), -1)), func(bag Set) bool { return !g.inEdge(bag) })
}

// maximal returns the distinct non-empty parts of the edges within s that no other part contains.
func maximal(edges []Set, s Set) []Set {
	var parts []Set
	for _, e := range edges {
		if e &= s; e != 0 && !slices.ContainsFunc(parts, func(p Set) bool { return e&^p == 0 }) {
			parts = append(slices.DeleteFunc(parts, func(p Set) bool { return p&^e == 0 }), e)
		}
	}
	return parts
}
