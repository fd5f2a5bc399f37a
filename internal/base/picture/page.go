package picture

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

// page turns SVG's elements into the operators of a PDF page.
type page struct {
	bytes.Buffer
	decoder   *xml.Decoder
	classes   map[string]style
	opacities [][2]float64 // of fill and stroke; the page calls them A0, A1 and so on
	runs      []run        // of the text element at hand
}

// run is text in one style.
type run struct {
	text string
	style
}

// children draws the content of an element, up to its end.
func (p *page) children(name string, s style) error {
	for {
		token, err := p.decoder.Token()
		if err != nil {
			return err
		}
		switch t := token.(type) {
		case xml.EndElement:
			return nil
		case xml.StartElement:
			if err := p.element(t.Name.Local, s.child(t, p.classes)); err != nil {
				return err
			}
		case xml.CharData:
			switch name {
			case "style":
				readClasses(string(t), p.classes)
			case "text", "tspan":
				p.runs = append(p.runs, run{string(t), s})
			}
		}
	}
}

func (p *page) element(name string, s style) error {
	p.WriteString("q\n")
	defer p.WriteString("Q\n")
	if err := p.transform(s["transform"]); err != nil {
		return err
	}
	if err := p.children(name, s); err != nil {
		return err
	}
	switch name {
	case "svg", "g", "title", "style", "tspan":
	case "text":
		p.text(s)
	case "rect":
		p.paint(s, fmt.Sprintf("%g %g %g %g re", s.number("x"), s.number("y"), s.number("width"), s.number("height")))
	case "circle":
		p.paint(s, circle(s.number("cx"), s.number("cy"), s.number("r")))
	case "path":
		shape, err := lines(s["d"])
		p.paint(s, shape)
		return err
	default:
		return fmt.Errorf("cannot draw the element %s", name)
	}
	return nil
}

func (p *page) transform(list string) error {
	for step := range strings.SplitAfterSeq(list, ")") {
		step = strings.TrimSpace(step)
		var x, y float64
		if _, err := fmt.Sscanf(step, "translate(%g %g)", &x, &y); err == nil {
			fmt.Fprintf(p, "1 0 0 1 %.2f %.2f cm\n", x, y)
		} else if _, err := fmt.Sscanf(step, "rotate(%g)", &x); err == nil {
			sin, cos := math.Sincos(x * math.Pi / 180)
			fmt.Fprintf(p, "%.5f %.5f %.5f %.5f 0 0 cm\n", cos, sin, -sin, cos)
		} else if step != "" {
			return fmt.Errorf("cannot apply the transform %s", step)
		}
	}
	return nil
}

// paint fills and strokes a shape.
func (p *page) paint(s style, shape string) {
	opacity := [2]float64{s.number("fill-opacity"), s.number("stroke-opacity")}
	if !slices.Contains(p.opacities, opacity) {
		p.opacities = append(p.opacities, opacity)
	}
	fmt.Fprintf(p, "/A%d gs ", slices.Index(p.opacities, opacity))
	operator := 0
	if colour, ok := s.colour("fill"); ok {
		operator++
		fmt.Fprintf(p, "%s rg ", colour)
	}
	if colour, ok := s.colour("stroke"); ok {
		operator += 2
		fmt.Fprintf(p, "%s RG %g w [%s] 0 d ", colour, s.number("stroke-width"), s["stroke-dasharray"])
	}
	fmt.Fprintf(p, "%s %c\n", shape, "nfSB"[operator])
}

// circle is four cubic curves.
func circle(x, y, r float64) string {
	const handle = 0.5523
	shape := fmt.Sprintf("%.2f %.2f m", x+r, y)
	for dx, dy, i := r, 0.0, 0; i < 4; dx, dy, i = -dy, dx, i+1 {
		shape += fmt.Sprintf(" %.2f %.2f %.2f %.2f %.2f %.2f c", x+dx-handle*dy, y+dy+handle*dx, x-dy+handle*dx, y+dx+handle*dy, x-dy, y+dx)
	}
	return shape + " h"
}

// lines translates a path of the commands M, L, h, v and Z.
func lines(path string) (string, error) {
	var shape strings.Builder
	var x, y float64
	for path != "" {
		end := strings.IndexAny(path[1:]+"M", "MLhvZ") + 1
		command, numbers := path[0], path[1:end]
		path = path[end:]
		var err error
		var step float64
		operator := "l"
		switch command {
		case 'Z':
			shape.WriteString("h ")
			continue
		case 'M':
			operator = "m"
			fallthrough
		case 'L':
			_, err = fmt.Sscan(numbers, &x, &y)
		case 'h':
			step, err = strconv.ParseFloat(numbers, 64)
			x += step
		case 'v':
			step, err = strconv.ParseFloat(numbers, 64)
			y += step
		default:
			err = strconv.ErrSyntax
		}
		if err != nil {
			return "", fmt.Errorf("cannot draw %c%s: %w", command, numbers, err)
		}
		fmt.Fprintf(&shape, "%.2f %.2f %s ", x, y, operator)
	}
	return shape.String(), nil
}

// text draws the runs as outlines. PDF's own fonts have neither ≥ nor the letters of many
// a file's name.
func (p *page) text(s style) {
	x, before := s.number("x"), map[string]float64{"middle": 0.5, "end": 1}[s["text-anchor"]]
	for _, r := range p.runs {
		x -= before * r.face().width(r.text, r.number("font-size"))
	}
	for _, r := range p.runs {
		shape, width := outline(r.face(), r.text, x, s.number("y"), r.number("font-size"))
		if x += width; shape != "" {
			p.paint(r.style, shape)
		}
	}
	p.runs = nil
}

// outline returns the shape of text that begins at a point of its baseline, and its width.
func outline(f *face, text string, x, y, size float64) (string, float64) {
	var shape strings.Builder
	var buffer sfnt.Buffer
	scale := size / float64(em)
	width := f.layOut(text, func(glyph sfnt.GlyphIndex, at fixed.Int26_6) {
		var pen fixed.Point26_6
		trace := func(operator string, points ...fixed.Point26_6) {
			for _, pen = range points {
				fmt.Fprintf(&shape, "%.2f %.2f ", x+scale*float64(at+pen.X), y+scale*float64(pen.Y))
			}
			shape.WriteString(operator + "\n")
		}
		third := func(from, to fixed.Point26_6) fixed.Point26_6 {
			return fixed.Point26_6{X: (2*from.X + to.X) / 3, Y: (2*from.Y + to.Y) / 3}
		}
		for _, s := range must(f.font.LoadGlyph(&buffer, glyph, em, nil)) {
			switch s.Op {
			case sfnt.SegmentOpMoveTo:
				trace("m", s.Args[0])
			case sfnt.SegmentOpLineTo:
				trace("l", s.Args[0])
			case sfnt.SegmentOpQuadTo: // PDF has only cubic curves.
				trace("c", third(s.Args[0], pen), third(s.Args[0], s.Args[1]), s.Args[1])
			case sfnt.SegmentOpCubeTo:
				trace("c", s.Args[:]...)
			}
		}
	})
	return shape.String(), scale * float64(width)
}
