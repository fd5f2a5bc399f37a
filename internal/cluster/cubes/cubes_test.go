package cubes_test

import (
	"context"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/cluster/cubes"
	"github.com/geosat-solver/geosat/internal/testkit"
)

func TestSimplifyKeepsTheTaskAndTheValue(t *testing.T) {
	testkit.Seeds(t, 200, func(t *testing.T, r *rand.Rand) {
		c := testkit.SmallCase(r)
		assume := testkit.Lits(r, c.Formula.Vars, r.IntN(3))
		f, err := cubes.Simplify(t.Context(), c.Formula, assume)
		require.NoError(t, err)
		require.Equal(t, c.Formula.Task, f.Task)
		got, err := dpll.Count(t.Context(), f, dpll.Options{Threads: 1, Memory: 1 << 20})
		require.NoError(t, err)
		c.Require(t, got.Value, got.Satisfiable, assume...)
	})
}

func TestCubesPartitionTheModels(t *testing.T) {
	cuts := 0
	testkit.Seeds(t, 120, func(t *testing.T, r *rand.Rand) {
		c := testkit.SmallCase(r)
		root, n, shown := c.Query(r, r.IntN(3)), 1+r.IntN(12), testkit.Shown(c.Formula)
		cubes, overhead, err := cubes.Cubes(t.Context(), c.Formula, root, n)
		require.NoError(t, err)
		require.LessOrEqual(t, len(cubes), n)
		require.GreaterOrEqual(t, overhead, 1.0)
		require.LessOrEqual(t, overhead, float64(len(cubes))+1e-9)
		cuts += len(cubes) - 1
		sum, satisfiable := new(big.Rat), false
		for i, cube := range cubes {
			require.Subset(t, cube, root)
			for _, l := range cube {
				require.Contains(t, shown, l.Var())
			}
			for _, other := range cubes[:i] {
				require.True(t, slices.ContainsFunc(cube, func(l cnf.Lit) bool { return slices.Contains(other, -l) }), "%v overlaps %v", cube, other)
			}
			value, ok := c.Count(cube...)
			sum, satisfiable = sum.Add(sum, value), satisfiable || ok
		}
		c.Require(t, sum, satisfiable, root...)
	})
	require.Greater(t, cuts, 200)
}

// join adds a clause of so many variables, which makes them a bag.
func join(f *cnf.Formula, first, n int) {
	var clause []cnf.Lit
	for v := range n {
		clause = append(clause, cnf.Lit(first+v))
	}
	f.Clauses.Add(clause...)
	f.Vars = max(f.Vars, first+n-1)
}

func TestCutsGoToTheWidestBag(t *testing.T) {
	f := &cnf.Formula{}
	join(f, 1, 20)
	for v := 20; v < 120; v++ { // The middle of this tail is the centre of the decomposition.
		join(f, v, 2)
	}
	found, overhead, err := cubes.Cubes(t.Context(), f, nil, 8)
	require.NoError(t, err)
	require.Len(t, found, 8)
	for _, l := range slices.Concat(found...) {
		require.LessOrEqual(t, l.Var(), 20)
	}
	require.InDelta(t, 1, overhead, 0.01)
}

func TestACutRepeatsAnIndependentPart(t *testing.T) {
	f := &cnf.Formula{}
	join(f, 1, 20)
	join(f, 21, 20)
	_, overhead, err := cubes.Cubes(t.Context(), f, nil, 2)
	require.NoError(t, err)
	require.InDelta(t, 1.5, overhead, 0.01)
}

func TestNoPartIsSpentOnACubeWithoutModels(t *testing.T) {
	cut := 0
	testkit.Seeds(t, 6, func(t *testing.T, r *rand.Rand) {
		f := &cnf.Formula{Vars: 24}
		for range 85 {
			var clause []cnf.Lit
			for _, v := range r.Perm(f.Vars)[:3] {
				clause = append(clause, cnf.Lit((v+1)*(2*r.IntN(2)-1)))
			}
			f.Clauses.Add(clause...)
		}
		count := func(cube []cnf.Lit) int64 {
			result, err := dpll.Count(t.Context(), f, dpll.Options{Assume: cube, Threads: 1, Memory: 1 << 20})
			require.NoError(t, err)
			return result.Count.Int64()
		}
		found, _, err := cubes.Cubes(t.Context(), f, nil, 8)
		require.NoError(t, err)
		left := count(nil)
		for _, cube := range found {
			models := count(cube)
			require.True(t, models > 0 || len(found) == 1, "%v has no model", cube)
			left -= models
		}
		require.Zero(t, left)
		cut += len(found) - 1
	})
	require.Greater(t, cut, 14)
}

func TestCancellingGivesTheCause(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	f := testkit.SmallCircuit(rand.New(rand.NewPCG(1, 0))).Formula
	_, err := cubes.Simplify(ctx, f, nil)
	require.ErrorIs(t, err, context.Canceled)
	_, _, err = cubes.Cubes(ctx, f, nil, 4)
	require.ErrorIs(t, err, context.Canceled)
}
