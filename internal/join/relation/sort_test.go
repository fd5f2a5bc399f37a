package relation

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/internal/testkit"
)

func TestSortWide(t *testing.T) {
	testkit.Seeds(t, 60, func(t *testing.T, r *rand.Rand) {
		arity, rows := 1+r.IntN(4), r.IntN(1<<r.IntN(12))
		cells, widths := make([]uint32, arity*rows), r.Perm(33)
		for i := range cells {
			cells[i] = r.Uint32() >> widths[i%arity]
		}
		want := slices.Concat(slices.SortedFunc(slices.Chunk(cells, arity), slices.Compare)...)
		sortWide(arity, cells)
		require.True(t, slices.Equal(want, cells))
	})
}
