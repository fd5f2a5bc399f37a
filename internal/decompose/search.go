package decompose

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/geosat-solver/geosat/internal/budget"
)

// Decomposition is what a search needs to know of a tree decomposition.
type Decomposition struct {
	// Depth says by variable when to branch on it: lower first.
	Depth []int32
	Width int
	// Cost is log2 of the number of assignments to all the bags.
	Cost float64
	// Order is an elimination order of the variables, and Above holds by variable
	// the rest of its bag, from the last eliminated to the first. They are nil
	// unless every clause lies within a bag.
	Order []int32
	Above [][]int32
	// Gain estimates by variable how much setting it takes off Cost: the share of
	// all assignments that are to bags that hold it.
	Gain []float64
}

// trivialWidth is not worth improving on.
const trivialWidth = 3

// Search tries one heuristic after another and keeps the cheapest result.
type Search struct {
	graph  *Graph
	random *rand.Rand
	best   *elimination
	tries  int
	// Separators allows nested dissection besides the greedy rules.
	Separators bool
}

// NewSearch returns a search that has tried nothing yet.
func NewSearch(g *Graph, seed uint64) *Search {
	return &Search{graph: g, random: rand.New(rand.NewPCG(seed, 1)), Separators: true}
}

// Improve tries at least one heuristic and goes on until the budget ends, or
// until a search of the best decomposition would cost less than was spent. It
// reports whether it found a cheaper one.
func (s *Search) Improve(work *budget.Budget) (improved bool) {
	start := work.Spent()
	for s.best == nil || !work.Over() && s.best.width > trivialWidth && math.Exp2(s.best.cost) > float64(work.Spent()-start)/20 {
		bound := math.Inf(1)
		if s.best != nil {
			bound = s.best.cost - 0.01
		}
		var stage []int32
		r := rule(s.tries % 3)
		if s.tries >= 3 {
			r = minFill + rule(s.random.IntN(2))
		}
		if s.tries >= 3 && s.Separators && s.tries%3 != 2 {
			stage = s.graph.dissect(s.random, work)
		}
		allowed := work
		if s.tries++; s.tries <= 3 { // One that is cut short is worthless, so each rule gets a fair first go.
			perVertex := int64(300)
			if r == minDegree {
				perVertex = 4000
			}
			allowed = budget.New(work.Context(), 4*work.Left()+perVertex*int64(len(s.graph.adj)))
		}
		e := s.graph.eliminate(r, stage, s.random, bound, allowed)
		if allowed != work {
			work.Spend(int(allowed.Spent()))
		}
		if e != nil {
			s.best, improved = e, true
		}
	}
	return improved
}

// Best returns the cheapest decomposition so far. Improve must have run.
func (s *Search) Best() *Decomposition {
	e := s.best
	d := &Decomposition{Depth: e.tree().depths()[:s.graph.vars+1], Width: e.width, Cost: e.cost}
	d.Gain = e.gains()[:s.graph.vars+1]
	if len(e.hubs) > 0 || len(e.above) > s.graph.vars+1 {
		return d
	}
	position := make([]int, len(e.above))
	for i, v := range e.order {
		position[v] = i
	}
	d.Order, d.Above = slices.DeleteFunc(slices.Clone(e.order), func(v int32) bool { return v == 0 }), make([][]int32, len(e.above))
	for v, above := range e.above {
		d.Above[v] = slices.SortedFunc(slices.Values(above), func(a, b int32) int { return position[b] - position[a] })
	}
	return d
}
