package boxplot

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/geosat-solver/geosat/geores"
)

// maxTagged is the most shapes of a panel that are set apart and tagged. More
// would have no room.
const maxTagged = 256

// rect is a rectangle in pixels, from its top left corner.
type rect struct{ x, y, w, h float64 }

// place puts a box in a square of the given size. It is never too thin to be drawn.
func place(box [2]geores.Interval, size float64) rect {
	w, h := math.Ldexp(size, -box[0].Len), math.Ldexp(size, -box[1].Len)
	return rect{float64(box[0].Bits) * w, size - float64(box[1].Bits)*h - h, max(w, 0.01), max(h, 0.01)}
}

func (r rect) overlaps(s rect) bool {
	return r.x < s.x+s.w && s.x < r.x+r.w && r.y < s.y+s.h && s.y < r.y+r.h
}

func (r rect) sharesEdge(s rect) bool {
	return r.overlaps(s) && (r.x == s.x || r.y == s.y || r.x+r.w == s.x+s.w || r.y+r.h == s.y+s.h)
}

// shrunk moves each edge in, by at most a quarter of the way across.
func (r rect) shrunk(by float64) rect {
	dx, dy := min(by, r.w/4), min(by, r.h/4)
	return rect{r.x + dx, r.y + dy, r.w - 2*dx, r.h - 2*dy}
}

func (r rect) String() string {
	return fmt.Sprintf(`x="%s" y="%s" width="%s" height="%s"`, pixels(r.x), pixels(r.y), pixels(r.w), pixels(r.h))
}

func (p *Picture) panel(out io.Writer, left int, shapes []shape, title, subtitle string) {
	fmt.Fprintf(out, `<g transform="translate(%d %d)">`+"\n"+`<text class="heading" y="-32">%s</text><text y="-12">%s</text>`+"\n", left, top, title, subtitle)
	p.axes(out)
	outlines := outlines(shapes)
	for i, s := range shapes {
		class := "box"
		if s.unused {
			class = "unused"
		}
		fmt.Fprintf(out, `<rect class="%s" %v fill="%s" stroke="%[3]s"><title>%s: %s, %s</title></rect>`+"\n",
			class, outlines[i], s.colour, s.name, p.values(s, 0), p.values(s, 1))
	}
	for _, point := range p.Outputs {
		r := place([2]geores.Interval{{Bits: point[0], Len: p.space[0]}, {Bits: point[1], Len: p.space[1]}}, side)
		fmt.Fprintf(out, `<circle cx="%s" cy="%s" r="%s"><title>%d %d</title></circle>`+"\n",
			pixels(r.x+r.w/2), pixels(r.y+r.h/2), pixels(min(max(min(r.w, r.h)/3, 1), 6)), point[0], point[1])
	}
	if len(shapes) <= maxTagged {
		tags(out, shapes, outlines)
	}
	fmt.Fprintf(out, `<rect class="frame" width="%d" height="%[1]d"/></g>`+"\n", side)
}

// ranked returns the shapes' indexes, the unused last, and otherwise by
// precedes on the bits that their boxes fix.
func ranked(shapes []shape, precedes func(a, b int) int) []int {
	var used, unused []int
	for i, s := range shapes {
		if s.unused {
			unused = append(unused, i)
		} else {
			used = append(used, i)
		}
	}
	fixed := func(i int) int { return shapes[i].box[0].Len + shapes[i].box[1].Len }
	for _, part := range [][]int{used, unused} {
		slices.SortStableFunc(part, func(i, j int) int { return precedes(fixed(i), fixed(j)) })
	}
	return append(used, unused...)
}

// outlines places the shapes, each drawn a little in from its true edges so
// that it runs along no other. Large ones go outside.
func outlines(shapes []shape) []rect {
	const deepest = 4 // further in, a shape would seem to be another
	exact := make([]rect, len(shapes))
	for i, s := range shapes {
		exact[i] = place(s.box, side)
	}
	if len(shapes) > maxTagged {
		return exact
	}
	drawn, depths := make([]rect, len(shapes)), make([]int, len(shapes))
	order := ranked(shapes, cmp.Compare)
	for n, i := range order {
		clashes := func(j int) bool { return depths[j] == depths[i] && exact[i].sharesEdge(exact[j]) }
		for depths[i] < deepest && slices.ContainsFunc(order[:n], clashes) {
			depths[i]++
		}
		drawn[i] = exact[i].shrunk(2.5 + 3.5*float64(depths[i]))
	}
	return drawn
}

// tags names each shape in a free corner. Small shapes choose first, and one
// without room goes unnamed.
func tags(out io.Writer, shapes []shape, outlines []rect) {
	var taken []rect
	for _, i := range ranked(shapes, func(a, b int) int { return b - a }) {
		s, r := shapes[i], outlines[i]
		w, h := float64(4+7*len(s.name)), 14.0
		right, bottom := r.x+r.w-w, r.y+r.h-h
		corners := []rect{{r.x, r.y, w, h}, {r.x, bottom, w, h}, {right, r.y, w, h}, {right, bottom, w, h}}
		free := slices.IndexFunc(corners, func(corner rect) bool { return !slices.ContainsFunc(taken, corner.overlaps) })
		if free < 0 || w > r.w+digit || h > r.h {
			continue
		}
		tag := corners[free]
		taken = append(taken, tag)
		fmt.Fprintf(out, `<rect %v fill="%s"/><text class="tag" x="%s" y="%s">%s</text>`+"\n", tag, s.colour, pixels(tag.x+w/2), pixels(tag.y+11), s.name)
	}
}

// axes numbers as many values as have room, each at the middle of its cells,
// and rules the panel into that many stretches.
func (p *Picture) axes(out io.Writer) {
	for attr, width := range p.space {
		bits := min(width, 4)
		for attr == 0 && side>>bits < digit*(p.digits(0)+1) {
			bits--
		}
		for i := range 1 << bits {
			edge := i * side >> bits
			value, middle := uint64(i)<<(width-bits), float64(edge)+math.Ldexp(side/2, -width)
			if attr == 0 {
				fmt.Fprintf(out, `<path class="grid" d="M%d 0v%d"/><text x="%s" y="%d" text-anchor="middle">%d</text>`+"\n", edge, side, pixels(middle), side+line, value)
			} else {
				fmt.Fprintf(out, `<path class="grid" d="M0 %dh%d"/><text x="-7" y="%s" text-anchor="end">%d</text>`+"\n", side-edge, side, pixels(side-middle+4), value)
			}
		}
	}
	fmt.Fprintf(out, `<g text-anchor="middle" font-style="italic"><text x="%d" y="%d">%s</text><text transform="translate(%d %[1]d) rotate(-90)">%[5]s</text></g>`+"\n",
		side/2, side+2*line, p.name(0), -line-digit*p.digits(1), p.name(1))
}
