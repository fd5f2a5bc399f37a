package suite

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/testkit"
)

// tuplesOf lists what some models cover, each tuple as a mask and its values.
func tuplesOf(models []uint64, vars []int, strength int) map[[2]uint64]bool {
	tuples := map[[2]uint64]bool{}
	var pick func(from, left int, mask uint64)
	pick = func(from, left int, mask uint64) {
		for i := 0; left == 0 && mask != 0 && i < len(models); i++ {
			tuples[[2]uint64{mask, models[i] & mask}] = true
		}
		for i := from; left > 0 && i < len(vars); i++ {
			pick(i+1, left-1, mask|1<<vars[i])
		}
	}
	pick(0, min(strength, len(vars)), 0)
	return tuples
}

// requireComplete holds a suite to all the models of f.
func requireComplete(t *testing.T, f *cnf.Formula, opts Options, s *Suite) {
	models := testkit.Models(f, opts.Assume...)
	rows := make([]uint64, s.Len())
	for i := range rows {
		for _, l := range s.Configuration(i, testkit.Shown(f)) {
			if l > 0 {
				rows[i] |= 1 << l
			}
		}
		_, valid := slices.BinarySearch(models, rows[i])
		require.True(t, valid)
	}
	want := tuplesOf(models, opts.Vars, opts.Strength)
	require.Len(t, tuplesOf(rows, opts.Vars, opts.Strength), len(want))
	require.EqualValues(t, len(want), s.Tuples.Int64())
	require.Equal(t, len(models) == 0, len(rows) == 0)
	require.LessOrEqual(t, s.LowerBound, s.Len())
}

func TestSuitesCoverEveryTupleByBruteForce(t *testing.T) {
	shrunk := 0
	testkit.Seeds(t, 200, func(t *testing.T, r *rand.Rand) {
		f := testkit.Small(r)
		if r.IntN(2) == 0 {
			f = testkit.Dense(r, 10, 0.5+2.5*r.Float64())
		}
		opts := Options{Strength: 1 + r.IntN(MaxStrength), Seed: r.Uint64()}
		opts.Vars = slices.DeleteFunc(testkit.Shown(f), func(int) bool { return r.IntN(6) == 0 })
		if f.Vars > 0 {
			opts.Assume = testkit.Lits(r, f.Vars, r.IntN(3)/2)
		}
		first, err := Build(t.Context(), f, opts)
		require.NoError(t, err)
		requireComplete(t, f, opts, first)
		opts.Patience = 200_000
		s, err := Build(t.Context(), f, opts)
		require.NoError(t, err)
		requireComplete(t, f, opts, s)
		require.LessOrEqual(t, first.LowerBound, s.Len())
		shrunk += min(first.Len()-s.Len(), 1)
	})
	require.Greater(t, shrunk, 30)
}

// groups has some groups of which exactly one member is true.
func groups(n, size int) (f *cnf.Formula, vars []int) {
	f = new(cnf.Formula)
	for range n {
		var group []cnf.Lit
		for range size {
			vars = append(vars, len(vars)+1)
			for _, other := range group {
				f.Add(-other, -cnf.Lit(len(vars)))
			}
			group = append(group, cnf.Lit(len(vars)))
		}
		f.Add(group...)
	}
	return f, vars
}

// A Latin square is the smallest suite for three groups. Its 144 rows take several words.
func TestThreeGroupsShrinkToALatinSquare(t *testing.T) {
	const size = 12
	f, vars := groups(3, size)
	s, err := Build(t.Context(), f, Options{Strength: 2, Vars: vars, Patience: DefaultPatience})
	require.NoError(t, err)
	require.Equal(t, size*size, s.Len())
	require.Equal(t, size*size, s.LowerBound)
	pairs := map[[2]cnf.Lit]bool{}
	for i := range s.Len() {
		chosen := slices.DeleteFunc(s.Configuration(i, vars), func(l cnf.Lit) bool { return l < 0 })
		require.Len(t, chosen, 3)
		for j, l := range chosen {
			pairs[[2]cnf.Lit{l, chosen[(j+1)%3]}] = true
		}
	}
	require.Len(t, pairs, 3*size*size)
}

// Ten free variables need six rows for their pairs (Kleitman and Spencer, 1973). The
// eight points of even parity cover the triples of four.
func TestFreeVariablesReachTheKnownSizes(t *testing.T) {
	for _, c := range []struct{ strength, vars, rows, bound int }{{2, 10, 6, 4}, {3, 4, 8, 8}} {
		f := &cnf.Formula{Vars: c.vars}
		s, err := Build(t.Context(), f, Options{Strength: c.strength, Vars: testkit.Shown(f), Patience: 2_000_000})
		require.NoError(t, err)
		require.Equal(t, []int{c.rows, c.bound}, []int{s.Len(), s.LowerBound})
	}
}

func TestAnEndedContextLeavesAWholeSuiteOrNone(t *testing.T) {
	f, whole, none := testkit.Dense(rand.New(rand.NewPCG(3, 4)), 10, 1), 0, 0
	opts := Options{Strength: 2, Vars: testkit.Shown(f), Patience: math.MaxInt64}
	for looks := 1; looks < 6000; looks += 1 + looks/20 {
		if s, err := Build(testkit.Interrupted(t.Context(), looks), f, opts); err != nil {
			require.ErrorIs(t, err, context.Canceled)
			none++
		} else {
			requireComplete(t, f, opts, s)
			whole++
		}
	}
	require.Greater(t, min(whole, none), 10)
}

func TestBadOptionsAreRefused(t *testing.T) {
	for want, opts := range map[string]Options{
		"strength is 4":     {Strength: 4},
		"variable 3 is not": {Strength: 2, Vars: []int{3}},
		"literal -3":        {Strength: 2, Assume: []cnf.Lit{-3}},
	} {
		_, err := Build(t.Context(), &cnf.Formula{Vars: 2}, opts)
		require.ErrorContains(t, err, want)
	}
	_, err := newOpenTuples(3, 20_000)
	require.ErrorContains(t, err, "10000 independent features have too many combinations of 3")
}
