package gapindex

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/geosat-solver/geosat/geores"
)

func TestGapsAndCellsTileTheSpace(t *testing.T) {
	space := geores.Space{3, 1, 2}
	rapid.Check(t, func(t *rapid.T) {
		point := func(code uint64) []uint64 { return []uint64{code >> 3, code >> 2 & 1, code & 3} }
		codes := rapid.SliceOfDistinct(rapid.Uint64Range(0, 63), rapid.ID).Draw(t, "tuples")
		var tuples [][]uint64
		for _, code := range codes {
			tuples = append(tuples, point(code))
		}
		order := rapid.Permutation([]int{0, 1, 2}).Draw(t, "order")
		for _, x := range []*Index{Sorted(space, tuples, order), Quadtree(space, tuples, order)} {
			for code := range uint64(64) {
				p := point(code)
				unit := geores.Box{{Bits: p[0], Len: 3}, {Bits: p[1], Len: 1}, {Bits: p[2], Len: 2}}
				var gaps, cells []string
				for b := range x.Gaps() {
					if b.Contains(unit) {
						gaps = append(gaps, b.String())
					}
				}
				for b := range x.Cells() {
					if b.Contains(unit) {
						cells = append(cells, b.String())
					}
				}
				gap := make(geores.Box, 3)
				require.Equal(t, !slices.Contains(codes, code), x.Gap(p, gap))
				require.Len(t, append(cells, gaps...), 1)
				if !slices.Contains(codes, code) {
					require.Equal(t, []string{gap.String()}, gaps)
				} else {
					require.Empty(t, gaps)
				}
			}
		}
	})
}
