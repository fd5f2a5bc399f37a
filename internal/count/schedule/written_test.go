package schedule

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/internal/count/components"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/testkit"
)

func TestCardinalityConstraintsTakeTwoStages(t *testing.T) {
	for name, encoding := range map[string]testkit.Encoding{"sequential": testkit.SequentialCounter, "totalizer": testkit.Totalizer} {
		t.Run(name, func(t *testing.T) {
			p, _ := problem.Lower(testkit.Exactly(rand.New(rand.NewPCG(1, 1)), encoding, 20, 40))
			opts := Options{Stages: 2, Search: components.Options{Threads: 1, Memory: 1 << 28}}
			got, err := New(p, opts).Count(t.Context(), nil)
			require.NoError(t, err)
			require.Equal(t, new(big.Int).Binomial(40, 20).String(), got.Value.String())

			opts.NoWritten = true
			_, err = New(p, opts).Count(t.Context(), nil)
			require.ErrorIs(t, err, ErrStages)
		})
	}
}

func TestSmallCardinalityConstraintsUnderAnyOptions(t *testing.T) {
	testkit.Seeds(t, 100, func(t *testing.T, r *rand.Rand) {
		n := 4 + r.IntN(9)
		k := 1 + r.IntN(n-1)
		p, _ := problem.Lower(testkit.Exactly(r, []testkit.Encoding{testkit.SequentialCounter, testkit.Totalizer}[r.IntN(2)], k, n))
		got, err := New(p, anyOptions(r)).Count(t.Context(), nil)
		require.NoError(t, err)
		require.Equal(t, new(big.Int).Binomial(int64(n), int64(k)).String(), got.Value.String())
	})
}
