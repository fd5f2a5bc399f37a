package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// addBounds draws the curves' floors and ceilings, and returns a line of the
// legend for each of the two kinds that occurs.
func addBounds(p *plot.Plot, curves []Curve) []entry {
	var entries []entry
	for _, kind := range []struct {
		label  string
		dashes []vg.Length
		ends   func(Curve) []Point
	}{
		{"slope of a lower bound", []vg.Length{5, 3}, Curve.floor},
		{"slope of an upper bound", []vg.Length{1.2, 2}, Curve.ceiling},
	} {
		style := draw.LineStyle{Width: 1, Dashes: kind.dashes}
		for _, c := range curves {
			if ends := kind.ends(c); ends != nil {
				style.Color = glyph(c.Style).Color
				p.Add(&plotter.Line{XYs: ends, LineStyle: style})
			}
		}
		if style.Color != nil {
			style.Color = color.Gray{Y: 90}
			entries = append(entries, entry{kind.label, []plot.Thumbnailer{&plotter.Line{LineStyle: style}}})
		}
	}
	return entries
}

func (c Curve) floor() []Point { return touching(c.Points, c.Floor, math.Min) }

func (c Curve) ceiling() []Point { return touching(c.Points, c.Ceiling, math.Max) }

// touching returns the ends of a line of the given slope, or nil for 0. Of the
// lines through each point, pick chooses the lowest or the highest.
func touching(points []Point, slope float64, pick func(a, b float64) float64) []Point {
	if slope == 0 {
		return nil
	}
	// In logarithms the line is y = slope·x + height.
	heightAt := func(p Point) float64 { return math.Log(p.Y) - slope*math.Log(p.X) }
	height, low, high := heightAt(points[0]), points[0].Y, points[0].Y
	for _, p := range points {
		height, low, high = pick(height, heightAt(p)), min(low, p.Y), max(high, p.Y)
	}
	// Running a little past the points shows the line even where it hides under
	// the curve. Stopping a decade away keeps a steep one from flattening the plot.
	first, last := math.Log(points[0].X), math.Log(points[len(points)-1].X)
	overhang := 0.08 * (last - first)
	from := max(first-overhang, (math.Log(low/10)-height)/slope)
	to := min(last+overhang, (math.Log(high*10)-height)/slope)
	at := func(x float64) Point { return Point{X: math.Exp(x), Y: math.Exp(slope*x + height)} }
	return []Point{at(from), at(to)}
}
