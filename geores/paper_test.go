package geores

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

// The paper's ex:tetris. Its other resolutions are those with an output point.
func TestWorkedExample(t *testing.T) {
	hidden := boxes(t, "10 1")[0]
	p := Problem{Space: Space{2, 2}, Boxes: boxes(t, "* 0", "00 *", "* 11")}
	var probes, resolutions []string
	p.Oracle = func(point []uint64, found func(Box)) {
		probes = append(probes, fmt.Sprintf("%02b", point))
		if point[0] == 2 && point[1] >= 2 {
			found(hidden)
		}
	}
	tetris := solver(t, p, Options{Observe: func(r Resolution) {
		resolutions = append(resolutions, fmt.Sprint(r.Zero.Box, ", ", r.One.Box, " -> ", r.Resolvent.Box))
	}})
	require.Equal(t, [][]uint64{{1, 2}, {3, 2}}, points(t, tetris))
	require.Equal(t, []string{"[01 10]", "[10 10]", "[11 10]"}, probes)
	require.Equal(t, []string{"* 0, 10 1 -> 10 *"}, resolutions)
	require.Len(t, tetris.Certificate(), 4)
}

// With its two outputs given as boxes, ex:tetris makes the paper's resolutions
// in the paper's order.
func TestWorkedExampleWithOutputsAsBoxes(t *testing.T) {
	p := Problem{Space: Space{2, 2}, Boxes: boxes(t, "* 0", "00 *", "* 11", "10 1", "01 10", "11 10")}
	var got []string
	points(t, solver(t, p, Options{Observe: func(r Resolution) { got = append(got, r.Resolvent.Box.String()) }}))
	require.Equal(t, []string{"01 1", "01 *", "0 *", "10 *", "11 1", "11 *", "1 *", "* *"}, got)
}

func TestTriangleFigures(t *testing.T) {
	rs := []string{"0 0 *", "1 1 *", "* 0 0", "* 1 1"}
	for _, o := range variants() {
		empty := solver(t, Problem{Space: Space{40, 40, 40}, Boxes: boxes(t, append(rs, "0 * 0", "1 * 1")...)}, o)
		require.Empty(t, points(t, empty))
		require.Len(t, empty.Certificate(), 6)

		got := points(t, solver(t, Problem{Space: Space{2, 2, 2}, Boxes: boxes(t, append(rs, "0 * 1", "1 * 0")...)}, o))
		require.Len(t, got, 16)
		for _, p := range got {
			require.Contains(t, [][3]uint64{{0, 1, 0}, {1, 0, 1}}, [3]uint64{p[0] >> 1, p[1] >> 1, p[2] >> 1})
		}
	}
}

// hardForOrders is the paper's ex:Omega(sqr(|C|)), with k free bits.
func hardForOrders(t *testing.T, k int) Problem {
	p := Problem{Space: Space{k + 2, k + 2, k + 2}}
	for x := range 1 << k {
		for _, form := range []string{"0%s * 0", "0 %s 1", "10%s 0 *", "10 1 %s", "110 %s *", "111 * %s"} {
			p.Boxes = append(p.Boxes, boxes(t, fmt.Sprintf(form, Interval{uint64(x), k}))...)
		}
	}
	return p
}

func TestBalancingLowersTheExponent(t *testing.T) {
	exponent := func(o Options) float64 {
		var resolutions [2]float64
		for i, k := range []int{4, 8} {
			tetris := solver(t, hardForOrders(t, k), o)
			require.Empty(t, points(t, tetris))
			resolutions[i] = float64(tetris.Stats().Resolutions)
		}
		return math.Log2(resolutions[1]/resolutions[0]) / 4
	}
	for _, load := range []Load{Preloaded, Reloaded} {
		require.Greater(t, exponent(Options{Load: load}), 1.85)
		require.Less(t, exponent(Options{Load: load, Balance: Balanced}), 1.6)
		require.Less(t, exponent(Options{Load: load, Balance: BlockBalanced}), 1.6)
	}
}

func TestBlockTreeOrder(t *testing.T) {
	// Two triangles that share attribute 2, an edge hanging from 4, and 6 alone.
	p := Problem{Space: make(Space, 7), Supports: [][]int{{0, 1}, {1, 2}, {0, 2}, {2, 3, 4}, {4, 5}}}
	require.Equal(t, [][]int{{0, 1, 2}, {3, 4}, {5}, {6}}, blocks(adjacency(p), []int{0, 1, 2, 3, 4, 5, 6}))
}

func TestResolveRefuses(t *testing.T) {
	for _, pair := range [][]string{{"0 0", "1 1"}, {"0 *", "0 1"}, {"00 *", "1 *"}, {"01 *", "10 *"}, {"0", "1 *"}} {
		b := boxes(t, pair...)
		_, ok := Resolve(b[0], b[1])
		require.False(t, ok, pair)
	}
	b := boxes(t, "0 1", "1 *")
	_, geometric := Resolve(b[0], b[1])
	_, ordered := ResolveOrdered(b[0], b[1])
	require.True(t, geometric)
	require.False(t, ordered)
}

func TestSplitRange(t *testing.T) {
	require.Equal(t, []Interval{{}}, SplitRange(0, math.MaxUint64, 64))
	require.Empty(t, SplitRange(3, 2, 4))
	rapid.Check(t, func(t *rapid.T) {
		width := rapid.IntRange(1, 64).Draw(t, "width")
		high := rapid.Uint64Range(0, 1<<width-1).Draw(t, "high")
		next := rapid.Uint64Range(0, high).Draw(t, "low")
		parts := SplitRange(next, high, width)
		require.LessOrEqual(t, len(parts), 2*width)
		for i, x := range parts {
			from, to := x.Bounds(width)
			require.Equal(t, next, from)
			next = to + 1
			require.False(t, i > 0 && pivot(Box{parts[i-1]}, Box{x}) == 0, "two halves were left apart")
		}
		require.Equal(t, high+1, next)
	})
}
