package unary_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/geores"
	"github.com/geosat-solver/geosat/internal/box/unary"
)

func TestAPointIsAModelExactlyIfUncovered(t *testing.T) {
	space := geores.Space{2, 3}
	rapid.Check(t, func(t *rapid.T) {
		boxes := make([]geores.Box, rapid.IntRange(0, 6).Draw(t, "boxes"))
		for i := range boxes {
			for _, width := range space {
				length := rapid.IntRange(0, width).Draw(t, "length")
				boxes[i] = append(boxes[i], geores.Interval{Bits: rapid.Uint64Range(0, 1<<length-1).Draw(t, "bits"), Len: length})
			}
		}
		f, err := unary.CNF(t.Context(), space, boxes)
		require.NoError(t, err)
		require.Equal(t, 4+8, f.Vars)
		holds := func(trueVars ...int) bool {
			for clause := range f.Clauses.All() {
				if !slices.ContainsFunc(clause, func(l cnf.Lit) bool { return slices.Contains(trueVars, l.Var()) == (l > 0) }) {
					return false
				}
			}
			return true
		}
		for x := range 4 {
			require.False(t, holds(1+x), "the second attribute needs a value")
			for y := range 8 {
				point := geores.Box{{Bits: uint64(x), Len: 2}, {Bits: uint64(y), Len: 3}}
				covered := slices.ContainsFunc(boxes, func(b geores.Box) bool { return b.Contains(point) })
				require.Equal(t, !covered, holds(1+x, 5+y))
			}
		}
	})
}

func TestRefusesWideAttributes(t *testing.T) {
	_, err := unary.CNF(t.Context(), geores.Space{64}, []geores.Box{{{Len: 1}}})
	require.ErrorContains(t, err, "18446744073709551616 variables and 9223372036854775809 clauses")
}
