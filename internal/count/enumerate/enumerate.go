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
	open  []sat.Var
	stats Stats
}

// Cubes yields disjoint cubes that together hold the models over the shown
// variables, until yield returns false. A cube is given as the state of each
// literal, valid during the call; a shown variable left unset is free.
func Cubes(ctx context.Context, p *problem.Problem, opts Options, yield func(values []sat.Value) bool) error {
	e := newLister(p, opts, budget.New(ctx, budget.Unlimited))
	defer e.report()
	cubes, wanted := 0, true
	var list func(settled int)
	list = func(settled int) {
		v, settled := e.choose(settled)
		if v == 0 {
			if cubes++; cubes%64 == 0 {
				e.report()
			}
			wanted = yield(e.solver.Values())
			return
		}
		e.stats.Decisions++
		level := e.solver.Level()
		for _, l := range e.sides(v) {
			if wanted && ctx.Err() == nil && e.enter(l) == sat.Sat {
				list(settled)
			}
			e.solver.Backtrack(level)
		}
	}
	if ctx.Err() == nil && e.solver.Solve() == sat.Sat {
		list(0)
	}
	if !wanted {
		return nil
	}
	return context.Cause(ctx)
}

func newLister(p *problem.Problem, opts Options, work *budget.Budget) *lister {
	s := sat.New(p.Vars+1, work)
	s.NoRepair, s.MaxLearned = opts.NoRepair, int(min(max(opts.Memory/32, 200), 1<<21))
	sat.AddRows(&p.Clauses, s.Add)
	sat.AddRows(&p.Implied, s.AddImplied)
	e := &lister{opts: opts, solver: s, clauses: &p.Clauses, occurs: p.Occurrences()}
	for v := 1; v <= p.Vars; v++ {
		if p.Shown(v) {
			e.open = append(e.open, sat.Var(v))
		}
	}
	// Busy variables first leaves more of the others free.
	slices.SortStableFunc(e.open, func(a, b sat.Var) int { return len(e.occurs[b]) - len(e.occurs[a]) })
	return e
}

func (e *lister) report() {
	if e.stats.Conflicts = e.solver.Stats.Conflicts; e.opts.Progress != nil {
		e.opts.Progress(e.stats)
	}
}

// sides returns a variable's literals, the model's first.
func (e *lister) sides(v sat.Var) [2]sat.Lit {
	l := sat.Pos(v)
	if !e.solver.Model()[l] {
		l = l.Not()
	}
	return [2]sat.Lit{l, l.Not()}
}

// enter opens a level with a literal, and looks for a model that has it.
func (e *lister) enter(l sat.Lit) sat.Result {
	switch agreed := len(e.solver.Trail()); {
	case !e.solver.Assume(l):
		return sat.Unsat
	case e.solver.Model()[l]:
		return sat.Sat
	default:
		return e.solver.Extend(agreed, nil)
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
