package geores

import (
	"fmt"
	"slices"
	"strings"
)

// Limits on a space.
const (
	MaxAttributes = 1024 // attributes
	MaxBits       = 4096 // bits of all attributes together
)

// Space holds the width in bits of each attribute.
type Space []int

// Bits returns the sum of the widths.
func (s Space) Bits() int {
	total := 0
	for _, width := range s {
		total += width
	}
	return total
}

// Validate reports a space past the limits, or the first box that does not fit it.
func (s Space) Validate(boxes ...Box) error {
	if len(s) > MaxAttributes {
		return fmt.Errorf("%d attributes: the limit is %d", len(s), MaxAttributes)
	}
	for i, width := range s {
		if width < 0 || width > MaxWidth {
			return fmt.Errorf("attribute %d has %d bits: the range is 0 to %d", i+1, width, MaxWidth)
		}
	}
	if s.Bits() > MaxBits {
		return fmt.Errorf("%d bits in all: the limit is %d", s.Bits(), MaxBits)
	}
	for i, b := range boxes {
		if err := s.fits(b); err != nil {
			return fmt.Errorf("box %d: %w", i+1, err)
		}
	}
	return nil
}

func (s Space) fits(b Box) error {
	if len(b) != len(s) {
		return fmt.Errorf("%d intervals for %d attributes", len(b), len(s))
	}
	for i, x := range b {
		if x.Len < 0 || x.Len > s[i] || x.Bits>>x.Len != 0 {
			return fmt.Errorf("the interval %d of length %d does not fit attribute %d, of %d bits", x.Bits, x.Len, i+1, s[i])
		}
	}
	return nil
}

// Box is a dyadic box: one interval for each attribute.
type Box []Interval

// ParseBox reads intervals separated by white space, such as "10 * 0".
func ParseBox(text string) (Box, error) {
	b := Box{}
	for field := range strings.FieldsSeq(text) {
		x, err := ParseInterval(field)
		if err != nil {
			return nil, err
		}
		b = append(b, x)
	}
	return b, nil
}

// String returns the box as ParseBox reads it.
func (b Box) String() string {
	fields := make([]string, len(b))
	for i, x := range b {
		fields[i] = x.String()
	}
	return strings.Join(fields, " ")
}

// Contains reports whether c lies within b.
func (b Box) Contains(c Box) bool { return slices.EqualFunc(b, c, Interval.Contains) }

// Resolve returns the geometric resolvent of two boxes. They have one if they
// are the two halves of an interval in one attribute, and in every other the
// interval of one contains that of the other.
func Resolve(w1, w2 Box) (Box, bool) {
	attr := pivot(w1, w2)
	if attr < 0 {
		return nil, false
	}
	w := slices.Clone(w1)
	w.resolve(w2, attr)
	return w, true
}

// ResolveOrdered is Resolve for boxes that are λ in every attribute after the
// one they resolve on. It reports false for any others.
func ResolveOrdered(w1, w2 Box) (Box, bool) {
	w, ok := Resolve(w1, w2)
	if !ok || slices.ContainsFunc(w[pivot(w1, w2)+1:], func(x Interval) bool { return x.Len > 0 }) {
		return nil, false
	}
	return w, true
}

// pivot returns the attribute on which two boxes resolve, or -1.
func pivot(w1, w2 Box) int {
	if len(w1) != len(w2) {
		return -1
	}
	attr := -1
	for i, x := range w1 {
		y := w2[i]
		if x.Contains(y) || y.Contains(x) {
			continue
		}
		if attr >= 0 || x.Len != y.Len || x.Bits^y.Bits != 1 {
			return -1
		}
		attr = i
	}
	return attr
}

// resolve replaces b by its resolvent with c on attr.
func (b Box) resolve(c Box, attr int) {
	for i, x := range c {
		if x.Len > b[i].Len {
			b[i] = x
		}
	}
	b[attr] = b[attr].prefix(b[attr].Len - 1)
}
