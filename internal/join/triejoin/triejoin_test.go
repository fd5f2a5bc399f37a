package triejoin

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/internal/join/jointest"
	"github.com/geosat-solver/geosat/internal/testkit"
)

func TestNoOptionChangesAnAnswer(t *testing.T) {
	testkit.Seeds(t, 400, func(t *testing.T, r *rand.Rand) {
		j, codes := jointest.Random(r)
		want, head := jointest.Answers(j, codes), slices.Collect(j.Head.All())
		for switches := range 4 {
			order, o := r.Perm(j.Vars), Options{Threads: 1 + r.IntN(4), NoCache: switches&1 != 0, NoBitmaps: switches&2 != 0}
			count, err := Count(t.Context(), j, order, o)
			require.NoError(t, err)
			require.EqualValues(t, len(want), count.Int64())
			got := map[jointest.Tuple]int{}
			require.NoError(t, Rows(t.Context(), j, order, o, func(values []uint32) bool {
				got[jointest.Project(values, head)]++
				return true
			}))
			require.Equal(t, want, got)
		}
	})
}
