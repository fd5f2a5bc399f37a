package reduce

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/internal/count/algebra"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/testkit"
	"github.com/geosat-solver/geosat/internal/tetris"
)

func TestIslandsTimesTheRestIsTheCount(t *testing.T) {
	shrunk := 0
	testkit.Seeds(t, 1000, func(t *testing.T, r *rand.Rand) {
		f := testkit.Small(r)
		if r.IntN(4) == 0 { // Many islands, some around the largest size.
			f = testkit.WithTask(r, testkit.Clauses(r, 20+r.IntN(100), 2+r.IntN(2)))
		}
		p, _ := problem.Lower(f)
		rest, value := withoutIslands(p, algebra.Integers(p, nil))
		factor := big.NewInt(1)
		if rest.Clauses.Len() < p.Clauses.Len() {
			shrunk++
			factor = value.Big()
		}
		want, _, err := tetris.Count(t.Context(), p, tetris.Options{})
		require.NoError(t, err)
		got, _, err := tetris.Count(t.Context(), rest, tetris.Options{})
		require.NoError(t, err)
		require.Equal(t, want.Value.String(), factor.Mul(factor, got.Value).String(), "%v", testkit.Text{Formula: f})
		require.Equal(t, want.Satisfiable, got.Satisfiable)
	})
	require.Greater(t, shrunk, 300)
}
