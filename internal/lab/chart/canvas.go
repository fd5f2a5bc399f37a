package chart

import (
	"fmt"
	"strings"

	"github.com/geosat-solver/geosat/internal/base/picture"
)

// canvas collects the elements of an SVG picture. Its Y runs down.
type canvas struct{ strings.Builder }

// The attributes that say which part of a text lies at its point.
const start, middle, end = ``, ` text-anchor="middle"`, ` text-anchor="end"`

func (c *canvas) text(at Point, size float64, attributes, text string) {
	if text != "" {
		fmt.Fprintf(c, `<text x="%.1f" y="%.1f" font-size="%.3g"%s>%s</text>`+"\n", at.X, at.Y, size, attributes, picture.Escape(text))
	}
}

func pen(colour string, thickness float64) string {
	return fmt.Sprintf(`fill="none" stroke="%s" stroke-width="%g"`, colour, thickness)
}

func (c *canvas) line(pen string, points ...Point) {
	steps := make([]string, len(points))
	for i, p := range points {
		steps[i] = fmt.Sprintf("%.2f %.2f", p.X, p.Y)
	}
	if len(steps) > 1 {
		fmt.Fprintf(c, `<path d="M%s" %s/>`+"\n", strings.Join(steps, "L"), pen)
	}
}

// draw puts a trace's line through some points, and its mark on others.
func (c *canvas) draw(t trace, line, marks []Point) {
	if t.pen != "" {
		c.line(t.pen, line...)
	}
	for i := 0; t.marked && i < len(marks); i++ {
		c.mark(t.style, marks[i])
	}
}

func colour(style int) string {
	colours := [...]string{"#000000", "#e69f00", "#a33b00", "#009e73", "#0072b2", "#cc79a7", "#56b4e9", "#777777"}
	return colours[style%len(colours)]
}

// mark varies the shape with the colour, for print and for colour-blind readers.
// The lists' lengths are coprime, so 56 styles pass before one repeats.
func (c *canvas) mark(style int, at Point) {
	const triangle, circle = `path d="M0 -4.5L4 2.5h-8Z"`, `circle r="3.6"`
	shapes := [...]struct {
		element string
		filled  bool
	}{
		{triangle, false}, {`path d="M-3.4 -3.4h6.8v6.8h-6.8Z"`, false}, {`path d="M-3 -3L3 3M-3 3L3 -3"`, false},
		{circle, true}, {circle, false}, {triangle, true}, {`path d="M-4 0h8M0 -4v8"`, false},
	}
	shape, fill := shapes[style%len(shapes)], "none"
	if shape.filled {
		fill = colour(style)
	}
	fmt.Fprintf(c, `<%s transform="translate(%.2f %.2f)" fill="%s" stroke="%s" stroke-width=".8"/>`+"\n", shape.element, at.X, at.Y, fill, colour(style))
}

func (c *canvas) finish(height float64) []byte {
	return fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" width="%dpt" height="%gpt" viewBox="0 0 %[1]d %[2]g" font-family="%s">
<rect width="100%%" height="100%%" fill="#fff"/>
%s</svg>
`, width, height, picture.Fonts, c.String())
}
