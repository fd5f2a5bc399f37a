package treedecomp

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/geosat-solver/geosat/internal/base/budget"
)

// Decomposition is what a search needs to know of a tree decomposition.
type Decomposition struct {
	// Depth says by variable when to branch on it: lower first.
	Depth []int32
	Width int
	// Cost is log2 of the number of assignments to all the bags.
	Cost float64
	// Order is an elimination order of the variables. By variable, Above is the size
	// of the rest of its bag, and Parent the first of those to be eliminated, if any.
	// They are nil unless every clause lies within a bag.
	Order, Above, Parent []int32
	// Gain estimates by variable how much setting it takes off Cost: the share of
	// all assignments that are to bags that hold it.
	Gain []float64

	graph *Graph
	found *elimination
}

const (
	trivialWidth = 3 // is not worth improving on
	fixedTries   = 3 // one for each rule
	maxThreads   = 4 // With more, a share of the budget would not finish a try.
)

// Search tries one heuristic after another and keeps the cheapest result.
type Search struct {
	NoAnnealing bool

	graph  *Graph
	random *rand.Rand
	mu     sync.Mutex // for best and tries
	best   *elimination
	tries  int
}

// NewSearch returns a search that has tried nothing yet.
func NewSearch(g *Graph, seed uint64) *Search {
	return &Search{graph: g, random: rand.New(rand.NewPCG(seed, 1))}
}

// Suggest tries an elimination order, in which variables may be missing or repeat.
// It must come before Improve.
func (s *Search) Suggest(order []int32, work *budget.Budget) {
	stage := make([]int32, len(s.graph.adj))
	for i, v := range order {
		stage[v] = int32(i)
	}
	s.best = s.graph.eliminate(minDegree, stage, s.random, math.Inf(1), work)
}

// Improve tries at least one heuristic and goes on until the budget ends, or
// until a search of the best decomposition would cost less than was spent. It
// reports whether it found a cheaper one. The threads divide the budget.
func (s *Search) Improve(work *budget.Budget, threads int) (improved bool) {
	before, start := s.best, work.Spent()
	for s.tries < fixedTries && s.worthTrying(work, work.Spent()-start) {
		s.try(s.random, work)
	}
	threads = min(threads, maxThreads)
	if threads <= 1 || !s.worthTrying(work, work.Spent()-start) {
		for s.worthTrying(work, work.Spent()-start) {
			s.try(s.random, work)
		}
		return s.best != before
	}
	shares, randoms := make([]*budget.Budget, threads), make([]*rand.Rand, threads)
	for i := range shares {
		shares[i], randoms[i] = budget.New(work.Context(), work.Left()/int64(threads)), rand.New(rand.NewPCG(s.random.Uint64(), 1))
	}
	budget.Together(threads, func(thread int) {
		for share := shares[thread]; s.worthTrying(share, share.Spent()*int64(threads)); {
			s.try(randoms[thread], share)
		}
	})
	for _, share := range shares {
		work.Spend(int(share.Spent()))
	}
	return s.best != before
}

func (s *Search) worthTrying(work *budget.Budget, spent int64) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.best == nil || !work.Over() && s.best.width > trivialWidth && math.Exp2(s.best.cost) > float64(spent)/20
}

// try runs the next heuristic: each greedy rule once, then random ones and annealing.
func (s *Search) try(random *rand.Rand, work *budget.Budget) {
	s.mu.Lock()
	turn, best, bound := s.tries, s.best, math.Inf(1)
	if s.tries++; best != nil {
		bound = best.cost - 0.01
	}
	s.mu.Unlock()

	var e *elimination
	switch ticks := s.annealingTicks(best, work); {
	case turn < fixedTries: // One that is cut short is worthless, so each rule gets a fair first go.
		perVertex := int64(300)
		if rule(turn) == minDegree {
			perVertex = 4000
		}
		allowed := budget.New(work.Context(), 4*work.Left()+perVertex*int64(len(s.graph.adj)))
		e = s.graph.eliminate(rule(turn), nil, random, bound, allowed)
		work.Spend(int(allowed.Spent()))
	case ticks > 0:
		e = s.graph.anneal(best, ticks, random, bound, work)
	default:
		e = s.graph.eliminate(minFill+rule(random.IntN(2)), nil, random, bound, work)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if e != nil && (s.best == nil || e.cost < s.best.cost) {
		s.best = e
	}
}

// annealingTicks returns the budget for annealing the best so far, or 0 for a greedy try.
// One long cooling gains more than several short ones.
func (s *Search) annealingTicks(best *elimination, work *budget.Budget) int64 {
	if best == nil || s.NoAnnealing || !best.anneals() {
		return 0
	}
	ticks := int64(min(float64(work.Left()), math.Exp2(best.cost)))
	if ticks < ticksPerLiteral*int64(s.graph.literals) || 3*work.Spent() < work.Left()/2 {
		return 0
	}
	return ticks
}

// Best returns the cheapest decomposition so far. Improve must have run. The cost
// is about that of the try that found it, however large its last bag.
func (s *Search) Best() *Decomposition {
	e := s.best
	parent := e.parents()
	d := &Decomposition{Depth: e.tree(parent).depths()[:s.graph.vars+1], Width: e.width, Cost: e.cost, graph: s.graph, found: e}
	d.Gain = e.gains()[:s.graph.vars+1]
	if len(e.hubs) > 0 || len(e.above) > s.graph.vars+1 {
		return d
	}
	d.Order = slices.DeleteFunc(slices.Clone(e.order), func(v int32) bool { return v == 0 })
	d.Above, d.Parent = make([]int32, len(e.above)), parent
	for v, above := range e.above {
		d.Above[v] = int32(len(above))
	}
	return d
}
