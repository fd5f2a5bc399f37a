package dpll_test

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/testkit"
)

// networkCase returns a small network, and options with evidence that leave it to the tables or to the clauses.
func networkCase(r *rand.Rand, vars int) (*cnf.Network, dpll.Options) {
	n := testkit.Network(r, vars)
	opts := dpll.Options{
		Assume:  testkit.Lits(r, n.Task().Vars, r.IntN(3)),
		Numbers: []dpll.Numbers{"", dpll.Float, dpll.Exact}[r.IntN(3)], Seed: r.Uint64(),
		Disable: [][]string{nil, {"factors"}, {"supports"}, {"barren", "matching", "annealing"}}[r.IntN(4)],
	}
	return n, opts
}

func weightOf(all []testkit.Assignment, state cnf.Lit) *big.Rat {
	sum := new(big.Rat)
	for _, a := range all {
		if state == 0 || slices.Contains(a.States, state) {
			sum.Add(sum, a.Weight)
		}
	}
	return sum
}

func TestNetworksEqualBruteForce(t *testing.T) {
	testkit.Seeds(t, 150, func(t *testing.T, r *rand.Rand) {
		n, opts := networkCase(r, r.IntN(6))
		all := testkit.Assignments(n, opts.Assume...)
		total := weightOf(all, 0)
		count, err := dpll.CountNetwork(t.Context(), n, opts)
		require.NoError(t, err)
		require.Equal(t, opts.Numbers != dpll.Exact, count.Rounded)
		require.Less(t, count.Error, 1e-12)
		require.True(t, testkit.Within(count.Value, total, count.Error), "%v, not %v", count.Value, total)

		if r.IntN(2) == 0 && len(n.Variables) > 0 {
			opts.Only = []int{1 + r.IntN(n.Task().Vars)}
		}
		count, posteriors, err := dpll.Posteriors(t.Context(), n, opts)
		best, bestErr := dpll.OptimizeNetwork(t.Context(), n, dpll.Goal{Top: 5}, opts)
		if len(all) == 0 {
			require.ErrorIs(t, err, dpll.ErrImpossible)
			require.ErrorIs(t, bestErr, dpll.ErrImpossible)
			return
		}
		require.NoError(t, err)
		require.True(t, testkit.Within(count.Value, total, count.Error))
		require.True(t, len(posteriors) == n.Task().Vars || len(posteriors) == len(opts.Only))
		for _, p := range posteriors {
			own := weightOf(all, p.State)
			require.Equal(t, own.Cmp(total) == 0, p.Certain)
			require.True(t, testkit.Within(p.Probability, own.Quo(own, total), count.Error), "state %d: %v, not %v", p.State, p.Probability, own)
		}

		require.NoError(t, bestErr)
		require.Len(t, best, min(5, len(all)))
		slices.SortFunc(all, func(a, b testkit.Assignment) int { return b.Weight.Cmp(a.Weight) })
		left := slices.Clone(all)
		for i, got := range best {
			at := slices.IndexFunc(left, func(a testkit.Assignment) bool { return slices.Equal(a.States, got.Model) })
			require.True(t, at >= 0 && got.Proved && left[at].Weight.Cmp(got.Value) == 0 && testkit.Within(got.Value, all[i].Weight, 1e-10))
			left = slices.Delete(left, at, at+1)
		}
	})
}

func TestNetworkSamplesFollowThePosterior(t *testing.T) {
	const draws = 1500
	testkit.Seeds(t, 24, func(t *testing.T, r *rand.Rand) {
		n, opts := networkCase(r, 4)
		all, seen, drawn := testkit.Assignments(n, opts.Assume...), map[string]float64{}, 0
		for states, err := range dpll.SampleNetwork(t.Context(), n, opts) {
			if len(all) == 0 {
				require.ErrorIs(t, err, dpll.ErrImpossible)
				return
			}
			require.NoError(t, err)
			seen[fmt.Sprint(states)]++
			if drawn++; drawn == draws {
				break
			}
		}
		total := weightOf(all, 0)
		for _, a := range all {
			p, _ := new(big.Rat).Quo(a.Weight, total).Float64()
			require.InDelta(t, p*draws, seen[fmt.Sprint(a.States)], 4+6*math.Sqrt(p*draws))
			delete(seen, fmt.Sprint(a.States))
		}
		require.Empty(t, seen)
	})
}

func TestManyStatesAsClauses(t *testing.T) {
	n := &cnf.Network{Variables: []cnf.Variable{{Name: "x"}}, Tables: []cnf.Table{{Scope: []int{0}}}}
	for s := range 100 {
		n.Variables[0].States, n.Tables[0].Entries = append(n.Variables[0].States, fmt.Sprint(s)), append(n.Tables[0].Entries, float64(s+1))
	}
	f, err := n.Formula()
	require.NoError(t, err)
	count, err := dpll.Count(t.Context(), f, dpll.Options{})
	require.NoError(t, err)
	require.Equal(t, "5050", count.Value.RatString())
	require.Less(t, f.Clauses.Len(), 1000)
}

// The rows of b miss 1, and miss it differently, so they would move a's posterior if they counted.
func TestRoundedRowsOfBarrenVariablesSumTo1(t *testing.T) {
	n := &cnf.Network{
		Bayesian:  true,
		Variables: []cnf.Variable{{Name: "a", States: []string{"0", "1"}}, {Name: "b", States: []string{"0", "1"}}},
		Tables:    []cnf.Table{{Scope: []int{0}, Entries: []float64{0.5, 0.5}}, {Scope: []int{0, 1}, Entries: []float64{0.3333333, 0.6666666, 0.5, 0.5}}},
	}
	for _, numbers := range []dpll.Numbers{dpll.Exact, dpll.Float} {
		total, posteriors, err := dpll.Posteriors(t.Context(), n, dpll.Options{Numbers: numbers})
		require.NoError(t, err)
		require.True(t, testkit.Within(total.Value, big.NewRat(1, 1), total.Error))
		require.True(t, testkit.Within(posteriors[0].Probability, big.NewRat(1, 2), total.Error))
		require.True(t, testkit.Within(posteriors[2].Probability, big.NewRat(5, 12), total.Error))
	}
	count := func(assume ...cnf.Lit) string {
		total, err := dpll.CountNetwork(t.Context(), n, dpll.Options{Numbers: dpll.Exact, Assume: assume})
		require.NoError(t, err)
		return total.Value.FloatString(8)
	}
	require.Equal(t, "1.00000000", count())
	require.Equal(t, "0.41666665", count(3))
	n.Tables[1].Entries[3] = 0.7
	require.Equal(t, "1.09999995", count())
}
