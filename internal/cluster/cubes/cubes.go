// Package cubes cuts a formula into cubes whose counts add up to its own.
package cubes

import (
	"cmp"
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/minheap"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/schedule"
	"github.com/geosat-solver/geosat/internal/sat"
	"github.com/geosat-solver/geosat/internal/tetris/varorder"
)

// Simplify returns a formula of plain clauses that has f's task, and f's count
// under the assumptions once its multiplier is applied.
func Simplify(ctx context.Context, f *cnf.Formula, assume []cnf.Lit) (*cnf.Formula, error) {
	p, scale := problem.Lower(f)
	p = p.Assuming(assume)
	factor := big.NewInt(1)
	if !varorder.JoinLike(p) { // Resolution would only blur the boxes of a join.
		reduced := schedule.Simplify(ctx, p)
		p, factor = reduced.Problem, reduced.Factor
	}
	simplified := p.Formula(f.Task)
	simplified.Multiplier = scale.Apply(factor)
	return simplified, context.Cause(ctx)
}

const (
	candidates      = 48 // variables that are tried for each cut
	refutingSeconds = 4  // about; for all searches for models together
	refutingShare   = 16 // one search may take this part of what is left
)

// cutter holds what guides the cuts.
type cutter struct {
	solver *sat.Solver
	bags   *bags
	vars   []sat.Var // the shown variables, from the root separator outwards
	// ordered keeps to the order of vars, which is that of Tetris.
	ordered bool
	ticks   int64 // left for refuting halves
}

// Cubes cuts a cube of a formula of plain clauses into at most n disjoint ones
// that hold all its models and set only shown variables. Each cut halves the
// cube with the most estimated work. The overhead estimates the work of counting
// them all, as a multiple of that of the uncut cube.
func Cubes(ctx context.Context, f *cnf.Formula, root []cnf.Lit, n int) (cubes [][]cnf.Lit, overhead float64, err error) {
	p, _ := problem.Lower(f)
	c := newCutter(ctx, p)
	cubes, overhead = [][]cnf.Lit{slices.Clone(root)}, 1
	loads := []float64{1} // by cube: its part of the overhead
	hardest := minheap.New(n)
	hardest.Set(0, 0)
	for len(cubes) < n && hardest.Len() > 0 && ctx.Err() == nil {
		at := hardest.Pop()
		var cut cut
		if cubes[at], cut = c.fruitfulCut(cubes[at]); cut.lit != 0 {
			overhead += loads[at] * cut.repeated
			unit := loads[at] * (1 + cut.repeated) / (cut.work[0] + cut.work[1])
			cubes, loads = append(cubes, append(slices.Clone(cubes[at]), -cut.lit)), append(loads, unit*cut.work[1])
			cubes[at], loads[at] = append(cubes[at], cut.lit), unit*cut.work[0]
			hardest.Set(at, -cut.work[0])
			hardest.Set(int32(len(cubes)-1), -cut.work[1])
		}
	}
	return cubes, overhead, context.Cause(ctx)
}

func newCutter(ctx context.Context, p *problem.Problem) *cutter {
	c := &cutter{solver: sat.New(p.Vars+1, budget.New(ctx, budget.Unlimited)), ordered: varorder.JoinLike(p)}
	sat.AddRows(&p.Clauses, c.solver.Add)
	c.ticks = refutingSeconds * schedule.Brief(p)
	depth := make([]int32, p.Vars+1)
	if c.ordered {
		var all []int32
		for level, v := range varorder.Choose(ctx, p) {
			depth[v], all = int32(level), append(all, int32(v))
		}
		c.bags = newBags(p.Vars, [][]int32{all})
	} else {
		d := schedule.Decompose(ctx, p)
		depth, c.bags = d.Depth, newBags(p.Vars, d.Bags())
	}
	for v, used := range p.Constrained() {
		if used && p.Shown(v) {
			c.vars = append(c.vars, sat.Var(v))
		}
	}
	slices.SortStableFunc(c.vars, func(a, b sat.Var) int { return int(depth[a] - depth[b]) })
	return c
}

// cut is a way to halve a cube.
type cut struct {
	lit      cnf.Lit
	work     [2]float64 // with the literal, and with its negation
	repeated float64    // the fraction of the cube's work that both halves do
}

// fruitfulCut returns a cut of which neither half is known to lack models, or the zero cut.
// A worker would refute such a half from scratch, whereas here what is learned from one
// serves the next, and the part is saved for real work. The cube grows by the literals
// that are found to hold in all its models.
func (c *cutter) fruitfulCut(cube []cnf.Lit) ([]cnf.Lit, cut) {
	for {
		best, ok := c.cut(cube)
		switch {
		case !ok:
			return cube, cut{}
		case c.refutes(cube, best.lit):
			cube = append(cube, -best.lit)
		case c.refutes(cube, -best.lit):
			cube = append(cube, best.lit)
		default:
			return cube, best
		}
	}
}

// refutes reports that a short search shows that no model has both a cube and a literal.
func (c *cutter) refutes(cube []cnf.Lit, last cnf.Lit) bool {
	s, result := c.solver, sat.Unknown
	if c.ordered || c.ticks <= 0 {
		return false
	}
	var lits []sat.Lit
	for _, l := range append(slices.Clip(cube), last) {
		lits = append(lits, sat.FromDIMACS(l))
	}
	s.Reset()
	before := s.Work.Spent()
	s.Work.Within(c.ticks/refutingShare, func() { result, _ = s.SolveAssuming(lits) })
	c.ticks -= s.Work.Spent() - before
	return result == sat.Unsat
}

// cut picks, of the open variables whose bags have the most work, the one that leaves
// the least in the two halves together.
func (c *cutter) cut(cube []cnf.Lit) (best cut, ok bool) {
	s := c.solver
	s.Reset()
	for _, l := range cube {
		if !s.Assume(sat.FromDIMACS(l)) {
			return best, false
		}
	}
	c.bags.enter(s.Trail())
	var chosen [2][]sat.Lit
	least, tried := math.Inf(1), 0
	for _, v := range c.open() {
		if tried == candidates || ok && c.ordered || s.Work.Over() {
			break
		}
		halves := [2][]sat.Lit{c.implied(sat.Pos(v)), c.implied(sat.Pos(v).Not())}
		if len(halves[0]) == 0 || len(halves[1]) == 0 { // One half would be empty.
			continue
		}
		tried++
		if work := [2]float64{c.bags.after(halves[0]), c.bags.after(halves[1])}; work[0]+work[1] < least {
			best, chosen, least, ok = cut{lit: cnf.Lit(v), work: work}, halves, work[0]+work[1], true
		}
	}
	if ok {
		best.repeated = c.bags.repeated(chosen)
	}
	return best, ok
}

// open lists the unset variables by the work of their bags, the most first.
func (c *cutter) open() []sat.Var {
	values, share := c.solver.Values(), c.bags.share
	open := slices.DeleteFunc(slices.Clone(c.vars), func(v sat.Var) bool { return values[sat.Pos(v)] != sat.Unset })
	slices.SortStableFunc(open, func(a, b sat.Var) int { return cmp.Compare(share[b], share[a]) })
	return open
}

// implied returns an unset literal and all that it implies, or nothing if that is a conflict.
func (c *cutter) implied(l sat.Lit) []sat.Lit {
	s := c.solver
	defer s.Backtrack(s.Level())
	if from := len(s.Trail()); s.Probe(l) {
		return slices.Clone(s.Trail()[from:])
	}
	return nil
}
