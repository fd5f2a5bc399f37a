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
		cubes, err := cubes.Cubes(t.Context(), c.Formula, root, n)
		require.NoError(t, err)
		require.LessOrEqual(t, len(cubes), n)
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

func TestCancellingGivesTheCause(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	f := testkit.SmallCircuit(rand.New(rand.NewPCG(1, 0))).Formula
	_, err := cubes.Simplify(ctx, f, nil)
	require.ErrorIs(t, err, context.Canceled)
	_, err = cubes.Cubes(ctx, f, nil, 4)
	require.ErrorIs(t, err, context.Canceled)
}
