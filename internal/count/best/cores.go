package best

import (
	"context"
	"maps"
	"math"
	"math/big"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/wide"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/sat"
)

// Cores is a search for the best models that can be stopped and taken up again.
//
// It wishes for the better literal of each variable. A core is a set of wishes that no
// model grants together, so the least of their penalties is lost in any case. The rest
// stays with each wish, and the new wish that just one of them fails takes over what
// was lost. A model that grants all the wishes that are left is the best (Morgado, Dodaro
// and Marques-Silva, CP 2014). The dearest wishes come first, which gives good models early.
type Cores struct {
	// Found has the models so far, the best first. Only the last may be unproved.
	Found []Found

	objective Objective
	solver    *sat.Solver
	vars, top int
	shown     []int
	worth     *big.Int // of the unproved model

	wishes  []*wish
	byLit   map[sat.Lit]*wish
	waiting []func() // new wishes, which wait until the present ones have a model
	floor   float64  // the least size of a wish that is asked for
}

// wish is a literal with the penalty for a model that lacks it.
type wish struct {
	lit     sat.Lit
	penalty *big.Rat // a difference, or a quotient, of worths
	size    float64  // the penalty, or its logarithm, roughly
	spent   bool     // no penalty is left
	// A wish that came of a core is that fewer than so many of its wishes fail.
	failures *tally
	fewer    int
}

// NewCores prepares to find the top models that differ in the shown variables.
func NewCores(p *problem.Problem, shown []int, o Objective, top int) *Cores {
	c := &Cores{objective: o, vars: p.Vars, top: top, shown: shown, byLit: map[sat.Lit]*wish{}, floor: math.Inf(1)}
	c.solver = sat.New(p.Vars+1, budget.New(context.Background(), budget.Unlimited))
	c.solver.NoRepair = true
	sat.AddRows(&p.Clauses, c.solver.Add)
	for _, v := range slices.Sorted(maps.Keys(o.Worths)) {
		w, l := o.Worths[v], sat.Pos(sat.Var(v))
		if better(w[0], w[1]) {
			w, l = problem.Weight{w[1], w[0]}, l.Not()
		}
		switch {
		case w[1] == nil:
			c.solver.Add(nil)
		case w[0] == nil:
			c.solver.Add([]sat.Lit{l})
		default:
			c.charge(c.wish(l), c.less(new(big.Rat).SetInt(w[1]), new(big.Rat).SetInt(w[0])))
		}
	}
	return c
}

func (c *Cores) less(a, b *big.Rat) *big.Rat {
	if c.objective.Adds {
		return new(big.Rat).Sub(a, b)
	}
	return new(big.Rat).Quo(a, b)
}

func (c *Cores) wish(l sat.Lit) *wish {
	if c.byLit[l] == nil {
		c.byLit[l] = &wish{lit: l, penalty: new(big.Rat).SetInt(c.objective.Neutral())}
		c.wishes = append(c.wishes, c.byLit[l])
	}
	return c.byLit[l]
}

// charge adds to a wish's penalty.
func (c *Cores) charge(w *wish, more *big.Rat) {
	if c.objective.Adds {
		c.set(w, new(big.Rat).Add(w.penalty, more))
	} else {
		c.set(w, new(big.Rat).Mul(w.penalty, more))
	}
}

func (c *Cores) set(w *wish, penalty *big.Rat) {
	c.solver.Work.Spend(100 + penalty.Num().BitLen())
	w.penalty, w.spent = penalty, penalty.IsInt() && penalty.Num().Cmp(c.objective.Neutral()) == 0
	if rough := wide.FromRat(penalty); c.objective.Adds {
		w.size = min(rough.Float64(), math.MaxFloat64)
	} else {
		w.size = rough.Log10()
	}
}

