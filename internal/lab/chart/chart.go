// Package chart draws log-log, semi-log and dot plots as SVG.
package chart

import (
	"fmt"
	"math"
	"slices"

	"github.com/geosat-solver/geosat/internal/base/picture"
)

// Point is a measurement. Both coordinates must be positive.
type Point struct{ X, Y float64 }

// Curve is one line of the legend.
type Curve struct {
	Label  string
	Style  int // picks the colour and the mark
	Points []Point
	Joined bool
	// Floor, unless 0, adds the highest line of that slope that no point lies
	// under, and Ceiling the lowest that none lies over. X must be rising.
	Floor, Ceiling float64
}

// Chart is one plot. It needs at least one point.
type Chart struct {
	Title, X, Y string
	Curves      []Curve
	LinearY     bool // the Y axis counts from 0 in even steps
	// Rows, unless nil, makes a dot plot with these labels from the top down.
	// A point's Y is then the number of its row, from 1.
	Rows []string
	// Caption is lines of small text under the legend.
	Caption []string
}

// Lengths in points, of which 72 make an inch.
const (
	width, margin                   = 504, 9
	legendRow, captionRow           = 16, 13
	titleSize, labelSize, textSize  = 14, 12, 11
	smallSize                       = 9.5
	above, axisRoom, standardHeight = 34, 44, 210 // of the frame; the first two lie around it
)

// trace is a line through points, marks on them, or both.
type trace struct {
	label  string
	points []Point
	style  int
	marked bool
	pen    string // the line's attributes; empty for no line
}

// frame is the rectangle that holds the points.
type frame struct {
	*canvas
	x, y axis
}

// SVG draws the chart, with its legend in two columns underneath.
func (c *Chart) SVG() ([]byte, error) {
	traces, err := c.traces()
	if err != nil {
		return nil, err
	}
	bounds, kinds := boundTraces(c.Curves)
	drawn, legend := slices.Concat(traces, bounds), slices.Concat(traces, kinds)
	f := c.frame(drawn)
	f.text(Point{(f.x.from + f.x.to) / 2, margin + titleSize}, titleSize, middle, c.Title)
	f.axes(c.X, c.Y)
	if c.Rows != nil {
		f.labelRows(c.Rows)
	}
	for _, t := range drawn {
		placed := make([]Point, len(t.points))
		for i, p := range t.points {
			placed[i] = Point{f.x.place(p.X), f.y.place(p.Y)}
		}
		f.draw(t, placed, placed)
	}
	y, rows := f.y.from+axisRoom, (len(legend)+1)/2
	for i, t := range legend {
		at := Point{float64(2*margin + i/rows*width/2), y + legendRow*(float64(i%rows)+0.5)}
		f.draw(t, []Point{at, {at.X + 26, at.Y}}, []Point{{at.X + 13, at.Y}})
		room := width/2 - 2*margin - 32.0
		f.text(Point{at.X + 30, at.Y + 4}, min(textSize, textSize*room/picture.Width(t.label, textSize)), start, t.label)
	}
	y += float64(rows * legendRow)
	for _, line := range c.Caption {
		y += captionRow
		f.text(Point{2 * margin, y}, smallSize, ` fill="#464646"`, line)
	}
	return f.finish(y + margin), nil
}

func (c *Chart) traces() (traces []trace, err error) {
	for i, curve := range c.Curves {
		for _, p := range curve.Points {
			if !(min(p.X, p.Y) > 0) || math.IsInf(max(p.X, p.Y), 0) {
				return nil, fmt.Errorf("cannot plot %s at (%g, %g)", curve.Label, p.X, p.Y)
			}
		}
		t := trace{label: curve.Label, points: curve.Points, style: curve.Style, marked: true}
		if curve.Joined {
			thickness := 1.5
			// A curve that a later one would hide is drawn wide enough to show around it.
			if slices.ContainsFunc(c.Curves[i+1:], func(later Curve) bool { return slices.Equal(later.Points, curve.Points) }) {
				thickness = 4
			}
			t.pen = pen(colour(curve.Style), thickness)
		}
		if c.Rows != nil {
			t.points = inLane(curve.Points, i, len(c.Curves))
		}
		traces = append(traces, t)
	}
	return traces, nil
}

// frame fits the axes to the traces, and leaves room for their labels.
func (c *Chart) frame(traces []trace) frame {
	var xs, ys []float64
	for _, t := range traces {
		for _, p := range t.points {
			xs, ys = append(xs, p.X), append(ys, p.Y)
		}
	}
	f, height := frame{canvas: new(canvas), x: logarithmic(xs)}, standardHeight
	switch {
	case c.Rows != nil:
		f.y, height = axis{low: -float64(len(c.Rows)) - 0.5, high: -0.5}, len(c.Rows)*(22+4*len(c.Curves))
	case c.LinearY:
		f.y = linear(slices.Max(ys))
	default:
		f.y = logarithmic(ys)
	}
	labels := rowsWidth(c.Rows)
	for _, t := range f.y.ticks {
		labels = max(labels, labelSize+6+picture.Width(t.label, textSize))
	}
	f.x.from, f.x.to = margin+labels+tickLength+3, width-2*margin
	f.y.from, f.y.to = float64(above+height), above
	return f
}
