// Package cubes cuts a formula into cubes whose counts add up to its own.
package cubes

import (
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

// candidates is how many variables of the separator are tried for each cut.
const candidates = 48

// cutter holds what guides the cuts.
type cutter struct {
	solver *sat.Solver
	vars   []sat.Var // the shown variables, from the root separator outwards
	depth  []int32   // by variable
	gain   []float64 // by variable: the log2 of the work that setting it saves
}

// Cubes cuts a cube of a formula of plain clauses into at most n disjoint ones
// that hold all its models and set only shown variables. Each cut halves the
// cube with the most estimated work.
func Cubes(ctx context.Context, f *cnf.Formula, root []cnf.Lit, n int) ([][]cnf.Lit, error) {
	p, _ := problem.Lower(f)
	c := newCutter(ctx, p)
	cubes := [][]cnf.Lit{slices.Clone(root)}
	hardest := minheap.New(n)
	hardest.Set(0, 0)
	for len(cubes) < n && hardest.Len() > 0 && ctx.Err() == nil {
		at := hardest.Pop()
		if l, saved, ok := c.cut(cubes[at]); ok {
			cubes = append(cubes, append(slices.Clone(cubes[at]), -l))
			cubes[at] = append(cubes[at], l)
			hardest.Set(at, saved[0])
			hardest.Set(int32(len(cubes)-1), saved[1])
		}
	}
	return cubes, context.Cause(ctx)
}

func newCutter(ctx context.Context, p *problem.Problem) *cutter {
	c := &cutter{solver: sat.New(p.Vars+1, budget.New(ctx, budget.Unlimited))}
	sat.AddRows(&p.Clauses, c.solver.Add)
	if varorder.JoinLike(p) {
		c.depth, c.gain = make([]int32, p.Vars+1), slices.Repeat([]float64{1}, p.Vars+1)
		for level, v := range varorder.Choose(ctx, p) {
			c.depth[v] = int32(level)
		}
	} else {
		d := schedule.Decompose(ctx, p)
		c.depth, c.gain = d.Depth, d.Gain
	}
	for v, used := range p.Constrained() {
		if used && p.Shown(v) {
			c.vars = append(c.vars, sat.Var(v))
		}
	}
	slices.SortStableFunc(c.vars, func(a, b sat.Var) int { return int(c.depth[a] - c.depth[b]) })
	return c
}

// cut picks the literal to cut a cube on: of the open variables nearest the
// root, the one that leaves the least work in the two halves together. It also
// returns what each half saves on the whole formula.
func (c *cutter) cut(cube []cnf.Lit) (best cnf.Lit, saved [2]float64, ok bool) {
	s := c.solver
	s.Reset()
	for _, l := range cube {
		if !s.Assume(sat.FromDIMACS(l)) {
			return 0, saved, false
		}
	}
	base, least, tried, depth := c.saving(0), math.Inf(1), 0, int32(0)
	for _, v := range c.vars {
		if tried == candidates || ok && c.depth[v] > depth || s.Work.Over() {
			break
		}
		if s.Values()[sat.Pos(v)] != sat.Unset {
			continue
		}
		var gains [2]float64
		for sign := range gains {
			level, from := s.Level(), len(s.Trail())
			if gains[sign] = -1; s.Probe(sat.Pos(v) ^ sat.Lit(sign)) {
				gains[sign] = c.saving(from)
			}
			s.Backtrack(level)
		}
		if min(gains[0], gains[1]) < 0 { // One half would be empty.
			continue
		}
		tried++
		if work := math.Exp2(-gains[0]/damping) + math.Exp2(-gains[1]/damping); work < least {
			best, saved, least, depth, ok = cnf.Lit(v), [2]float64{base + gains[0], base + gains[1]}, work, c.depth[v], true
		}
	}
	return best, saved, ok
}

// damping reflects that search prunes: a variable set halves a bag's
// assignments, but far from halves the time.
const damping = 8

// saving sums the gains of the variables on the trail from a place on.
func (c *cutter) saving(from int) (sum float64) {
	for _, l := range c.solver.Trail()[from:] {
		sum += c.gain[l.Var()]
	}
	return sum
}
