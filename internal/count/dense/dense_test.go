package dense

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/testkit"
	"github.com/geosat-solver/geosat/internal/tetris"
)

// count runs in instalments of any size, with any options.
func count(t *testing.T, r *rand.Rand, p *problem.Problem) (problem.Count, Stats) {
	t.Helper()
	require.True(t, Applies(p))
	c := New(p, Options{Threads: 1 + r.IntN(3), Memory: 1 << 26, Seed: r.Uint64(), NoCache: r.IntN(4) == 0, Cubes: 1 << r.IntN(6)})
	for ticks := int64(1) << r.IntN(20); ; {
		if count, did, ok := c.Count(t.Context(), ticks); ok {
			require.Zero(t, c.Forecast())
			return count, did
		}
	}
}

func requireCase(t *testing.T, r *rand.Rand, c testkit.Case) {
	t.Helper()
	p, scale := problem.Lower(c.Formula)
	got, _ := count(t, r, p)
	c.Require(t, scale.Apply(got.Value), got.Satisfiable)
}

func TestSmallFormulasAgreeWithBruteForce(t *testing.T) {
	testkit.Seeds(t, 1000, func(t *testing.T, r *rand.Rand) { requireCase(t, r, testkit.BruteForce(testkit.Small(r))) })
}

func TestCircuitsOfSeveralWordsAgreeWithSimulation(t *testing.T) {
	testkit.Seeds(t, 60, func(t *testing.T, r *rand.Rand) {
		requireCase(t, r, testkit.Circuit(r, testkit.MinInputs+r.IntN(3), 50+r.IntN(testkit.MaxGates-49)))
	})
}

func TestChoicesAndRandomClausesAgreeWithTetris(t *testing.T) {
	hits := int64(0)
	testkit.Seeds(t, 150, func(t *testing.T, r *rand.Rand) {
		f := testkit.Choices(r, 5, 5+r.IntN(2))
		if r.IntN(2) == 0 {
			f = testkit.Dense(r, 26, 2+2.5*r.Float64())
		}
		p, _ := problem.Lower(testkit.WithTask(r, f))
		want, _, err := tetris.Count(t.Context(), p, tetris.Options{})
		require.NoError(t, err)
		got, did := count(t, r, p)
		require.Equal(t, want.Value.String(), got.Value.String(), "%v", testkit.Text{Formula: f})
		require.Equal(t, want.Satisfiable, got.Satisfiable)
		hits += did.Hits
	})
	require.Positive(t, hits, "the cache is never used")
}

// permutations has n! models: each row has one true variable, and no column two.
func permutations(n int) *problem.Problem {
	p := &problem.Problem{Vars: n * n}
	for a := range n * n {
		for b := range a {
			if a/n == b/n || a%n == b%n {
				p.Clauses.Add(-cnf.Lit(a+1), -cnf.Lit(b+1))
			}
		}
	}
	for row := range n {
		var clause []cnf.Lit
		for column := range n {
			clause = append(clause, cnf.Lit(row*n+column+1))
		}
		p.Clauses.Add(clause...)
	}
	return p
}

func TestTheCacheCountsMoreModelsThanCouldBeListed(t *testing.T) {
	got, _, ok := New(permutations(15), Options{Threads: 2, Memory: 1 << 26}).Count(t.Context(), 1<<28)
	require.True(t, ok)
	require.Equal(t, new(big.Int).MulRange(1, 15).String(), got.Value.String())
}

func TestForecastIsNearTheWorkLeft(t *testing.T) {
	c := New(permutations(9), Options{Threads: 1, NoCache: true})
	_, _, ok := c.Count(t.Context(), 1<<21)
	require.False(t, ok)
	forecast, spent := c.Forecast(), c.spent
	_, _, ok = c.Count(t.Context(), budget.Unlimited)
	require.True(t, ok)
	require.InEpsilon(t, c.spent-spent, forecast, 0.5)
}

func TestTooManyProjectionsEndTheCount(t *testing.T) {
	p := permutations(7).Showing(28)
	c := New(p, Options{Threads: 2, Memory: 10_000})
	_, _, ok := c.Count(t.Context(), budget.Unlimited)
	require.False(t, ok)
	require.EqualValues(t, budget.Unlimited, c.Forecast())
}

// A clause's size must stay clear of the mark for a satisfied one.
func TestTheLongestClause(t *testing.T) {
	for _, n := range []int{maxClause, maxClause + 1} {
		p := &problem.Problem{Vars: n}
		var clause []cnf.Lit
		for v := range cnf.Lit(n) {
			if clause = append(clause, v+1); v > 0 {
				p.Clauses.Add(-1, -v-1)
			}
		}
		if p.Clauses.Add(clause...); n > maxClause {
			require.False(t, Applies(p))
			continue
		}
		got, _, ok := New(p, Options{Threads: 1, Memory: 1 << 20}).Count(t.Context(), budget.Unlimited)
		require.True(t, ok)
		require.Equal(t, new(big.Int).Lsh(big.NewInt(1), uint(n-1)).String(), got.Value.String())
	}
}
