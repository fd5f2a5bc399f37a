package dpll_test

import (
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/testkit"
)

var usual = dpll.Tolerance{Epsilon: 0.8, Delta: 0.2}

func ExampleApproximate() {
	var f cnf.Formula
	f.Add(1, 2, 3)
	estimate, err := dpll.Approximate(context.Background(), &f, dpll.Tolerance{Epsilon: 0.8, Delta: 0.2}, dpll.Options{})
	if err != nil {
		panic(err)
	}
	fmt.Println(estimate.Value.RatString(), estimate.Exact)
	// Output: 7 true
}

// estimable is a small CNF or DNF formula of any task, with weights that are not negative.
func estimable(r *rand.Rand) *cnf.Formula {
	f := testkit.WithTask(r, testkit.Dense(r, 4+r.IntN(8), 0.2+r.Float64()))
	if f.DNF = r.IntN(2) == 0; r.IntN(4) == 0 {
		f.XORs.Add(testkit.Lits(r, f.Vars, 5)...)
	}
	for v := range f.Vars + 1 {
		if _, ok := f.Weights[v]; ok {
			f.Weights[v] = cnf.Weight{Pos: big.NewRat(r.Int64N(5), 3), Neg: big.NewRat(r.Int64N(8), 3)}
		}
	}
	if r.IntN(4) == 0 {
		f.Multiplier = big.NewRat(3, 7)
	}
	return f
}

func TestEstimatesOfEveryTask(t *testing.T) {
	estimates, misses, sum := 0, 0, 0.0
	testkit.Seeds(t, 800, func(t *testing.T, r *rand.Rand) {
		f := estimable(r)
		opts := dpll.Options{Assume: testkit.Lits(r, f.Vars, r.IntN(3)), Seed: r.Uint64(), Threads: 1 + r.IntN(3)}
		opts.Disable = slices.DeleteFunc(dpll.Techniques(), func(name string) bool { return r.IntN(8) > 0 != (name == "exact") })
		got, err := dpll.Approximate(t.Context(), f, usual, opts)
		require.NoError(t, err)
		want, satisfiable := testkit.Count(f, opts.Assume...)
		require.Equal(t, satisfiable, got.Satisfiable)
		require.True(t, got.Exact || slices.Contains(opts.Disable, "exact"), "an easy count is exact")
		if got.Exact || want.Sign() == 0 {
			require.Equal(t, want.String(), got.Value.String(), "%v", testkit.Text{Formula: f})
			return
		}
		x, _ := new(big.Rat).Quo(got.Value, want).Float64()
		if estimates, sum = estimates+1, sum+x; max(x, 1/x) > 1+usual.Epsilon {
			misses++
		}
	})
	require.Greater(t, estimates, 80)
	require.LessOrEqual(t, misses, estimates/20)
	require.InDelta(t, 1, sum/float64(estimates), 0.04)
}

func TestWideDNFIsEstimatedFromItsTerms(t *testing.T) {
	testkit.Seeds(t, 10, func(t *testing.T, r *rand.Rand) {
		f := testkit.Dense(r, 20, 1)
		f.DNF, f.Vars = true, 300
		want, err := dpll.Count(t.Context(), f, dpll.Options{})
		require.NoError(t, err)
		got, err := dpll.Approximate(t.Context(), f, dpll.Tolerance{Epsilon: 0.1, Delta: 1e-4}, dpll.Options{Disable: []string{"exact"}})
		require.NoError(t, err)
		x, _ := new(big.Rat).Quo(got.Value, want.Value).Float64()
		require.InDelta(t, 1, x, 0.09)
		require.True(t, got.Value.IsInt() && !got.Exact)
	})
}

