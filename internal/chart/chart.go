// Package chart draws log-log and semi-log plots as SVG.
package chart

import (
	"bytes"
	"image/color"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Point is a measurement. Both coordinates must be positive.
type Point = plotter.XY

// Curve is one line of the legend.
type Curve struct {
	Label  string
	Style  int // picks the colour and the mark
	Points []Point
	Joined bool
	// Slope, unless 0, adds a dashed line of that slope through the last point.
	Slope float64
}

// Chart is one plot. It needs at least one point.
type Chart struct {
	Title, X, Y string
	Curves      []Curve
	SlopeLabel  string // explains the dashed lines
	LinearY     bool   // the Y axis counts from 0 in even steps
}

const (
	width      = 7 * vg.Inch
	plotHeight = 4 * vg.Inch
	margin     = vg.Inch / 8
	legendRow  = vg.Inch / 4.5
)

// SVG draws the chart, with its legend in two columns underneath.
func (c *Chart) SVG() ([]byte, error) {
	p := c.axes()
	var entries []entry
	for i, curve := range c.Curves {
		// A curve that a later one would hide is drawn wide enough to show around it.
		lineWidth := vg.Length(1.5)
		if slices.ContainsFunc(c.Curves[i+1:], func(later Curve) bool { return slices.Equal(later.Points, curve.Points) }) {
			lineWidth = 4
		}
		e, err := add(p, curve, lineWidth)
		if err != nil {
			return nil, err
		}
		entries = append(entries, e)
	}
	if c.SlopeLabel != "" {
		entries = append(entries, entry{c.SlopeLabel, []plot.Thumbnailer{&plotter.Line{LineStyle: dashed(color.Gray{Y: 90})}}})
	}
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		room := max(math.Pow(axis.Max/axis.Min, 0.04), math.Sqrt(6*axis.Min/axis.Max))
		axis.Min, axis.Max = axis.Min/room, axis.Max*room
	}

	if c.LinearY {
		p.Y.Scale, p.Y.Tick.Marker, p.Y.Min = plot.LinearScale{}, plot.DefaultTicks{}, 0
	}

	rows := (len(entries) + 1) / 2
	legendHeight := vg.Length(rows)*legendRow + margin
	height := plotHeight + legendHeight
	svg := vgsvg.New(width, height)
	whole := draw.New(svg)
	whole.SetColor(color.White)
	whole.Fill(whole.Path())
	p.Draw(draw.Crop(whole, margin, -2*margin, legendHeight+margin, -margin))
	for i, e := range entries {
		legend := p.Legend
		legend.Add(e.label, e.thumbnails...)
		legend.Draw(draw.Crop(whole, 4*margin+vg.Length(i/rows)*(width/2-margin), 0, 0, -plotHeight-vg.Length(i%rows)*legendRow))
	}
	var out bytes.Buffer
	_, err := svg.WriteTo(&out)
	// Arial and Helvetica have the metrics that the text was laid out with.
	return bytes.ReplaceAll(out.Bytes(), []byte(`"font-family:Liberation Sans;`), []byte(`"font-family:Liberation Sans,Arial,Helvetica,sans-serif;`)), err
}

// entry is a line of the legend.
type entry struct {
	label      string
	thumbnails []plot.Thumbnailer
}

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func (c *Chart) axes() *plot.Plot {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = c.Title, c.X, c.Y
	p.Title.TextStyle.Font, p.Title.Padding = sans(14), 6
	p.Legend.TextStyle.Font, p.Legend.Top, p.Legend.Left, p.Legend.ThumbnailWidth = sans(11), true, true, 26
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Scale, axis.Tick.Marker = plot.LogScale{}, plot.TickerFunc(ticks)
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = sans(12), sans(11)
		axis.Label.Padding, axis.Padding = 4, 0
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 215}, color.Gray{Y: 215}
	p.Add(grid)
	return p
}

func add(p *plot.Plot, c Curve, lineWidth vg.Length) (entry, error) {
	line, marks, err := plotter.NewLinePoints(plotter.XYs(c.Points))
	if err != nil {
		return entry{}, err
	}
	marks.GlyphStyle = glyph(c.Style)
	line.Color, line.Width = marks.Color, lineWidth
	e := entry{c.Label, []plot.Thumbnailer{marks}}
	p.Add(marks)
	if c.Joined {
		p.Add(line)
		e.thumbnails = append(e.thumbnails, line)
	}
	if c.Slope != 0 {
		first, last := c.Points[0], c.Points[len(c.Points)-1]
		// Starting a little early shows the line even where it hides under the curve.
		x := first.X * math.Pow(first.X/last.X, 0.08)
		if y := last.Y * math.Pow(x/last.X, c.Slope); y < first.Y/10 {
			x = last.X * math.Pow(first.Y/10/last.Y, 1/c.Slope)
		}
		start := Point{X: x, Y: last.Y * math.Pow(x/last.X, c.Slope)}
		p.Add(&plotter.Line{XYs: plotter.XYs{start, last}, LineStyle: dashed(marks.Color)})
	}
	return e, nil
}

func dashed(c color.Color) draw.LineStyle {
	return draw.LineStyle{Color: c, Width: 0.8, Dashes: []vg.Length{4, 3}}
}

// glyph varies the mark with the colour, for print and for colour-blind readers.
// The lists' lengths are coprime, so 56 styles pass before one repeats.
func glyph(style int) draw.GlyphStyle {
	colours := []uint32{0x000000, 0xe69f00, 0xa33b00, 0x009e73, 0x0072b2, 0xcc79a7, 0x56b4e9, 0x777777}
	shapes := []draw.GlyphDrawer{draw.TriangleGlyph{}, draw.SquareGlyph{}, draw.CrossGlyph{}, draw.CircleGlyph{}, draw.RingGlyph{}, draw.PyramidGlyph{}, draw.PlusGlyph{}}
	rgb := colours[style%len(colours)]
	return draw.GlyphStyle{Color: color.RGBA{uint8(rgb >> 16), uint8(rgb >> 8), uint8(rgb), 255}, Radius: 4, Shape: shapes[style%len(shapes)]}
}

// ticks labels the powers of ten, and their doubles and quintuples too if the
// axis is short.
func ticks(low, high float64) []plot.Tick {
	labelled := []float64{1}
	if high/low < 300 {
		labelled = append(labelled, 2, 5)
	}
	var all []plot.Tick
	for power := int(math.Floor(math.Log10(low))); math.Pow10(power) <= high; power++ {
		for digit := 1.0; digit < 10; digit++ {
			tick := plot.Tick{Value: digit * math.Pow10(power)}
			if slices.Contains(labelled, digit) {
				tick.Label = short(digit, power)
			}
			if low <= tick.Value && tick.Value <= high {
				all = append(all, tick)
			}
		}
	}
	return all
}

// short writes digit × 10^power as 0.05, 200 or 5M.
func short(digit float64, power int) string {
	thousands := min(max(power/3, 0), 4)
	power -= 3 * thousands
	return strconv.FormatFloat(digit*math.Pow10(power), 'f', max(-power, 0), 64) + []string{"", "k", "M", "G", "T"}[thousands]
}
