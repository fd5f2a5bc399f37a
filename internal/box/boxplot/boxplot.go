// Package boxplot draws a run of Tetris on two attributes as SVG: a panel of the
// input gaps, one of the resolvents, and under them each resolution in order.
//
// Gaps are named g1, g2, … in the file's order, after ranges are split, and resolvents r1,
// r2, … in the order of their making. Both panels have a dot for each uncovered point. In a
// panel of up to 256 boxes, each is drawn a little inside its true edges so that it shows
// apart from the others, and carries its name if there is room. The lists give each gap's
// values, and each resolvent outlined over its two parents.
package boxplot

import (
	"bufio"
	"fmt"
	"html"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode"
)

// Lengths in pixels.
const (
	side   = 384 // of a panel
	margin = 24
	top    = 64
	line   = 18 // of text
	digit  = 8  // room for one character
)

const grey = "#666"

// colour tells neighbouring shapes apart. Each is dark enough for text, and
// none is near the outputs' black.
func colour(i int) string {
	colours := [...]string{"#0072b2", "#c45500", "#00875f", "#b0468c", "#8a6d00", "#6a4fc9", "#c62839"}
	return colours[i%len(colours)]
}

// Write writes the picture. The first attribute runs right and the second up.
func (p *Picture) Write(w io.Writer) error {
	inset := 2*margin + digit*p.digits(1) // of a panel, for its axis
	column := inset + side + margin
	width := 2*column + margin
	var body strings.Builder
	certificate := p.Tetris.Stats().Certificate
	p.panel(&body, inset, p.shapes[:p.gaps], fmt.Sprint("Input gaps: ", p.gaps),
		fmt.Sprintf("Coloured: the certificate, %d of them. Dashed: not used.", certificate))
	p.panel(&body, column+inset, p.resolvents(), fmt.Sprint("Resolvents: ", len(p.resolvents())), "Numbered in the order of their making.")
	y := top + side + 4*line
	fmt.Fprintf(&body, `<circle cx="%d" cy="%d" r="5"/><text x="%d" y="%d">Uncovered points, the outputs: %d</text>`+"\n",
		margin+5, y-4, margin+18, y, len(p.Outputs))
	y = p.listGaps(&body, y+2*line, width)
	y = p.listSteps(&body, y, width)

	out := bufio.NewWriter(w)
	fmt.Fprintf(out, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" font-family="sans-serif" font-size="13">
<title>Gaps, resolvents and outputs of Tetris</title>
<style>
.box{fill-opacity:.16;stroke-width:1.5}
.unused{fill-opacity:0;stroke-opacity:.7;stroke-dasharray:5 3}
.frame{fill:none;stroke:#222}
.grid{fill:none;stroke:#e2e2e2}
.heading{font-size:15px;font-weight:bold}
.tag{font-size:11px;fill:#fff;text-anchor:middle}
</style>
<rect width="100%%" height="100%%" fill="#fff"/>
%[3]s</svg>
`, width, y, body.String())
	return out.Flush()
}

// name is an attribute's name as XML text, cut to a length that has room.
func (p *Picture) name(attr int) string {
	runes := []rune(p.names[attr])
	if len(runes) > 12 {
		runes = append(runes[:11], '…')
	}
	for i, r := range runes {
		if !unicode.IsGraphic(r) {
			runes[i] = unicode.ReplacementChar
		}
	}
	return html.EscapeString(string(runes))
}

// largest is an attribute's last value.
func (p *Picture) largest(attr int) uint64 { return 1<<p.space[attr] - 1 }

func (p *Picture) digits(attr int) int { return len(strconv.FormatUint(p.largest(attr), 10)) }

// values gives one side of a shape in the numbers that cover prints.
func (p *Picture) values(s shape, attr int) string {
	low, high := s.box[attr].Bounds(p.space[attr])
	if low == high {
		return fmt.Sprintf("%s %d", p.name(attr), low)
	}
	return fmt.Sprintf("%s %d..%d", p.name(attr), low, high)
}

func pixels(x float64) string { return strconv.FormatFloat(math.Round(x*100)/100, 'f', -1, 64) }
