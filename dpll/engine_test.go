package dpll

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/testkit"
)

// parities has 2^40 models and no small circuit: 60 variables are each the XOR of many of 40 others.
func parities() *cnf.Formula {
	r, f := rand.New(rand.NewPCG(1, 1)), &cnf.Formula{Vars: 100}
	for v := cnf.Lit(41); v <= 100; v++ {
		row := []cnf.Lit{v}
		for _, input := range r.Perm(40)[:15] {
			row = append(row, cnf.Lit(input+1))
		}
		f.XORs.Add(row...)
	}
	return f
}

func TestEveryQuestionSolvesXORs(t *testing.T) {
	f, opts, half := parities(), Options{Memory: 1 << 24}, new(big.Rat).SetInt64(1<<39)
	_, marginals, err := Marginals(t.Context(), f, opts)
	require.NoError(t, err)
	require.Len(t, marginals, f.Vars)
	for _, m := range marginals {
		require.Equal(t, half, m.Value)
	}
	for model, err := range Samples(t.Context(), f, opts) {
		require.NoError(t, err)
		require.True(t, testkit.Holds(f, func(v int) bool { return model[v-1] > 0 }))
		break
	}
	counter, err := NewCounter(f, opts)
	require.NoError(t, err)
	for _, l := range []cnf.Lit{1, -41, 100} {
		result, err := counter.Count(t.Context(), l)
		require.NoError(t, err)
		require.Equal(t, half, result.Value)
	}
}

func TestAHugeCircuitSaysThatTheCountIsEasy(t *testing.T) {
	hard := testkit.Dense(rand.New(rand.NewPCG(1, 1)), 200, 2)
	for f, want := range map[*cnf.Formula]bool{parities(): true, hard: false} {
		countable := false
		_, err := Compile(t.Context(), f, Options{Memory: 1 << 20, Progress: func(p Progress) { countable = p.Countable }})
		require.ErrorIs(t, err, ErrTooLarge)
		require.Equal(t, want, countable)
	}
}

func TestOnlyPicksMarginals(t *testing.T) {
	testkit.Seeds(t, 100, func(t *testing.T, r *rand.Rand) {
		f := anyDialect(r)
		_, all, err := Marginals(t.Context(), f, Options{})
		require.NoError(t, err)
		want, only := slices.DeleteFunc(all, func(Marginal) bool { return r.IntN(2) == 0 }), []int{}
		for _, m := range slices.Backward(want) {
			only = append(only, m.Var, m.Var)
		}
		_, got, err := Marginals(t.Context(), f, Options{Only: only})
		require.NoError(t, err)
		require.Equal(t, fmt.Sprint(want), fmt.Sprint(got))
		circuit, err := Compile(t.Context(), f, Options{})
		require.NoError(t, err)
		_, got, err = circuit.MarginalsOf(t.Context(), only)
		require.NoError(t, err)
		require.Equal(t, fmt.Sprint(want), fmt.Sprint(got))
		_, _, err = Marginals(t.Context(), f, Options{Only: []int{f.Vars + 1}})
		require.ErrorContains(t, err, "not shown")
	})
}
