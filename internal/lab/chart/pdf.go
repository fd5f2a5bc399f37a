package chart

import (
	"cmp"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgpdf"
)

// PDF draws what SVG does, on one page of the chart's size.
func (c *Chart) PDF() ([]byte, error) {
	var canvas outlined
	pdf, err := c.render(func(w, h vg.Length) vg.CanvasWriterTo {
		canvas.Canvas = vgpdf.New(w, h)
		return &canvas
	})
	return pdf, cmp.Or(err, canvas.err)
}

// outlined is a PDF canvas that draws text as shapes. That of vgpdf knows only
// Windows-1252, which has neither ≥ nor the letters of many a file's name.
type outlined struct {
	*vgpdf.Canvas
	err error // the first glyph that could not be loaded
}

// FillString draws text from a point on its baseline.
func (c *outlined) FillString(face font.Face, at vg.Point, text string) {
	path, err := outline(face, at, text)
	c.err = cmp.Or(c.err, err)
	if len(path) > 0 {
		c.Fill(path)
	}
}

func outline(face font.Face, at vg.Point, text string) (vg.Path, error) {
	var buffer sfnt.Buffer
	var path vg.Path
	em := fixed.Int26_6(face.Face.UnitsPerEm())
	scale := face.Font.Size / vg.Length(em)
	previous := ""
	for _, r := range text {
		index, indexErr := face.Face.GlyphIndex(&buffer, r)
		segments, loadErr := face.Face.LoadGlyph(&buffer, index, em, nil)
		if err := cmp.Or(indexErr, loadErr); err != nil {
			return nil, err
		}
		// The pair's width includes its kerning.
		at.X += face.Width(previous+string(r)) - face.Width(string(r))
		previous = string(r)
		trace(&path, segments, func(p fixed.Point26_6) vg.Point {
			return at.Add(vg.Point{X: vg.Length(p.X), Y: -vg.Length(p.Y)}.Scale(scale))
		})
	}
	return path, nil
}

// trace adds a glyph's outline to a path. PDF has only cubic curves.
func trace(path *vg.Path, segments sfnt.Segments, place func(fixed.Point26_6) vg.Point) {
	var pen vg.Point
	for _, s := range segments {
		a, b, c := place(s.Args[0]), place(s.Args[1]), place(s.Args[2])
		switch s.Op {
		case sfnt.SegmentOpMoveTo:
			path.Move(a)
			pen = a
		case sfnt.SegmentOpLineTo:
			path.Line(a)
			pen = a
		case sfnt.SegmentOpQuadTo:
			path.CubeTo(pen.Add(a.Scale(2)).Scale(1.0/3), b.Add(a.Scale(2)).Scale(1.0/3), b)
			pen = b
		case sfnt.SegmentOpCubeTo:
			path.CubeTo(a, b, c)
			pen = c
		}
	}
}