// Run goes on for about so many ticks, and reports whether Found is complete. It calls
// improved after each change to that.
func (c *Cores) Run(ctx context.Context, ticks int64, improved func()) (done bool) {
	for c.solver.Work = budget.New(ctx, ticks); len(c.Found) < c.top || c.worth != nil; {
		var asked []sat.Lit
		dearestLeft := math.Inf(-1)
		for _, w := range c.wishes {
			if !w.spent && w.size >= c.floor {
				asked = append(asked, w.lit)
			} else if !w.spent {
				dearestLeft = max(dearestLeft, w.size)
			}
		}
		if c.solver.Work.Spend(len(c.wishes)); c.solver.Work.Over() {
			return false
		}
		switch result, core := c.solver.SolveAssuming(asked); {
		case result == sat.Unknown:
			return false
		case result == sat.Unsat && len(core) == 0:
			return true
		case result == sat.Unsat:
			c.relax(c.shrink(core))
			continue
		}
		if c.take(len(c.waiting) == 0 && math.IsInf(dearestLeft, -1)) {
			improved()
		}
		if len(c.waiting) == 0 && dearestLeft >= 0 {
			c.floor = dearestLeft / 2
		}
		for _, add := range c.waiting {
			add()
		}
		c.waiting = nil
	}
	return true
}

// shrink drops the literals of a core that are soon seen to be needless.
func (c *Cores) shrink(core []sat.Lit) []sat.Lit {
	const patience, longest = 20_000, 200
	for i := 0; i < len(core) && 1 < len(core) && len(core) <= longest; i++ {
		c.solver.Work.Within(patience, func() {
			if _, smaller := c.solver.SolveAssuming(slices.Concat(core[:i], core[i+1:])); len(smaller) > 0 {
				core = slices.DeleteFunc(core, func(l sat.Lit) bool { return !slices.Contains(smaller, l) })
				i--
			}
		})
	}
	return core
}

// relax takes the least penalty of a core from each of its wishes, and passes it on.
func (c *Cores) relax(core []sat.Lit) {
	lost, failed := c.byLit[core[0]].penalty, make([]sat.Lit, len(core))
	for i, l := range core {
		if failed[i] = l.Not(); c.byLit[l].penalty.Cmp(lost) < 0 {
			lost = c.byLit[l].penalty
		}
	}
	allowOneMore := func(failures *tally, now int) {
		if now < failures.size {
			c.waiting = append(c.waiting, func() {
				w := c.wish(failures.atLeast(c.solver, now+1).Not())
				w.failures, w.fewer = failures, now+1
				c.charge(w, lost)
			})
		}
	}
	for _, l := range core {
		w := c.byLit[l]
		if c.set(w, c.less(w.penalty, lost)); w.failures != nil {
			allowOneMore(w.failures, w.fewer)
		}
	}
	c.solver.Add(failed)
	allowOneMore(newTally(failed), 1)
}

// take keeps the kernel's model if it is the best so far, and reports whether it was.
// Once a model is proved best, the search goes on among the others.
func (c *Cores) take(proved bool) bool {
	model := make([]cnf.Lit, c.vars+1)
	for v := 1; v <= c.vars; v++ {
		if model[v] = cnf.Lit(v); !c.solver.Model()[sat.Pos(sat.Var(v))] {
			model[v] = -model[v]
		}
	}
	parts := make([]*big.Int, 0, len(c.objective.Worths))
	for v, w := range c.objective.Worths {
		parts = append(parts, w.Of(model[v]))
	}
	c.solver.Work.Spend(c.vars + 20*len(parts))
	worth := c.objective.joinAll(parts)
	if !proved && !better(worth, c.worth) {
		return false
	}
	if c.worth != nil {
		c.Found = c.Found[:len(c.Found)-1]
	}
	if c.Found, c.worth = append(c.Found, Found{model, proved}), worth; proved {
		other := make([]sat.Lit, len(c.shown))
		for i, v := range c.shown {
			other[i] = sat.FromDIMACS(-model[v])
		}
		c.solver.Add(other)
		c.worth = nil
	}
	return true
}
