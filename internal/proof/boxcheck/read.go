package boxcheck

import (
	"context"
	"io"
	"math/bits"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/geosat-solver/geosat/internal/base/textio"
)

// Limits on a certificate. The first two are past any query.
const (
	maxAttributes = 64
	maxWidth      = 32
	maxBoxes      = 1 << 30
	// maxProduct bounds the dyadic boxes that the ranges of one line stand for.
	maxProduct = 1 << 20
)

// Certificate is the content of a box file.
type Certificate struct {
	// Query and Numbering are what its comments say, or "". They prove nothing.
	Query, Numbering string

	name   string
	names  []string
	width  int
	sides  []side // of one box after another, without those that are whole attributes
	boxes  []boxEnd
	values []value
}

// side is the codes of an attribute that begin with some bits.
type side struct {
	attr, length uint8
	bits         uint32
}

type boxEnd struct{ sides, line int }

type value struct {
	code uint32
	text string
	line int
}

// span is the codes from first to last.
type span struct{ first, last uint32 }

// Boxes returns the number of dyadic boxes.
func (c *Certificate) Boxes() int { return len(c.boxes) }

// unpack gives a box's span in each attribute, and the length of the prefix that it stands for.
func (c *Certificate) unpack(i int, lengths []uint8, box []span) {
	clear(lengths)
	for attr := range box {
		box[attr] = span{0, 1<<c.width - 1}
	}
	from := 0
	if i > 0 {
		from = c.boxes[i-1].sides
	}
	for _, s := range c.sides[from:c.boxes[i].sides] {
		free := c.width - int(s.length)
		lengths[s.attr], box[s.attr] = s.length, span{s.bits << free, s.bits<<free | (1<<free - 1)}
	}
}

// Read reads a box file, which may be compressed. A fault in its text is an [Error].
func Read(ctx context.Context, r io.Reader, name string) (*Certificate, error) {
	p := parser{Certificate: &Certificate{name: name}}
	if err := textio.EachLine(ctx, r, name, p.parse); err != nil {
		return nil, err
	}
	if p.names == nil {
		return nil, reject(`%s: not the certificate of a join: it has no line such as "attributes a:4 b:4"`, name)
	}
	return p.Certificate, nil
}

type parser struct {
	*Certificate
	line    int
	fields  []string
	choices [][]side // for each attribute of the current line
	chosen  []side
}

func (p *parser) parse(line string) error {
	p.line++
	line, comment, _ := strings.Cut(line, "#")
	p.fields = p.fields[:0]
	for field := range strings.FieldsFuncSeq(line, func(c rune) bool { return c == ',' || (c <= ' ' || c > '~') && unicode.IsSpace(c) }) {
		if p.fields = append(p.fields, field); len(p.fields) > maxAttributes+1 {
			return reject("a query has at most %d variables, and this line has more fields", maxAttributes)
		}
	}
	switch {
	case len(p.fields) == 0:
		return p.comment(strings.TrimSpace(comment))
	case strings.EqualFold(p.fields[0], "geosat"):
		if version := strings.Join(p.fields[1:], " "); !strings.EqualFold(version, "boxes 1") {
			return reject(`this geosat checks "geosat boxes 1", not %.40q`, "geosat "+version)
		}
		return nil
	case strings.EqualFold(p.fields[0], "attributes"):
		return p.declare(p.fields[1:])
	case p.names == nil:
		return reject(`not the certificate of a join: want a line such as "attributes a:4 b:4" before the first box`)
	case len(p.fields) != len(p.names):
		return reject("%d intervals for %d attributes", len(p.fields), len(p.names))
	}
	return p.box()
}

func (p *parser) comment(text string) error {
	word, rest, _ := strings.Cut(text, " ")
	switch word {
	case "query":
		p.Query, _ = strconv.Unquote(rest)
	case "numbering":
		p.Numbering = rest
	case "value":
		number, quoted, _ := strings.Cut(rest, " ")
		code, err := strconv.ParseUint(number, 10, 32)
		if err != nil {
			return nil // A remark that begins with that word.
		}
		spelled, err := strconv.Unquote(quoted)
		if err != nil {
			return reject("the value of code %d is not in quotes", code)
		}
		p.values = append(p.values, value{uint32(code), spelled, p.line})
	}
	return nil
}

func (p *parser) declare(attributes []string) error {
	if p.names != nil || len(attributes) == 0 {
		return reject("want one line that names the attributes")
	}
	for i, attribute := range attributes {
		name, digits, _ := strings.Cut(attribute, ":")
		width, err := strconv.ParseUint(digits, 10, 8)
		if err != nil || width > maxWidth || i > 0 && int(width) != p.width || slices.Contains(p.names, name) ||
			strings.ContainsFunc(name, func(c rune) bool { return !unicode.IsPrint(c) }) {
			return reject("%.70q is no attribute of a join: want NAME:BITS, with distinct names and one number of bits up to %d", attribute, maxWidth)
		}
		p.names, p.width = append(p.names, name), int(width)
	}
	p.choices = make([][]side, len(p.names))
	return nil
}

// box adds the dyadic boxes of a line.
func (p *parser) box() error {
	product := 1
	for attr, field := range p.fields {
		sides, ok := appendSides(p.choices[attr][:0], field, uint8(attr), p.width)
		if !ok {
			return reject("%.70q is no interval of %d bits: want *, binary digits or a range such as 0..1", field, p.width)
		}
		if p.choices[attr], product = sides, product*len(sides); product > maxProduct || len(p.boxes)+product > maxBoxes {
			return reject("too many boxes: the limit is %d, and %d for the ranges of one line", maxBoxes, maxProduct)
		}
	}
	p.multiply(p.choices)
	return nil
}

func (p *parser) multiply(choices [][]side) {
	if len(choices) == 0 {
		p.sides = append(p.sides, p.chosen...)
		p.boxes = append(p.boxes, boxEnd{len(p.sides), p.line})
		return
	}
	before := len(p.chosen)
	for _, s := range choices[0] {
		if s.length > 0 {
			p.chosen = append(p.chosen, s)
		}
		p.multiply(choices[1:])
		p.chosen = p.chosen[:before]
	}
}

// appendSides reads a prefix, or a decimal range as the prefixes that make it up.
func appendSides(sides []side, field string, attr uint8, width int) ([]side, bool) {
	if field == "*" || field == "λ" {
		return append(sides, side{attr: attr}), true
	}
	s := side{attr: attr}
	for ; int(s.length) < min(len(field), width) && field[s.length]&^1 == '0'; s.length++ {
		s.bits = s.bits<<1 | uint32(field[s.length]&1)
	}
	if int(s.length) == len(field) {
		return append(sides, s), true
	}
	from, to, _ := strings.Cut(field, "..")
	first, badFirst := strconv.ParseUint(from, 10, 64)
	last, badLast := strconv.ParseUint(to, 10, 64)
	if badFirst != nil || badLast != nil || first > last || last>>width != 0 {
		return nil, false
	}
	for first <= last {
		free := min(bits.TrailingZeros64(first), bits.Len64(last-first+1)-1)
		sides, first = append(sides, side{attr, uint8(width - free), uint32(first >> free)}), first+1<<free
	}
	return sides, true
}
