package tetris

import (
	"context"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/testkit"
)

func randomOptions(r *rand.Rand, vars int) Options {
	opts := Options{
		Store: Store(r.IntN(3)), NoWords: r.IntN(2) == 0, NoMemo: r.IntN(2) == 0, NoCubes: r.IntN(3) == 0,
		Check: r.IntN(2) == 0, Memory: int64(r.IntN(2) * r.IntN(2000)), Threads: r.IntN(4),
	}
	for _, v := range r.Perm(vars) {
		opts.Order = append(opts.Order, v+1)
	}
	return opts
}

func TestCountEqualsBruteForce(t *testing.T) {
	testkit.Seeds(t, 3000, func(t *testing.T, r *rand.Rand) {
		f := testkit.Small(r)
		p, scale := problem.Lower(f)
		got, _, err := Count(t.Context(), p, randomOptions(r, f.Vars))
		require.NoError(t, err)
		want, satisfiable := testkit.Count(f)
		require.Equal(t, want.String(), scale.Apply(got.Value).String(), testkit.Text{Formula: f})
		require.Equal(t, satisfiable, got.Satisfiable)
	})
}

// Units spread among a small formula's variables push its levels past one word, or past all that a witness has.
func TestWideWitnesses(t *testing.T) {
	testkit.Seeds(t, 1000, func(t *testing.T, r *rand.Rand) {
		f := testkit.Dense(r, 10, 2+3*r.Float64())
		want, _ := testkit.Count(f)
		for v, last := cnf.Lit(11), cnf.Lit(130+r.IntN(2)*lowLevels); v <= last; v++ {
			f.Add(v)
		}
		p, _ := problem.Lower(f)
		got, _, err := Count(t.Context(), p, randomOptions(r, f.Vars))
		require.NoError(t, err)
		require.Equal(t, want.Num().String(), got.Value.String())
	})
}

func TestCubesPartitionTheModels(t *testing.T) {
	testkit.Seeds(t, 2000, func(t *testing.T, r *rand.Rand) {
		f := testkit.Small(r)
		p, _ := problem.Lower(f)
		opts, shown := randomOptions(r, f.Vars), testkit.Shown(f)
		var models []uint64
		var previous []cnf.Lit
		_, err := Cubes(t.Context(), p, opts, func(cube []cnf.Lit) bool {
			if opts.NoCubes {
				require.Len(t, cube, len(shown))
				require.True(t, previous == nil || slices.Compare(previous, cube) < 0, "models out of order")
				previous = slices.Clone(cube)
			}
			models = append(models, testkit.Expand(cube, shown)...)
			return true
		})
		require.NoError(t, err)
		slices.Sort(models)
		require.Equal(t, testkit.Models(f), models, testkit.Text{Formula: f})
	})
}

func TestVerifyResolventRejects(t *testing.T) {
	require.NoError(t, verifyResolvent([]cnf.Lit{1, 2}, []cnf.Lit{-2, 3, 1}, []cnf.Lit{3, 1}))
	require.Error(t, verifyResolvent([]cnf.Lit{1, 2}, []cnf.Lit{-2, 3}, []cnf.Lit{1}), "a literal is lost")
	require.Error(t, verifyResolvent([]cnf.Lit{1, 2}, []cnf.Lit{-1, -2}, nil), "two clashes")
	require.Error(t, verifyResolvent([]cnf.Lit{1}, []cnf.Lit{2}, []cnf.Lit{1, 2}), "no clash")
}

func TestProofOfASquare(t *testing.T) {
	p := &problem.Problem{Vars: 2}
	for _, clause := range [][]cnf.Lit{{1, 2}, {1, -2}, {-1, 2}, {-1, -2}} {
		p.Clauses.Add(clause...)
	}
	var proof strings.Builder
	count, stats, err := Count(t.Context(), p, Options{Proof: &proof})
	require.NoError(t, err)
	require.False(t, count.Satisfiable)
	require.EqualValues(t, 3, stats.Resolutions)
	require.Equal(t, "5 1 0 1 2 0\n6 -1 0 3 4 0\n7 0 5 6 0\n", proof.String())
}

func TestDeepestSearchFitsTheStack(t *testing.T) {
	if testing.Short() {
		t.Skip("the race detector's frames are larger")
	}
	p := &problem.Problem{Vars: MaxLevels}
	for v := cnf.Lit(1); v < MaxLevels; v++ {
		p.Clauses.Add(-v, v+1)
	}
	count, _, err := Count(t.Context(), p, Options{})
	require.NoError(t, err)
	require.EqualValues(t, MaxLevels+1, count.Value.Int64())

	p.Vars++
	p.Clauses.Add(MaxLevels + 1)
	_, _, err = Count(t.Context(), p, Options{})
	require.ErrorContains(t, err, "at most")
}

func TestStops(t *testing.T) {
	p, _ := problem.Lower(testkit.Dense(rand.New(rand.NewPCG(1, 1)), 200, 3))
	ctx, cancel := context.WithCancel(t.Context())
	_, _, err := Count(ctx, p, Options{Progress: func(Stats) { cancel() }})
	require.ErrorIs(t, err, context.Canceled)
}

// These searches are long enough for the other threads to start.
func TestThreadsKeepTheCount(t *testing.T) {
	shared := 0
	testkit.Seeds(t, 24, func(t *testing.T, r *rand.Rand) {
		f := testkit.Dense(r, 28, 1+4*r.Float64())
		p, _ := problem.Lower(f)
		opts := randomOptions(r, f.Vars)
		if r.IntN(2) == 0 {
			// One true variable satisfies every clause, so the threads meet a whole cube.
			p.Clauses = cnf.Rows{}
			for clause := range f.Clauses.All() {
				p.Clauses.Add(append(slices.Clone(clause), cnf.Lit(opts.Order[0]))...)
			}
		} else if r.IntN(2) == 0 {
			p = p.Showing(8 + r.IntN(20))
		}
		p.Weights = map[int]problem.Weight{1 + r.IntN(8): {big.NewInt(-3), big.NewInt(3 + r.Int64N(2))}}
		opts.Check, opts.Threads, opts.Memory = false, 1, 0
		opts.Store = StoreGeneral
		want, stats, err := Count(t.Context(), p, opts)
		require.NoError(t, err)
		if stats.Nodes > 4*pollNodes {
			shared++
		}
		opts.Threads = 2 + r.IntN(3)
		got, _, err := Count(t.Context(), p, opts)
		require.NoError(t, err)
		require.Equal(t, want.Value.String(), got.Value.String())
		require.Equal(t, want.Satisfiable, got.Satisfiable)
	})
	require.Greater(t, shared, 5)
}
