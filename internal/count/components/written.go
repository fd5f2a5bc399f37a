package components

import (
	"cmp"
	"context"

	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/technique"
	"github.com/geosat-solver/geosat/internal/count/method"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/treedecomp"
)

// Sweep is a second search, of a projected problem as it was written. An encoder's helper
// variables, such as those of a cardinality constraint, sum up the inputs so far, so in
// the order in which it takes the inputs few states arise. A decomposition does not see
// this, since the helpers are many, and simplifying blurs it.
var Sweep = method.Kind{Switch: technique.New("written-order"), Phase: "searching", Guide: method.Probing, Eighths: 1, AsWritten: true, Start: startSweep}

const (
	maxSwept = 100_000 // literals, past which a decision costs too much without simplification
	leeway   = 200     // decisions before the first hits are due
	pieces   = 16      // of a run, after each of which it is judged
)

type sweep struct {
	*Counter
	runs     int
	hopeless bool
}

func startSweep(ctx context.Context, job method.Job) method.Method {
	if job.Problem.Hidden == nil || job.Problem.Clauses.Literals() > maxSwept {
		return nil
	}
	job.Threads = 1
	s := &sweep{Counter: New(job)}
	s.Follow(&treedecomp.Decomposition{Depth: sweepOrder(ctx, job.Problem)})
	return struct{ method.Method }{s} // It is no lead.
}

func (s *sweep) Outlook() method.Outlook { return method.Outlook{Hopeless: s.hopeless} }

// Run goes by the cache, which in a fitting order has about every second branch.
func (s *sweep) Run(ctx context.Context, ticks int64) (answer *method.Answer, spent int64) {
	s.Begin(ctx, nil, func() {})
	promising := true
	for ; answer == nil && promising && spent < ticks && ctx.Err() == nil; spent += ticks/pieces + 1 {
		answer, _ = s.Counter.Run(ctx, ticks/pieces+1)
		if seen := s.Counter.Outlook(); seen.Steps == 0 { // It has the second run to find a first model.
			promising = s.runs == 1
		} else {
			s.hopeless = 2*seen.Reuse+leeway < seen.Steps
			promising = !s.hopeless && 8*seen.Reuse > seen.Steps
		}
	}
	s.hopeless = s.hopeless || !promising && s.runs > 0
	s.runs++
	return s.End(), spent
}

// sweepOrder ranks the shown variables so that each is the nearest one left to the one
// before, by way of hidden variables. That follows a chain of adders from one end, and
// goes through a tree of them depth first, however the variables are numbered.
func sweepOrder(ctx context.Context, p *problem.Problem) (ranks []int32) {
	w := &walker{problem: p, occurs: p.Occurrences(), paths: make([]float64, p.Vars+1), read: make([]bool, p.Clauses.Len())}
	ranks = make([]int32, p.Vars+1)
	rank, work := int32(0), budget.New(ctx, 50*int64(p.Clauses.Literals()))
	for start := 1; start <= p.Vars; start++ {
		for p.Shown(start) && ranks[start] == 0 {
			v := cmp.Or(w.find(start, ranks, false, work), start)
			for ; v != 0; v = w.find(v, ranks, true, work) {
				rank++
				ranks[v] = rank
			}
		}
	}
	return ranks
}

// walker goes breadth first from a shown variable, through hidden ones only.
type walker struct {
	problem *problem.Problem
	occurs  [][]int32 // by variable
	paths   []float64 // by variable: about how many shortest ways lead there; 0 between walks
	read    []bool    // by clause; false between walks
}

// find returns the nearest or the farthest shown variable without a rank, or 0. Of equally
// near ones it takes that with the most ways to it, and of equally far ones the fewest.
func (w *walker) find(from int, ranks []int32, nearest bool, work *budget.Budget) (found int) {
	reached, read := []int{from}, []int32(nil)
	w.paths[from] = 1
	for begin := 0; begin < len(reached) && (!nearest || found == 0) && !work.Over(); {
		level, best := reached[begin:], 0
		begin = len(reached)
		for _, v := range level {
			if v != from && w.problem.Shown(v) {
				continue
			}
			for _, c := range w.occurs[v] {
				if work.Spend(1); w.read[c] {
					continue
				}
				w.read[c], read = true, append(read, c)
				for _, l := range w.problem.Clauses.At(int(c)) {
					if w.paths[l.Var()] == 0 {
						reached = append(reached, l.Var())
					}
					w.paths[l.Var()]++
				}
			}
		}
		for _, v := range reached[begin:] {
			if w.problem.Shown(v) && ranks[v] == 0 && (best == 0 || (w.paths[v] > w.paths[best]) == nearest) {
				best = v
			}
		}
		found = cmp.Or(best, found)
	}
	for _, v := range reached {
		w.paths[v] = 0
	}
	for _, c := range read {
		w.read[c] = false
	}
	return found
}
