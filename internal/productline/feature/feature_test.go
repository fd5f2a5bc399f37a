package feature

import (
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/sat"
	"github.com/geosat-solver/geosat/internal/testkit"
)

// holds evaluates an expression. Bit v of point is variable v.
func holds(e *Expr, point uint64) bool {
	count, weight := 0, new(big.Int)
	for i, arg := range e.Args {
		if holds(arg, point) {
			if count++; e.Op == Sum {
				weight.Add(weight, e.sum.weights[i])
			}
		}
	}
	switch e.Op {
	case Literal:
		return point>>e.Lit.Var()&1 == 1 == (e.Lit > 0)
	case Not:
		return count == 0
	case And:
		return count == len(e.Args)
	case Or:
		return count > 0
	case Iff:
		return count != 1
	}
	return weight.Cmp(e.sum.bound) >= 0
}

func randomExpr(r *rand.Rand, vars, depth int) *Expr {
	op := Op(r.IntN(int(Sum) + 1))
	if depth == 0 || op == Literal {
		return Lit(testkit.Lit(r, vars))
	}
	args := make([]*Expr, map[Op]int{Not: 1, And: r.IntN(5), Or: r.IntN(5), Iff: 2, Sum: r.IntN(5)}[op])
	for i := range args {
		args[i] = randomExpr(r, vars, depth-1)
	}
	if op == Sum {
		return randomSum(r, args)
	}
	return Apply(op, args...)
}

// randomSum has weights of 1, small ones, or ones too large for a word, of either sign.
func randomSum(r *rand.Rand, args []*Expr) *Expr {
	limit, shift := []int64{1, 5, 1000}[r.IntN(3)], uint(r.IntN(4)/3*70)
	weights, bound := make([]*big.Int, len(args)), big.NewInt(r.Int64N(3)-1)
	for i := range weights {
		weights[i] = big.NewInt((1 + r.Int64N(limit)) * (1 - r.Int64N(4)/3*2))
		if weights[i].Lsh(weights[i], shift); r.IntN(2) == 0 {
			bound.Add(bound, weights[i])
		}
	}
	return Weighted(args, weights, bound)
}

// requireFaithful checks that the clauses of e allow just its points, and that a point
// sets every helper by propagation, so that it has one model. It returns the helpers.
func requireFaithful(t *testing.T, e *Expr, vars int, points []uint64) int {
	var b Builder
	b.Declare(vars)
	b.Constrain(e, "", Place{})
	_, f, err := b.Finish(t.Context())
	require.NoError(t, err)
	require.NoError(t, f.Validate())
	require.Equal(t, vars, f.Own())
	s := sat.New(f.Vars+1, budget.New(t.Context(), budget.Unlimited))
	sat.AddRows(&f.Clauses, s.Add)
	for _, point := range points {
		possible := !s.Refuted()
		for v := 1; v <= vars && possible; v++ {
			possible = s.Probe(sat.Pos(sat.Var(v)) | sat.Lit(^point>>v&1))
		}
		if possible != holds(e, point) || possible && len(s.Trail()) != f.Vars {
			t.Fatalf("at %b the clauses say %v, and set %d of %d variables", point, possible, len(s.Trail()), f.Vars)
		}
		s.Backtrack(0)
	}
	return f.Auxiliary
}

func allPoints(vars int) (points []uint64) {
	for point := range uint64(1) << vars {
		points = append(points, point<<1)
	}
	return points
}

func TestClausesAreTheExpression(t *testing.T) {
	helped := 0
	testkit.Seeds(t, 600, func(t *testing.T, r *rand.Rand) {
		helped += min(requireFaithful(t, randomExpr(r, 7, 2+r.IntN(5)), 7, allPoints(7)), 1)
	})
	require.Greater(t, helped, 50)
}

func TestLongSumsAreTheirInequality(t *testing.T) {
	helped := 0
	testkit.Seeds(t, 60, func(t *testing.T, r *rand.Rand) {
		args := make([]*Expr, 11)
		for i := range args {
			args[i] = Lit(cnf.Lit(i + 1))
		}
		helped += min(requireFaithful(t, randomSum(r, args), len(args), allPoints(len(args))), 1)
	})
	require.Greater(t, helped, 20)
}

// Written out, this disjunction of pairs would have 2^30 clauses.
func TestAWideProductGetsHelpers(t *testing.T) {
	var pairs []*Expr
	for v := cnf.Lit(1); v < 60; v += 2 {
		pairs = append(pairs, Apply(And, Lit(v), Lit(-v-1)))
	}
	r, points := rand.New(rand.NewPCG(1, 2)), make([]uint64, 200)
	for i := range points {
		points[i] = r.Uint64() & r.Uint64() & r.Uint64() & r.Uint64()
	}
	require.Positive(t, requireFaithful(t, Apply(Or, pairs...), 60, points))
}

func TestGroupsStayWholeUpToALimit(t *testing.T) {
	for members, helped := range map[int]bool{maxPairwise: false, 2 * maxPairwise: true} {
		var b Builder
		var group []int
		for i := range members + 1 {
			v, err := b.Add(fmt.Sprint("f", i), min(i, 1), Place{})
			require.NoError(t, err)
			group = append(group, v)
		}
		b.Group(1, group[1:], 1, 1, Place{})
		_, f, err := b.Finish(t.Context())
		require.NoError(t, err)
		require.Equal(t, helped, f.Auxiliary > 0)
	}
}

func TestKnapsacksOverFewVariablesStayWhole(t *testing.T) {
	var args []*Expr
	var weights []*big.Int
	for v := range 14 {
		args, weights = append(args, Lit(cnf.Lit(v+1))), append(weights, big.NewInt(int64(v+3)))
	}
	var b Builder
	b.Declare(len(args))
	half := Weighted(args, weights, big.NewInt(66))
	b.Constrain(half, "", Place{})
	b.Constrain(Lit(1), "", Place{})
	_, f, err := b.Finish(t.Context())
	require.NoError(t, err)
	require.Zero(t, f.Auxiliary)
	require.Positive(t, requireFaithful(t, half, len(args), []uint64{0, 0x7ffe}))
}

func TestFinishHeedsItsContext(t *testing.T) {
	var b Builder
	_, err := b.Add("root", 0, Place{})
	require.NoError(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, _, err = b.Finish(ctx)
	require.ErrorIs(t, err, context.Canceled)
}
