package decompose

import (
	"math"
	"math/rand/v2"

	"github.com/geosat-solver/geosat/internal/budget"
	"github.com/geosat-solver/geosat/internal/tune"
)

// Decomposition is what a search needs to know of a tree decomposition.
type Decomposition struct {
	// Depth says by variable when to branch on it: lower first.
	Depth []int32
	Width int
	// Cost is log2 of the number of assignments to all the bags.
	Cost float64
}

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
	for s.best == nil || !work.Over() && math.Exp2(s.best.cost) > float64(work.Spent()-start)/20 {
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
		s.tries++
		if e := s.graph.eliminate(r, stage, s.random, bound, work); e != nil {
			s.best, improved = e, true
			tune.Log("  td try %d rule %d nd %v width %d cost %.1f", s.tries, r, stage != nil, e.width, e.cost)
		}
	}
	return improved
}

// Best returns the cheapest decomposition so far. Improve must have run.
func (s *Search) Best() *Decomposition {
	return &Decomposition{Depth: s.best.tree().depths()[:s.graph.vars+1], Width: s.best.width, Cost: s.best.cost}
}
