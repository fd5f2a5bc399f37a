package geores

import (
	"context"
	"fmt"
	"math/big"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func boxes(t require.TestingT, texts ...string) []Box {
	var all []Box
	for _, text := range texts {
		b, err := ParseBox(text)
		require.NoError(t, err)
		all = append(all, b)
	}
	return all
}

func variants() []Options {
	var all []Options
	for _, load := range []Load{Preloaded, Reloaded} {
		for _, balance := range []Balancing{Unbalanced, Balanced, BlockBalanced} {
			all = append(all, Options{Load: load, Balance: balance}, Options{Load: load, Balance: balance, NoCache: true})
		}
	}
	return all
}

func solver(t require.TestingT, p Problem, o Options) *Tetris {
	tetris, err := New(p, o)
	require.NoError(t, err)
	return tetris
}

func points(t require.TestingT, tetris *Tetris) [][]uint64 {
	var all [][]uint64
	for point, err := range tetris.Points(context.Background()) {
		require.NoError(t, err)
		all = append(all, slices.Clone(point))
	}
	slices.SortFunc(all, slices.Compare)
	return all
}

// bruteForce tests every point against every box by its bounds.
func bruteForce(space Space, gaps []Box) [][]uint64 {
	var all [][]uint64
	for code := range uint64(1) << space.Bits() {
		point := make([]uint64, len(space))
		for attr, width := range slices.Backward(space) {
			point[attr], code = code&(1<<width-1), code>>width
		}
		if !slices.ContainsFunc(gaps, func(b Box) bool {
			for attr, x := range b {
				if low, high := x.Bounds(space[attr]); point[attr] < low || point[attr] > high {
					return false
				}
			}
			return true
		}) {
			all = append(all, point)
		}
	}
	return all
}

func drawProblem(t *rapid.T) Problem {
	space := Space(rapid.SliceOfN(rapid.IntRange(0, 3), 0, 5).
		Filter(func(s []int) bool { return Space(s).Bits() <= 9 }).Draw(t, "space"))
	p := Problem{Space: space}
	for range rapid.IntRange(0, 40).Draw(t, "boxes") {
		b := make(Box, len(space))
		for attr, width := range space {
			if rapid.IntRange(0, 3).Draw(t, "free") < 3 {
				n := width - rapid.IntRange(0, width).Draw(t, "cut")
				b[attr] = Interval{rapid.Uint64Range(0, 1<<n-1).Draw(t, "bits"), n}
			}
		}
		p.Boxes = append(p.Boxes, b)
	}
	return p
}

func TestVariantsMatchBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawProblem(t)
		want := bruteForce(p.Space, p.Boxes)
		order := rapid.Permutation([]int{0, 1, 2, 3, 4}[:len(p.Space)]).Draw(t, "order")
		for _, o := range variants() {
			o.Order, o.NoDoubling = order, rapid.Bool().Draw(t, "no doubling")
			tetris := solver(t, p, o)
			require.Equal(t, want, points(t, tetris), "%+v", o)

			count, err := tetris.Count(context.Background())
			require.NoError(t, err)
			require.EqualValues(t, len(want), count.Int64(), "%+v", o)
			certificate := tetris.Certificate()
			require.Len(t, certificate, int(tetris.Stats().Certificate))
			require.Subset(t, p.Boxes, certificate)
			require.Equal(t, want, bruteForce(p.Space, certificate), "%+v", o)

			isCovered, err := tetris.Covered(context.Background())
			require.NoError(t, err)
			require.Equal(t, len(want) == 0, isCovered)
		}
	})
}

func TestObserverSeesAProof(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawProblem(t)
		for _, o := range variants() {
			derived := slices.Clone(p.Boxes)
			o.Observe = func(r Resolution) {
				require.Equal(t, derived[r.Zero.ID], r.Zero.Box)
				require.Equal(t, derived[r.One.ID], r.One.Box)
				require.Equal(t, r.Zero.Box[r.Attr].Bits+1, r.One.Box[r.Attr].Bits)
				want, ok := Resolve(r.Zero.Box, r.One.Box)
				require.True(t, ok)
				require.Equal(t, Witness{int64(len(derived)), want}, r.Resolvent)
				derived = append(derived, want)
			}
			tetris := solver(t, p, o)
			isCovered, err := tetris.Covered(context.Background())
			require.NoError(t, err)
			require.Len(t, derived, len(p.Boxes)+int(tetris.Stats().Resolutions))
			whole := make(Box, len(p.Space))
			require.Equal(t, isCovered, slices.ContainsFunc(derived, func(b Box) bool { return b.Contains(whole) }))
		}
	})
}

func TestBalancedResolutionsAreOrderedUnderBalance(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawProblem(t)
		slices.SortFunc(p.Boxes, func(a, b Box) int { return slices.Compare([]byte(a.String()), []byte(b.String())) })
		p.Boxes = slices.CompactFunc(p.Boxes, slices.Equal)
		var partitions []*Partition
		for attr := range len(p.Space) - 2 {
			partitions = append(partitions, BalancedPartition(p.Boxes, attr))
		}
		points(t, solver(t, p, Options{Balance: Balanced, Observe: func(r Resolution) {
			got, ok := ResolveOrdered(Balance(r.Zero.Box, partitions), Balance(r.One.Box, partitions))
			require.True(t, ok)
			require.Equal(t, Balance(r.Resolvent.Box, partitions), got)
		}}))
	})
}

func TestCountOfWideAttributes(t *testing.T) {
	p := Problem{Space: Space{64, 64, 64}, Boxes: boxes(t, "* * 0", fmt.Sprintf("%064b 1 *", 5))}
	want := new(big.Int).Lsh(big.NewInt(1), 191)
	want.Sub(want, new(big.Int).Lsh(big.NewInt(1), 126))
	for _, balance := range []Balancing{Unbalanced, Balanced, BlockBalanced} {
		got, err := solver(t, p, Options{Balance: balance}).Count(t.Context())
		require.NoError(t, err)
		require.Equal(t, want.String(), got.String())
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var last error
	for _, last = range solver(t, Problem{Space: Space{64}}, Options{}).Points(ctx) {
		cancel()
	}
	require.ErrorIs(t, last, context.Canceled)
}

func TestBadProblems(t *testing.T) {
	for message, p := range map[string]Problem{
		"the range is 0 to 64":         {Space: Space{65}},
		"the limit is 1024":            {Space: make(Space, 1025)},
		"the limit is 4096":            {Space: slices.Repeat(Space{64}, 65)},
		"1 intervals for 2 attributes": {Space: Space{1, 1}, Boxes: boxes(t, "0")},
		"does not fit":                 {Space: Space{1}, Boxes: []Box{{{Bits: 2, Len: 1}}}},
		"is not among":                 {Space: Space{1}, Supports: [][]int{{1}}},
	} {
		_, err := New(p, Options{})
		require.ErrorContains(t, err, message)
	}
	_, err := New(Problem{Space: Space{1, 1}}, Options{Order: []int{0, 0}})
	require.ErrorContains(t, err, "not a permutation")

	liar := func(_ []uint64, found func(Box)) { found(Box{{Bits: 1, Len: 1}}) }
	_, err = solver(t, Problem{Space: Space{1}, Oracle: liar}, Options{}).Count(t.Context())
	require.ErrorContains(t, err, "does not contain the point")
}
