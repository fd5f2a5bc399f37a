// Package chart draws log-log, semi-log and dot plots as SVG or PDF.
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

const (
	width      = 7 * vg.Inch
	margin     = vg.Inch / 8
	legendRow  = vg.Inch / 4.5
	captionRow = vg.Inch / 5.5
)

// SVG draws the chart, with its legend in two columns underneath.
func (c *Chart) SVG() ([]byte, error) {
	svg, err := c.render(func(w, h vg.Length) vg.CanvasWriterTo { return vgsvg.New(w, h) })
	// Arial and Helvetica have the metrics that the text was laid out with.
	return bytes.ReplaceAll(svg, []byte(`"font-family:Liberation Sans;`), []byte(`"font-family:Liberation Sans,Arial,Helvetica,sans-serif;`)), err
}

func (c *Chart) render(newCanvas func(w, h vg.Length) vg.CanvasWriterTo) ([]byte, error) {
	p, entries, err := c.plot()
	if err != nil {
		return nil, err
	}
	plotHeight := 4 * vg.Inch
	if c.Rows != nil {
		plotHeight = 1.3*vg.Inch + vg.Length(len(c.Rows)*(16+4*len(c.Curves)))
	}
	rows := (len(entries) + 1) / 2
	captionHeight := vg.Length(len(c.Caption)) * captionRow
	below := vg.Length(rows)*legendRow + captionHeight + margin
	canvas := newCanvas(width, plotHeight+below)
	whole := draw.New(canvas)
	whole.SetColor(color.White)
	whole.Fill(whole.Path())
	p.Draw(draw.Crop(whole, margin, -2*margin, below+margin, -margin))
	for i, e := range entries {
		legend := p.Legend
		legend.Add(e.label, e.thumbnails...)
		legend.Draw(draw.Crop(whole, 2*margin+vg.Length(i/rows)*(width/2), 0, 0, -plotHeight-vg.Length(i%rows)*legendRow))
	}
	small := p.Legend.TextStyle
	small.Font, small.Color = sans(9.5), color.Gray{Y: 70}
	for i, line := range c.Caption {
		whole.FillText(small, vg.Point{X: 2 * margin, Y: margin/2 + captionHeight - vg.Length(i+1)*captionRow}, line)
	}
	var out bytes.Buffer
	_, err = canvas.WriteTo(&out)
	return out.Bytes(), err
}

// plot lays out the curves and returns them with their legend.
func (c *Chart) plot() (*plot.Plot, []entry, error) {
	p := c.axes()
	var entries []entry
	for i, curve := range c.Curves {
		// A curve that a later one would hide is drawn wide enough to show around it.
		lineWidth := vg.Length(1.5)
		if slices.ContainsFunc(c.Curves[i+1:], func(later Curve) bool { return slices.Equal(later.Points, curve.Points) }) {
			lineWidth = 4
		}
		if c.Rows != nil {
			curve.Points = inLane(curve.Points, i, len(c.Curves))
		}
		e, err := add(p, curve, lineWidth)
		if err != nil {
			return nil, nil, err
		}
		entries = append(entries, e)
	}
	entries = append(entries, addBounds(p, c.Curves)...)
	pad(&p.X)
	switch {
	case c.Rows != nil:
		labelRows(p, c.Rows)
	case c.LinearY:
		pad(&p.Y)
		p.Y.Scale, p.Y.Tick.Marker, p.Y.Min = plot.LinearScale{}, plot.DefaultTicks{}, 0
	default:
		pad(&p.Y)
	}
	return p, entries, nil
}

// pad leaves room around the points of a logarithmic axis.
func pad(axis *plot.Axis) {
	room := max(math.Pow(axis.Max/axis.Min, 0.04), math.Sqrt(6*axis.Min/axis.Max))
	axis.Min, axis.Max = axis.Min/room, axis.Max*room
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
	if c.Rows != nil {
		grid.Horizontal.Color = nil
	}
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
	return e, nil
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
