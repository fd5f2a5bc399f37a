package dense

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/technique"
	"github.com/geosat-solver/geosat/internal/count/method"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/testkit"
	"github.com/geosat-solver/geosat/internal/testkit/methodtest"
	"github.com/geosat-solver/geosat/internal/tetris"
)

// count runs in instalments of any size, with any options.
func count(t *testing.T, r *rand.Rand, p *problem.Problem) (_ problem.Count, did method.Stats) {
	t.Helper()
	require.True(t, Applies(p))
	job := methodtest.Job(t.Context(), p, 1+r.IntN(3), 1<<26)
	job.Seed, job.Off, job.Report = r.Uint64(), method.Caching*technique.Set(r.IntN(4)/3), did.Add
	c := newCounter(job, 1<<r.IntN(6))
	answer := methodtest.Finish(t.Context(), c, 1<<r.IntN(20))
	require.Zero(t, c.Outlook().Forecast)
	return methodtest.Count(answer), did
}

func within(t *testing.T, p *problem.Problem, threads int, memory, ticks int64) (*counter, *method.Answer) {
	c := newCounter(methodtest.Job(t.Context(), p, threads, memory), defaultCubes)
	answer, _ := c.Run(t.Context(), ticks)
	return c, answer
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
		hits += did.CacheHits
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
	_, got := within(t, permutations(15), 2, 1<<26, 1<<28)
	require.NotNil(t, got)
	require.Equal(t, new(big.Int).MulRange(1, 15).String(), got.Value.Big().String())
}

func TestForecastIsNearTheWorkLeft(t *testing.T) {
	job := methodtest.Job(t.Context(), permutations(9), 1, 0)
	job.Off = method.Caching
	c := newCounter(job, defaultCubes)
	answer, _ := c.Run(t.Context(), 1<<21)
	require.Nil(t, answer)
	forecast := c.Outlook().Forecast
	answer, spent := c.Run(t.Context(), budget.Unlimited)
	require.NotNil(t, answer)
	require.InEpsilon(t, spent, forecast, 0.5)
}

func TestTooManyProjectionsEndTheCount(t *testing.T) {
	c, answer := within(t, permutations(7).Showing(28), 2, 10_000, budget.Unlimited)
	require.Nil(t, answer)
	require.True(t, c.Outlook().Hopeless)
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
		_, got := within(t, p, 1, 1<<20, budget.Unlimited)
		require.Equal(t, new(big.Int).Lsh(big.NewInt(1), uint(n-1)).String(), got.Value.Big().String())
	}
}
