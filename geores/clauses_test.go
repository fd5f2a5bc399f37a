package geores_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/encode"
	"github.com/geosat-solver/geosat/geores"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/testkit"
	"github.com/geosat-solver/geosat/internal/tetris"
)

// The search on boxes and the search on clauses are one algorithm written twice.
func TestSameResolutionsAsTheClauseSearch(t *testing.T) {
	testkit.Seeds(t, 1500, func(t *testing.T, r *rand.Rand) {
		p := geores.Problem{Space: make(geores.Space, 2+r.IntN(5))}
		for attr := range p.Space {
			p.Space[attr] = 1 + r.IntN(12/len(p.Space))
		}
		for range 1 + r.IntN(120) {
			b := make(geores.Box, len(p.Space))
			for _, attr := range r.Perm(len(b))[:2+r.IntN(min(len(b)-1, 3))] {
				n := p.Space[attr] - r.IntN(1+r.IntN(p.Space[attr]))
				b[attr] = geores.Interval{Bits: r.Uint64N(1 << n), Len: n}
			}
			p.Boxes = append(p.Boxes, b)
		}
		formula, err := encode.CNF(p.Space, p.Boxes)
		require.NoError(t, err)
		clauses, _ := problem.Lower(formula)

		for _, store := range []tetris.Store{tetris.StoreAll, tetris.StoreNone} {
			search, err := geores.New(p, geores.Options{NoCache: store == tetris.StoreNone})
			require.NoError(t, err)
			got, err := search.Count(t.Context())
			require.NoError(t, err)
			want, stats, err := tetris.Count(t.Context(), clauses, tetris.Options{Store: store, NoWords: true, NoMemo: true})
			require.NoError(t, err)
			require.Equal(t, want.Value.String(), got.String())
			require.Equal(t, stats.Resolutions, search.Stats().Resolutions, "store %d, %v: %q", store, p.Space, p.Boxes)
		}
	})
}
