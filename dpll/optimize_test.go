package dpll_test

import (
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/testkit"
)

// valuesByBruteForce returns the value of each model, by its text.
func valuesByBruteForce(f *cnf.Formula, goal dpll.Goal, assume []cnf.Lit) map[string]*big.Rat {
	values := map[string]*big.Rat{}
	for _, bits := range testkit.Models(f, assume...) {
		model, cost, weight := []cnf.Lit{}, new(big.Rat), big.NewRat(1, 1)
		if f.Multiplier != nil {
			weight.Set(f.Multiplier)
		}
		for _, v := range testkit.Shown(f) {
			l, own := cnf.Lit(v), f.Weights[v].Pos
			if bits>>v&1 == 0 {
				l, own = -l, f.Weights[v].Neg
			}
			if model = append(model, l); own != nil && f.Task.Weighted() {
				weight.Mul(weight, own)
			}
			if c, ok := goal.Costs[l]; ok {
				cost.Add(cost, c)
			}
		}
		if values[fmt.Sprint(model)] = weight; goal.Costs != nil {
			values[fmt.Sprint(model)] = cost
		}
	}
	return values
}

func TestBestModelsEqualBruteForce(t *testing.T) {
	testkit.Seeds(t, 300, func(t *testing.T, r *rand.Rand) {
		f := testkit.WithTask(r, testkit.Clauses(r, r.IntN(10), 3+r.IntN(7)))
		for _, w := range f.Weights {
			w.Pos.Abs(w.Pos)
			w.Neg.Abs(w.Neg)
		}
		if f.Multiplier != nil {
			f.Multiplier.Abs(f.Multiplier)
		}
		c := testkit.BruteForce(f)
		goal, assume := dpll.Goal{Top: 1 + r.IntN(12), Maximize: r.IntN(2) == 0}, c.Query(r, r.IntN(2))
		if r.IntN(2) == 0 {
			goal.Costs = map[cnf.Lit]*big.Rat{}
			for _, l := range c.Query(r, 12) {
				goal.Costs[l] = big.NewRat(r.Int64N(12)-3, 1+r.Int64N(3))
			}
		}
		values := valuesByBruteForce(f, goal, assume)
		var want []*big.Rat
		for _, value := range values {
			want = append(want, value)
		}
		if slices.SortFunc(want, (*big.Rat).Cmp); goal.Costs == nil || goal.Maximize {
			slices.Reverse(want)
		}
		check := func(got []dpll.Ranked, err error) {
			require.NoError(t, err)
			require.Len(t, got, min(goal.Top, len(want)), testkit.Text{Formula: f})
			seen := map[string]bool{}
			for i, one := range got {
				text := fmt.Sprint(one.Model)
				require.True(t, one.Proved && values[text] != nil && !seen[text], text)
				require.Equal(t, want[i].String(), one.Value.String())
				require.Equal(t, want[i].String(), values[text].String())
				seen[text] = true
			}
		}
		for _, off := range [][]string{nil, {"cores"}, {"circuit"}} {
			check(dpll.Optimize(t.Context(), f, goal, dpll.Options{Assume: assume, Disable: off}))
		}
		circuit, err := dpll.Compile(t.Context(), f, dpll.Options{})
		require.NoError(t, err)
		check(circuit.Optimize(t.Context(), goal, assume...))
	})
}

// Vertex covers have many overlapping cores, and are too large for brute force.
func TestCoresAgreeWithTheCircuit(t *testing.T) {
	testkit.Seeds(t, 20, func(t *testing.T, r *rand.Rand) {
		f, goal := &cnf.Formula{Vars: 24}, dpll.Goal{Top: 3, Costs: map[cnf.Lit]*big.Rat{}}
		for v := range cnf.Lit(24) {
			goal.Costs[v+1] = big.NewRat(1+r.Int64N(9), 1)
			for range 3 {
				f.Add(v+1, 1+cnf.Lit(r.IntN(24)), 1+cnf.Lit(r.IntN(24)))
			}
		}
		want, err := dpll.Optimize(t.Context(), f, goal, dpll.Options{Disable: []string{"cores"}})
		require.NoError(t, err)
		got, err := dpll.Optimize(t.Context(), f, goal, dpll.Options{Disable: []string{"circuit"}})
		require.NoError(t, err)
		for i := range want {
			require.Equal(t, want[i].Value, got[i].Value)
		}
	})
}

func TestAStoppedSearchGivesItsBestModel(t *testing.T) {
	f := &cnf.Formula{}
	f.Add(1, 2)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	goal := dpll.Goal{Costs: map[cnf.Lit]*big.Rat{1: big.NewRat(3, 1), 2: big.NewRat(2, 1)}, Improved: func([]dpll.Ranked) { stop() }}
	got, err := dpll.Optimize(ctx, f, goal, dpll.Options{})
	require.ErrorIs(t, err, context.Canceled)
	require.Len(t, got, 1)
	require.False(t, got[0].Proved)
	require.NotEqual(t, []cnf.Lit{-1, -2}, got[0].Model)
}
