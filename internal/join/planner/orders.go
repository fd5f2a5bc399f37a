package planner

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/geosat-solver/geosat/internal/join/hypergraph"
)

// narrowOrders returns the orders of least width, that of the query's shape first.
// For Tetris, ties go by the variables' names, so that its boxes do not depend on the
// order of the atoms. Otherwise the variables go as they appear, which sorts the rows
// as people expect.
func (r Request) narrowOrders(head hypergraph.Set) [][]int {
	g, vars := r.Join.Graph(), slices.Collect(r.Join.All().All())
	if r.Engine == Tetris {
		slices.SortFunc(vars, func(u, v int) int { return strings.Compare(r.Names[u], r.Names[v]) })
	}
	renumber := func(s hypergraph.Set) (ranks hypergraph.Set) {
		for v := range s.All() {
			ranks |= 1 << slices.Index(vars, v)
		}
		return ranks
	}
	for _, sets := range [][]hypergraph.Set{g.Edges, g.Links} {
		for i, s := range sets {
			sets[i] = renumber(s)
		}
	}
	orders := g.Orders(renumber(head))
	for _, order := range orders {
		for i, rank := range order {
			order[i] = vars[rank]
		}
	}
	return orders
}

// admitted returns the admitted order that is nearest to another, or nil if there is none.
// Taking a variable only shrinks the subtrees of the rest, so no choice needs undoing.
func (r Request) admitted(like []int) (order []int) {
	g, placed := r.Join.Graph(), hypergraph.Set(0)
	for len(order) < len(like) {
		next := -1
		for _, v := range like {
			if !placed.Has(v) && r.Admits(v, g.Reachable(v, placed)) && (next < 0 || joins(g, v, placed) && !joins(g, next, placed)) {
				next = v
			}
		}
		if next < 0 {
			return nil
		}
		order, placed = append(order, next), placed|1<<next
	}
	return order
}

// joins reports a variable that shares an atom with one of some others, and so makes no cross product.
func joins(g hypergraph.Graph, v int, others hypergraph.Set) bool {
	return slices.ContainsFunc(g.Edges, func(e hypergraph.Set) bool { return e.Has(v) && e&others != 0 })
}

// admits reports whether the request has a rule for subtrees, and a forest keeps it.
func (r Request) admits(f *hypergraph.Forest) bool {
	return r.Admits != nil && !slices.ContainsFunc(f.Preorder(f.Roots), func(v int) bool {
		return !r.Admits(v, hypergraph.SetOf(f.Preorder([]int{v})...))
	})
}

// moves yields each order that comes of moving one variable, early places first.
func moves(order []int, yield func([]int) bool) {
	for to := range order {
		for from, v := range order {
			if from != to && from+1 != to && !yield(slices.Insert(slices.Delete(slices.Clone(order), from, from+1), to, v)) {
				return
			}
		}
	}
}

// estimated is an order with the cost of a run in it.
type estimated struct {
	order []int
	cost  float64
}

// search looks for a cheaper order among all, with cross products and whatever their width.
type search struct {
	Request
	*sampler
	ctx    context.Context
	graph  hypergraph.Graph
	budget float64
	best   estimated
	tried  map[string]bool // the forests, by their parents
}

// newSearch estimates a first order.
func (c *chooser) newSearch(ctx context.Context, first []int, budget float64) *search {
	n := float64(len(first))
	steps := min(n*math.Pow(2, n-1), 6*n*n)
	rows := min(max(budget/steps/(rowCost+probesPerRow*probeCost), leastRows), mostRows)
	s := &search{
		Request: c.Request, sampler: newSampler(c.indexes, int(rows)), ctx: ctx, graph: c.Join.Graph(),
		budget: budget, best: estimated{first, math.Inf(1)}, tried: map[string]bool{},
	}
	s.try(first)
	s.spent = 0
	return s
}

// exhausted also ends a search that has cost a good part of what it could still win.
func (s *search) exhausted() bool {
	return s.spent > min(s.budget, max(s.best.cost/4, leastSearch)) || s.ctx.Err() != nil
}

// affordable returns what may go into building indexes to sample them. It must not be
// what could be won, unless it is little and no database would be blamed for lacking them.
func (s *search) affordable() float64 {
	if inMemory(s.Join) {
		return max(s.best.cost, firstSearch) / 2
	}
	return s.best.cost / 2
}

// try takes an order for the best if it is clearly cheaper.
func (s *search) try(order []int) (better bool) {
	s.spent += layoutCost * float64(len(order))
	f, parents := s.graph.Forest(order, s.Join.Head), make([]byte, len(order))
	for v, above := range f.Ancestors {
		if len(above) > 0 {
			parents[v] = byte(1 + above[len(above)-1])
		}
	}
	if s.tried[string(parents)] || s.Admits != nil && !s.admits(f) {
		return false
	}
	s.tried[string(parents)] = true
	if s.lacking(order) > s.affordable() {
		return false
	}
	s.require(order)
	const clearly = 0.95
	cost := s.costOf(f, order, s.Fold, clearly*s.best.cost)
	if better = cost < clearly*s.best.cost; better {
		s.best = estimated{order, cost}
	}
	return better
}

// improve tries some orders, the greedy ones, and what lies near the best.
func (s *search) improve(orders [][]int) {
	start := s.best.order
	s.tryGreedy(nil)
	for _, order := range orders {
		if !s.exhausted() {
			s.try(order)
		}
	}
	s.climb()
	for _, v := range start {
		if s.tryGreedy([]int{v}) {
			s.climb()
		}
	}
}

// tryGreedy goes on from a beginning with whichever variable leaves the fewest ways.
func (s *search) tryGreedy(order []int) bool {
	like := s.best.order
	for placed := hypergraph.SetOf(order...); len(order) < len(like); {
		s.allowance = s.affordable() / 2
		from, next, fewest := s.of(placed, like), -1, math.Inf(1)
		for _, v := range like {
			if from == nil || placed.Has(v) || s.exhausted() || s.Admits != nil && !s.Admits(v, s.graph.Reachable(v, placed)) {
				continue
			}
			st := s.step(from, v, slices.Concat(order, without(like, placed)))
			if st != nil && (st.kept < fewest || st.kept == fewest && joins(s.graph, v, placed) && !joins(s.graph, next, placed)) {
				next, fewest = v, st.kept
			}
		}
		if s.allowance = 0; next < 0 {
			return false
		}
		order, placed = append(order, next), placed|1<<next
	}
	return s.try(order)
}

func without(order []int, vars hypergraph.Set) []int {
	return slices.DeleteFunc(slices.Clone(order), vars.Has)
}

// climb moves one variable at a time for as long as that helps.
func (s *search) climb() {
	for again := true; again; {
		again = false
		moves(s.best.order, func(order []int) bool {
			again = !s.exhausted() && s.try(order)
			return !again && !s.exhausted()
		})
	}
}
