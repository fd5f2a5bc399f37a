package tabulate

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/technique"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/simplify"
	"github.com/geosat-solver/geosat/internal/count/treedecomp"
	"github.com/geosat-solver/geosat/internal/sat"
)

// slice is a part of the count: factor times that of a problem.
type slice struct {
	problem *problem.Problem
	factor  *big.Int
	layout  *treedecomp.Decomposition
	ticks   float64 // about what its tables would take
}

// unordered marks up a slice that must lose a long clause or a hub before it has tables.
const unordered = 1 << 20

func newSlice(p *problem.Problem, factor *big.Int, d *treedecomp.Decomposition) *slice {
	s := &slice{p, factor, d, math.Exp2(min(max(d.Cost, 0), 900)) * unordered}
	if d.Order != nil {
		s.ticks = arithmetic(p, d)
	}
	return s
}

// planningTicks is the budget for simplifying a slice, and again for decomposing it.
func planningTicks(p *problem.Problem) int64 { return 1<<19 + 40*int64(p.Clauses.Literals()) }

// cut returns the two halves. They mean nothing if the context ends.
func (s *slice) cut(off technique.Set, work *budget.Budget) (halves []*slice) {
	opts := simplify.Options{Off: off &^ simplify.Units} // Each half must lose the variable.
	v, ticks := s.pivot(work), planningTicks(s.problem)
	for _, l := range []cnf.Lit{v, -v} {
		whole := simplify.Unchanged(s.problem.Assuming([]cnf.Lit{l}), false)
		var half simplify.Result
		work.Within(ticks, func() { half, _ = whole.Simplify(opts, false, work) })
		p := half.Problem
		search := treedecomp.NewSearch(treedecomp.Primal(p.Vars, &p.Clauses, work), 0)
		var order []int32
		for _, v := range s.layout.Order {
			if image := half.Image(cnf.Lit(v)).Var(); image <= p.Vars {
				order = append(order, int32(image))
			}
		}
		search.Suggest(order, work)
		work.Within(ticks, func() { search.Improve(work, 1) })
		work.Spend(int(ticks)) // Loading and copying, which nothing else meters.
		halves = append(halves, newSlice(p, new(big.Int).Mul(s.factor, half.Factor), search.Best()))
	}
	return halves
}

// candidates is how many variables of the widest bags are tried for each cut.
const candidates = 40

// pivot returns the variable that, with all that it implies, takes most off the
// tables of both halves.
func (s *slice) pivot(work *budget.Budget) (best cnf.Lit) {
	p, gain := s.problem, s.layout.Gain
	vars := make([]sat.Var, p.Vars)
	for i := range vars {
		vars[i] = sat.Var(i + 1)
	}
	slices.SortStableFunc(vars, func(a, b sat.Var) int { return cmp.Compare(gain[b], gain[a]) })
	kernel := sat.New(p.Vars+1, work)
	sat.AddRows(&p.Clauses, kernel.Add)
	least, fixed := math.Inf(1), len(kernel.Trail())
	for _, v := range vars[:min(candidates, len(vars))] {
		left := 0.0
		for _, l := range []sat.Lit{sat.Pos(v), sat.Pos(v).Not()} {
			if kernel.Probe(l) {
				saved := 0.0
				for _, implied := range kernel.Trail()[fixed:] {
					saved += gain[implied.Var()]
				}
				left += math.Exp2(-saved / damping)
			}
			kernel.Backtrack(0)
		}
		if left < least {
			best, least = cnf.Lit(v), left
		}
	}
	return best
}

// damping allows for other bags taking over as the widest.
const damping = 2
