package dpll

import (
	"math/rand/v2"
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/testkit"
)

// The file's two branches have one key if the keys come from the seed alone.
func TestFormulaWrittenAgainstTheSeed(t *testing.T) {
	file, err := os.Open("testdata/equal-keys.cnf")
	require.NoError(t, err)
	defer file.Close()
	result, err := CountReader(t.Context(), file, Options{})
	require.NoError(t, err)
	require.Equal(t, "1852673427578009560106536811807337028070285255426947226195818009476487591231488", result.Count.String())
}

// The collision bound assumes that the keys do not decide which parts are met.
// Exclusive options make many ties, in parts both wider and narrower than a word.
func TestKeysDoNotSteerTheSearch(t *testing.T) {
	testkit.Seeds(t, 5, func(t *testing.T, r *rand.Rand) {
		const n = 10
		var f cnf.Formula
		for guest := range cnf.Lit(n) {
			var seats []cnf.Lit
			for seat := range cnf.Lit(n) {
				if seats = append(seats, 1+guest*n+seat); r.IntN(8) == 0 {
					f.Add(-(1 + guest*n + seat), -cnf.Lit(1+r.IntN(n*n)))
				}
				for other := range seat {
					f.Add(-(1 + guest*n + seat), -(1 + guest*n + other))
					f.Add(-(1 + seat*n + guest), -(1 + other*n + guest))
				}
			}
			f.Add(seats...)
		}
		stats := func(seed uint64) Stats {
			result, err := Count(t.Context(), &f, Options{Engine: Components, Threads: 1, Seed: seed, Disable: []string{"decomposition"}})
			require.NoError(t, err)
			return result.Stats
		}
		first := stats(1)
		require.Positive(t, first.CacheHits)
		require.Equal(t, float64(8*first.CacheLookups*first.CacheStores)*0x1p-128, first.CollisionBound)
		require.Equal(t, first, stats(2))
	})
}
