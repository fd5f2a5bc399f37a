package chart

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestBoundsTouchThePointsFromTheirOwnSide(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		slope := rapid.Float64Range(0.5, 6).Draw(t, "slope")
		c := Curve{Floor: slope, Ceiling: slope}
		for i, y := range rapid.SliceOfN(rapid.Float64Range(1, 1e7), 2, 6).Draw(t, "heights") {
			c.Points = append(c.Points, Point{X: math.Ldexp(24, 2*i), Y: y})
		}
		for sign, ends := range map[float64][]Point{1: c.floor(), -1: c.ceiling()} {
			require.InDelta(t, slope, math.Log(ends[1].Y/ends[0].Y)/math.Log(ends[1].X/ends[0].X), 1e-6)
			nearest := math.Inf(1)
			for _, p := range c.Points {
				nearest = min(nearest, sign*math.Log(p.Y/(ends[0].Y*math.Pow(p.X/ends[0].X, slope))))
			}
			require.InDelta(t, 0, nearest, 1e-6)
		}
	})
}

func TestPointsLieAtTheirTicks(t *testing.T) {
	c := Chart{LinearY: true, Curves: []Curve{{Label: "<b>", Points: []Point{{1, 5}, {100, 20}, {10000, 33}}}}}
	traces, err := c.traces()
	require.NoError(t, err)
	f := c.frame(traces)
	assert.InDelta(t, (f.x.from+f.x.to)/2, f.x.place(100), 1e-9)
	assert.InDelta(t, f.y.from, f.y.place(0), 1e-9)
	assert.Contains(t, f.x.ticks, tick{10000, "10k"})
	assert.Equal(t, []tick{{0, "0"}, {5, "5"}, {10, "10"}, {15, "15"}, {20, "20"}, {25, "25"}, {30, "30"}}, f.y.ticks)
	svg, err := c.SVG()
	require.NoError(t, err)
	assert.Contains(t, string(svg), ">&lt;b&gt;</text>")

	for _, x := range []float64{0, math.NaN(), math.Inf(1)} {
		c.Curves[0].Points[0].X = x
		_, err = c.SVG()
		assert.ErrorContains(t, err, "cannot plot")
	}
}
