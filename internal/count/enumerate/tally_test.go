package enumerate

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/testkit"
	"github.com/geosat-solver/geosat/internal/tetris"
)

func TestTallyEqualsTetrisOnAnyThreadsAndInstalments(t *testing.T) {
	testkit.Seeds(t, 200, func(t *testing.T, r *rand.Rand) {
		p, _ := problem.Lower(testkit.WithTask(r, testkit.Dense(r, 10+r.IntN(16), 2.5+2*r.Float64())))
		want, _, err := tetris.Count(t.Context(), p, tetris.Options{})
		require.NoError(t, err)
		tally := NewTally(p, Options{Memory: 1 << 24, NoRepair: r.IntN(3) == 0}, 1+r.IntN(4))
		for ticks := int64(1) << r.IntN(16); ; ticks += ticks/8 + 1 {
			if got, ok := tally.Count(t.Context(), ticks); ok {
				require.Equal(t, want.Value.String(), got.Value.String())
				require.Equal(t, want.Satisfiable, got.Satisfiable)
				return
			}
		}
	})
}
