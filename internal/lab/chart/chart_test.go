package chart

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/plot/vg"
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

func TestOutlinesFollowTheTextsWidth(t *testing.T) {
	c := Chart{Title: "≥ задача 图", Curves: []Curve{{Label: " ", Points: []Point{{X: 1, Y: 1}}}}}
	pdf, err := c.PDF()
	require.NoError(t, err)
	assert.Equal(t, "%PDF-", string(pdf[:5]))

	face := c.axes().Title.TextStyle.Handler.Cache().Lookup(sans(10), 10)
	const text = "AVA ≥ я"
	path, err := outline(face, vg.Point{X: 100, Y: 50}, text)
	require.NoError(t, err)
	var right, top vg.Length
	for _, step := range path {
		right, top = max(right, step.Pos.X), max(top, step.Pos.Y)
	}
	assert.InDelta(t, float64(100+face.Width(text)), float64(right), 1)
	assert.InDelta(t, 57, float64(top), 0.5, "capitals stand on the baseline")
}