func TestAHardCountIsEstimatedTheSameEveryTime(t *testing.T) {
	f := testkit.Dense(rand.New(rand.NewPCG(1, 0)), 120, 0.1)
	r := rand.New(rand.NewPCG(2, 0))
	for range 300 {
		f.Add(testkit.Lits(r, f.Vars, 9)...)
	}
	var values []string
	for _, threads := range []int{1, 2} {
		last := ""
		got, err := dpll.Approximate(t.Context(), f, usual, dpll.Options{Threads: threads, Progress: func(p dpll.Progress) { last = p.Phase }})
		require.NoError(t, err)
		require.False(t, got.Exact)
		require.Contains(t, last, "1 of 1 rounds done, about ")
		values = append(values, got.Value.String())
	}
	require.Equal(t, values[0], values[1])

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := dpll.Approximate(ctx, f, usual, dpll.Options{Threads: 1, Progress: func(p dpll.Progress) {
		if strings.HasPrefix(p.Phase, "estimating") {
			cancel()
		}
	}})
	require.ErrorIs(t, err, context.Canceled)
}

func TestWhatCannotBeEstimatedIsRefused(t *testing.T) {
	weighing := func(w *big.Rat) *cnf.Formula {
		return &cnf.Formula{Vars: 2, Task: cnf.WMC, Weights: map[int]cnf.Weight{2: {Pos: w, Neg: big.NewRat(1, 1)}}}
	}
	for want, f := range map[string]*cnf.Formula{
		"variable 2 has a negative weight": weighing(big.NewRat(-1, 2)),
		"the weights take 200 bits":        weighing(new(big.Rat).SetFloat64(0x1p-200)),
	} {
		_, err := dpll.Approximate(t.Context(), f, usual, dpll.Options{})
		require.ErrorContains(t, err, want)
		for _, err = range dpll.ApproximateSamples(t.Context(), f, usual, dpll.Options{}) {
			break
		}
		require.ErrorContains(t, err, "cannot sample: "+want)
	}
	_, err := dpll.Approximate(t.Context(), &cnf.Formula{}, dpll.Tolerance{}, dpll.Options{})
	require.ErrorContains(t, err, "epsilon is 0")
}

func TestApproximateSamplesAreModels(t *testing.T) {
	testkit.Seeds(t, 150, func(t *testing.T, r *rand.Rand) {
		f := estimable(r)
		f.Multiplier = nil
		opts, drawn := dpll.Options{Assume: testkit.Lits(r, f.Vars, r.IntN(3)), Seed: r.Uint64()}, 0
		if r.IntN(4) > 0 {
			opts.Disable = []string{"exact"}
		}
		count, satisfiable := testkit.Count(f, opts.Assume...)
		weightless := false
		for lits, err := range dpll.ApproximateSamples(t.Context(), f, usual, opts) {
			if weightless = err != nil; weightless {
				require.ErrorContains(t, err, "every model weighs 0")
				break
			}
			require.Len(t, lits, len(testkit.Shown(f)))
			weight, _ := testkit.Count(f, slices.Concat(lits, opts.Assume)...)
			require.Positive(t, weight.Sign())
			if drawn++; drawn == 3 {
				break
			}
		}
		require.Equal(t, 3*count.Sign(), drawn)
		require.Equal(t, satisfiable && count.Sign() == 0, weightless)
	})
}

// Each row has a variable of its own, mixed into the later rows, so the rank is known.
func TestLargeLinearSystems(t *testing.T) {
	const vars, rank = 1000, 600
	r := rand.New(rand.NewPCG(1, 0))
	f := &cnf.Formula{Vars: vars}
	for first := range cnf.Lit(rank) {
		row := []cnf.Lit{first + 1}
		for v := first + 2; v <= vars; v++ {
			if r.IntN(2) == 0 {
				row = append(row, v)
			}
		}
		f.XORs.Add(row...)
	}
	count := func() *big.Int {
		result, err := dpll.Count(t.Context(), f, dpll.Options{})
		require.NoError(t, err)
		return result.Count
	}
	power := func(n uint) *big.Int { return new(big.Int).Lsh(big.NewInt(1), n) }
	require.Equal(t, power(vars-rank), count())

	// The first 300 rows can be met by their own hidden variables.
	for f.Task = cnf.PMC; len(f.Shown) < 700; {
		f.Shown = append(f.Shown, 301+len(f.Shown))
	}
	require.Equal(t, power(700-300), count())

	f.XORs.Add(slices.Concat(f.XORs.At(0), f.XORs.At(1))...)
	require.Zero(t, count().Sign())
}
