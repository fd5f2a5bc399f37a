package chart

import (
	"image/color"
	"slices"
	"strings"
	"unicode/utf8"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"
)

// inLane moves a curve's points to its own height within their rows, so that
// equal values do not hide each other. Row r lies around −r.
func inLane(points []Point, lane, lanes int) []Point {
	points = slices.Clone(points)
	for i := range points {
		points[i].Y = 0.35 - points[i].Y - 0.7*(float64(lane)+0.5)/float64(lanes)
	}
	return points
}

// labelRows turns the Y axis into named rows with a rule between each two.
func labelRows(p *plot.Plot, rows []string) {
	// Text is placed by its left end, so a viewer with a wider font needs room on the right.
	longest := 0
	for _, row := range rows {
		longest = max(longest, utf8.RuneCountInString(row))
	}
	slack := strings.Repeat(" ", longest/5)
	var labels plot.ConstantTicks
	for i, row := range rows {
		y := -float64(i + 1)
		labels = append(labels, plot.Tick{Value: y, Label: strings.ReplaceAll(row, "\n", slack+"\n") + slack})
		p.Add(&plotter.Line{
			XYs:       plotter.XYs{{X: p.X.Min, Y: y + 0.5}, {X: p.X.Max, Y: y + 0.5}},
			LineStyle: draw.LineStyle{Color: color.Gray{Y: 170}, Width: 0.5},
		})
	}
	p.Y.Scale, p.Y.Tick.Marker, p.Y.Tick.Label.Font = plot.LinearScale{}, labels, sans(9.5)
	p.Y.Tick.Length = 0
	p.Y.Min, p.Y.Max = -float64(len(rows))-0.5, -0.5
}
