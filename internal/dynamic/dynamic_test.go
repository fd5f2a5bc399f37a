package dynamic

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/internal/budget"
	"github.com/geosat-solver/geosat/internal/decompose"
	"github.com/geosat-solver/geosat/internal/oracle"
	"github.com/geosat-solver/geosat/internal/problem"
	"github.com/geosat-solver/geosat/internal/tetris"
)

func TestCountEqualsTetris(t *testing.T) {
	oracle.Seeds(t, 300, func(t *testing.T, r *rand.Rand) {
		p, _ := problem.Lower(oracle.Clauses(r, r.IntN(200), 4+r.IntN(10)))
		// Words of all ones bring out every carry.
		weight := func() *big.Int {
			w := new(big.Int).Lsh(big.NewInt(2), uint(r.IntN(130)))
			return w.Sub(w, big.NewInt(1))
		}
		for range r.IntN(2) * p.Vars / 8 {
			p.Weights[1+r.IntN(p.Vars)] = problem.Weight{weight(), weight()}
		}
		work := budget.New(t.Context(), 1<<16)
		search := decompose.NewSearch(decompose.Primal(p.Vars, &p.Clauses, work), r.Uint64())
		search.Improve(work)
		_, ok := Estimate(p, search.Best())
		require.True(t, ok)
		got, ok := Count(p, search.Best(), 1<<28, budget.New(t.Context(), budget.Unlimited))
		require.True(t, ok)
		want, _, err := tetris.Count(t.Context(), p, tetris.Options{})
		require.NoError(t, err)
		require.Equal(t, want.Value.String(), got.Value.String())
		require.Equal(t, want.Satisfiable, got.Satisfiable)
	})
}

func TestCountKeepsToItsLimits(t *testing.T) {
	p, _ := problem.Lower(oracle.Dense(rand.New(rand.NewPCG(1, 1)), 30, 3))
	work := budget.New(t.Context(), 1<<20)
	search := decompose.NewSearch(decompose.Primal(p.Vars, &p.Clauses, work), 0)
	search.Improve(work)
	_, ok := Count(p, search.Best(), 1<<12, budget.New(t.Context(), budget.Unlimited))
	require.False(t, ok, "memory")
	_, ok = Count(p, search.Best(), 1<<30, budget.New(t.Context(), 10))
	require.False(t, ok, "ticks")
}
