package boxplot

import (
	"fmt"
	"io"
	"unicode/utf8"
)

// maxListed is the most gaps, and the most resolutions, spelled out under the panels.
const maxListed = 60

// thumbnail is the side of the small picture of one resolution, in pixels.
const thumbnail = 72

// list lays out a heading at height y and, under it, cells of one size in rows.
// It returns the height at which the next heading may go.
func list(out io.Writer, y, width int, heading string, shapes []shape, cellWidth, cellHeight int, cell func(shape)) int {
	if len(shapes) == 0 {
		return y
	}
	if len(shapes) > maxListed {
		heading += fmt.Sprintf(" (the first %d of %d)", maxListed, len(shapes))
		shapes = shapes[:maxListed]
	}
	fmt.Fprintf(out, `<text class="heading" x="%d" y="%d">%s</text>`+"\n", margin, y, heading)
	columns := max((width-2*margin)/cellWidth, 1)
	for i, s := range shapes {
		fmt.Fprintf(out, `<g transform="translate(%d %d)">`, margin+i%columns*cellWidth, y+line/2+i/columns*cellHeight)
		cell(s)
		fmt.Fprintln(out, "</g>")
	}
	return y + (len(shapes)+columns-1)/columns*cellHeight + 2*line
}

// room is the most pixels that the values of one attribute take.
func (p *Picture) room(attr int) int {
	return digit * (min(utf8.RuneCountInString(p.names[attr]), 12) + 2*p.digits(attr) + 3)
}

func (p *Picture) listGaps(out io.Writer, y, width int) int {
	return list(out, y, width, "The gaps, in the file's order", p.shapes[:p.gaps], p.room(0)+p.room(1)+8*digit, line, func(s shape) {
		fmt.Fprintf(out, `<text y="13" fill="%s"><tspan font-weight="bold">%s</tspan> %s, %s</text>`, s.colour, s.name, p.values(s, 0), p.values(s, 1))
	})
}

// listSteps draws each resolvent as an outline over the two shapes that it joins.
func (p *Picture) listSteps(out io.Writer, y, width int) int {
	const heading = "The resolutions: each joins two boxes that meet along one attribute"
	longestSum := digit * (3*len(fmt.Sprint("r", max(p.gaps, maxListed))) + 6)
	cellWidth := thumbnail + 2*digit + max(p.room(0), p.room(1), longestSum)
	return list(out, y, width, heading, p.resolvents(), cellWidth, thumbnail+line, func(s shape) {
		zero, one := p.shapes[s.zero], p.shapes[s.one]
		fmt.Fprintf(out, `<rect width="%d" height="%[1]d" fill="none" stroke="#aaa"/>`, thumbnail)
		for _, parent := range []shape{zero, one} {
			fmt.Fprintf(out, `<rect %v fill="%s" fill-opacity=".45" stroke="#fff" stroke-width=".5"/>`, place(parent.box, thumbnail), parent.colour)
		}
		fmt.Fprintf(out, `<rect %v fill="none" stroke="%s" stroke-width="2"/>`, place(s.box, thumbnail), s.colour)
		for i, text := range []string{
			fmt.Sprintf("%s = %s + %s", s.bold(), zero.bold(), one.bold()), "along " + p.name(s.attr), p.values(s, 0), p.values(s, 1),
		} {
			fmt.Fprintf(out, `<text x="%d" y="%d">%s</text>`, thumbnail+digit, 13+i*line, text)
		}
	})
}

func (s shape) bold() string {
	return fmt.Sprintf(`<tspan font-weight="bold" fill="%s">%s</tspan>`, s.colour, s.name)
}
