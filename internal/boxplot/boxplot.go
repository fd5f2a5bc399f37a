// Package boxplot draws a run of Tetris on two attributes as SVG: a panel of the
// input gaps and one of the resolvents, with the output points in both.
package boxplot

import (
	"bufio"
	"fmt"
	"html"
	"io"
	"math"
	"strconv"

	"github.com/geosat-solver/geosat/geores"
)

// MaxShapes is the most gaps, resolvents or outputs that a picture may hold.
const MaxShapes = 100_000

// Lengths in pixels.
const (
	side   = 384 // of a panel
	margin = 56
	top    = 44
)

// Picture is what there is to draw. Every box has two intervals.
type Picture struct {
	Names                     [2]string
	Space                     geores.Space
	Gaps, Resolvents, Outputs []geores.Box
}

// Write writes the picture. The first attribute runs right and the second up.
func (p *Picture) Write(w io.Writer) error {
	out := bufio.NewWriter(w)
	width, height := 2*side+3*margin, top+side+margin+24
	fmt.Fprintf(out, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" font-family="sans-serif" font-size="13">
<title>Gaps, resolvents and outputs of Tetris</title>
<style>
.gap{fill:#0072b2;fill-opacity:.3;stroke:#0072b2}
.resolvent{fill:#e69f00;fill-opacity:.22;stroke:#a86400}
.output{fill:#009e73;stroke:#00402e}
.frame{fill:none;stroke:#222}
</style>
<rect width="100%%" height="100%%" fill="#fff"/>
`, width, height)
	p.panel(out, margin, "Input gaps", "gap", p.Gaps)
	p.panel(out, 2*margin+side, "Resolvents", "resolvent", p.Resolvents)
	for i, key := range []struct {
		class string
		count int
	}{{"gap", len(p.Gaps)}, {"resolvent", len(p.Resolvents)}, {"output", len(p.Outputs)}} {
		x, y := margin+170*i, height-26
		fmt.Fprintf(out, `<rect class="%s" x="%d" y="%d" width="14" height="14"/><text x="%d" y="%d">%[1]ss: %[6]d</text>`+"\n",
			key.class, x, y, x+20, y+12, key.count)
	}
	fmt.Fprintln(out, "</svg>")
	return out.Flush()
}

func (p *Picture) panel(out io.Writer, left int, title, class string, boxes []geores.Box) {
	fmt.Fprintf(out, `<g transform="translate(%d %d)">`+"\n"+`<text y="-14" font-size="15" font-weight="bold">%s</text>`+"\n", left, top, title)
	for _, b := range boxes {
		rectangle(out, class, b)
	}
	for _, b := range p.Outputs {
		rectangle(out, "output", b)
	}
	fmt.Fprintf(out, `<rect class="frame" width="%d" height="%[1]d"/>`+"\n", side)
	p.axis(out, 0, fmt.Sprintf("translate(0 %d)", side+17), 20)
	p.axis(out, 1, fmt.Sprintf("translate(-8 %d) rotate(-90)", side), -20)
	fmt.Fprintln(out, "</g>")
}

// axis labels up to eight equal stretches of an attribute with their prefixes.
func (p *Picture) axis(out io.Writer, attr int, transform string, nameOffset int) {
	fmt.Fprintf(out, `<g transform="%s" text-anchor="middle">`, transform)
	bits, more := min(p.Space[attr], 3), ""
	if bits < p.Space[attr] {
		more = "…"
	}
	for i := range 1 << bits {
		fmt.Fprintf(out, `<text x="%d">%v%s</text>`, (2*i+1)*side>>(bits+1), geores.Interval{Bits: uint64(i), Len: bits}, more)
	}
	fmt.Fprintf(out, `<text x="%d" y="%d" font-style="italic">%s</text></g>`+"\n", side/2, nameOffset, html.EscapeString(p.Names[attr]))
}

func rectangle(out io.Writer, class string, b geores.Box) {
	x, width := extent(b[0])
	y, height := extent(b[1])
	fmt.Fprintf(out, `<rect class="%s" x="%s" y="%s" width="%s" height="%s"><title>%v</title></rect>`+"\n",
		class, pixels(x), pixels(side-y-height), pixels(width), pixels(height), b)
}

// extent places an interval along a side. It is never too thin to be drawn.
func extent(x geores.Interval) (start, length float64) {
	length = math.Ldexp(side, -x.Len)
	return float64(x.Bits) * length, max(length, 0.01)
}

func pixels(x float64) string { return strconv.FormatFloat(math.Round(x*100)/100, 'f', -1, 64) }
