// Package enumerate lists models as disjoint cubes, with propagation and clause
// learning but no blocking clauses, so memory does not grow with their number.
//
// It walks a decision tree over the shown variables. The first branch of a
// decision follows the kernel's model, and the second is entered only if the
// kernel can repair the model for it, so every leaf is a cube of models.
package enumerate

import (
	"context"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/sat"
)

// Options adjusts a listing.
type Options struct {
	NoRepair bool // find each model afresh
	NoCubes  bool // branch also on variables whose clauses are all satisfied
	Memory   int64
	// Progress is called now and then, and at the end.
	Progress func(Stats)
}

// Stats counts what a listing did.
type Stats struct{ Decisions, Conflicts int64 }

// window is how many open variables compete for each decision. Looking at all
// would make a descent quadratic.
const window = 1024

type lister struct {
	opts    Options
	solver  *sat.Solver
	clauses *cnf.Rows
	occurs  [][]int32 // by variable
	// open holds the shown variables. Those before a decision's settled are set or
	// free there; the order of the rest does not matter.
	open      []sat.Var
	decisions []decision
	stats     Stats
}

type decision struct {
	second  sat.Lit // 0 once it has been tried
	settled int
}

// Cubes yields disjoint cubes that together hold the models over the shown
// variables, until yield returns false. A cube is given as the state of each
// literal, valid during the call; a shown variable left unset is free.
func Cubes(ctx context.Context, p *problem.Problem, opts Options, yield func(values []sat.Value) bool) error {
	e := newLister(p, opts, budget.New(ctx, budget.Unlimited))
	defer e.report()
	for cubes := 1; ctx.Err() == nil && e.next() == sat.Sat; cubes++ {
		if !yield(e.solver.Values()) {
			return nil
		}
		if cubes%64 == 0 {
			e.report()
		}
	}
	return context.Cause(ctx)
}

func newLister(p *problem.Problem, opts Options, work *budget.Budget) *lister {
	s := sat.New(p.Vars+1, work)
	s.NoRepair, s.MaxLearned = opts.NoRepair, int(min(max(opts.Memory/32, 200), 1<<21))
	sat.AddRows(&p.Clauses, s.Add)
	sat.AddRows(&p.Implied, s.AddImplied)
	e := &lister{opts: opts, solver: s, clauses: &p.Clauses, occurs: make([][]int32, p.Vars+1)}
	for c := range p.Clauses.Len() {
		for _, l := range p.Clauses.At(c) {
			e.occurs[l.Var()] = append(e.occurs[l.Var()], int32(c))
		}
	}
	for v := 1; v <= p.Vars; v++ {
		if p.Shown(v) {
			e.open = append(e.open, sat.Var(v))
		}
	}
	// Busy variables first leaves more of the others free.
	slices.SortStableFunc(e.open, func(a, b sat.Var) int { return len(e.occurs[b]) - len(e.occurs[a]) })
	return e
}

// next puts the next cube on the trail. Unsat means that there is none; after
// Unknown it can be called again with more budget.
func (e *lister) next() (result sat.Result) {
	if e.solver.HasModel() {
		result = e.advance()
	} else {
		result = e.solver.Solve()
	}
	if result == sat.Sat {
		e.descend()
	}
	return result
}

func (e *lister) report() {
	if e.stats.Conflicts = e.solver.Stats.Conflicts; e.opts.Progress != nil {
		e.opts.Progress(e.stats)
	}
}

// descend follows the model until each shown variable is set or free.
func (e *lister) descend() {
	s, settled := e.solver, 0
	if n := len(e.decisions); n > 0 {
		settled = e.decisions[n-1].settled
	}
	for {
		var v sat.Var
		if v, settled = e.choose(settled); v == 0 {
			return
		}
		l := sat.Pos(v)
		if !s.Model()[l] {
			l = l.Not()
		}
		e.stats.Decisions++
		e.decisions = append(e.decisions, decision{l.Not(), settled})
		s.Assume(l) // The model shows that there is no conflict.
	}
}

// choose returns the most active variable that is neither set nor free, or 0,
// and how many variables are then settled.
func (e *lister) choose(settled int) (sat.Var, int) {
	value, open := e.solver.Values(), e.open
	activity, unit := e.solver.Activity()
	for settled < len(open) {
		best, bestScore := -1, float32(-1)
		for i := settled; i < len(open) && i < settled+window; i++ {
			v := open[i]
			if value[sat.Pos(v)] != sat.Unset {
				if best == settled {
					best = i
				}
				open[i], open[settled] = open[settled], v
				settled++
				continue
			}
			if activity[v] > bestScore {
				best, bestScore = i, activity[v]
			}
			if unit == 1 { // No conflict yet, so nothing to compare.
				break
			}
		}
		e.solver.Work.Spend(min(len(open)-settled, window) / 4)
		if best < 0 {
			break
		}
		v := open[best]
		open[best], open[settled] = open[settled], v
		if settled++; e.opts.NoCubes || !e.free(v) {
			return v, settled
		}
	}
	return 0, settled
}

// free reports that the trail satisfies every clause of v.
func (e *lister) free(v sat.Var) bool {
	value := e.solver.Values()
	for _, c := range e.occurs[v] {
		if !slices.ContainsFunc(e.clauses.At(int(c)), func(l cnf.Lit) bool { return value[sat.FromDIMACS(l)] == sat.True }) {
			return false
		}
	}
	return true
}

// advance moves to the deepest second branch that has a model, if there is one.
func (e *lister) advance() sat.Result {
	s := e.solver
	for level := len(e.decisions) - 1; level >= 0; level-- {
		d := &e.decisions[level]
		if e.decisions = e.decisions[:level+1]; d.second == 0 {
			continue
		}
		s.Backtrack(level)
		result := sat.Unsat
		if agreed := len(s.Trail()); s.Assume(d.second) {
			result = s.Extend(agreed, nil)
		}
		if result != sat.Unknown {
			d.second = 0
		}
		if result != sat.Unsat {
			return result
		}
	}
	return sat.Unsat
}
