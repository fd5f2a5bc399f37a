// Package boxfile reads and writes the text format of boxes that docs/boxes.md
// describes:
//
//	geosat boxes 1
//	attributes x:2 y:2
//	* 0
//	10 1..2
package boxfile

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/geosat-solver/geosat/geores"
	"github.com/geosat-solver/geosat/internal/base/textio"
)

// Magic begins the line that gives a file's version.
const Magic = "geosat boxes"

const version = "1"

// MaxIntervals bounds boxes times attributes, after ranges are split.
const MaxIntervals = 1 << 27

// maxFields is past any valid line, and keeps a long one from filling the memory.
const maxFields = 2 * geores.MaxAttributes

// File is the content of a box file.
type File struct {
	Names []string // of the attributes; nil means A1, A2, …
	Space geores.Space
	Boxes []geores.Box
}

// Name returns the name of an attribute.
func (f *File) Name(attr int) string {
	if f.Names == nil {
		return "A" + strconv.Itoa(attr+1)
	}
	return f.Names[attr]
}

// Write writes f in the current version.
func Write(w io.Writer, f *File) error {
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "%s %s\nattributes", Magic, version)
	for attr, width := range f.Space {
		fmt.Fprintf(out, " %s:%d", f.Name(attr), width)
	}
	fmt.Fprintln(out)
	for _, b := range f.Boxes {
		if _, err := fmt.Fprintln(out, b); err != nil {
			return err
		}
	}
	return out.Flush()
}

// Read reads a box file, which may be compressed. Errors begin with name.
func Read(ctx context.Context, r io.Reader, name string) (*File, error) {
	f := new(File)
	err := textio.EachLine(ctx, r, name, func(line string) error {
		line, _, _ = strings.Cut(line, "#")
		var fields []string
		for field := range strings.FieldsFuncSeq(line, func(c rune) bool { return unicode.IsSpace(c) || c == ',' }) {
			if fields = append(fields, field); len(fields) > maxFields {
				return fmt.Errorf("more than %d fields on one line; a box has at most %d attributes", maxFields, geores.MaxAttributes)
			}
		}
		switch {
		case len(fields) == 0:
			return nil
		case strings.EqualFold(fields[0], "geosat"):
			return checkVersion(fields)
		case strings.EqualFold(fields[0], "attributes"):
			return f.declare(fields[1:])
		case f.Space == nil:
			return errors.New(`want a line such as "attributes x:2 y:2" before the first box`)
		}
		return f.add(fields)
	})
	if err != nil {
		return nil, err
	}
	if f.Space == nil {
		return nil, fmt.Errorf(`%s: not a box file: it has no line such as "attributes x:2 y:2"`, name)
	}
	return f, nil
}

func checkVersion(fields []string) error {
	if len(fields) != 3 || !strings.EqualFold(fields[1], "boxes") {
		return fmt.Errorf("want %q", Magic+" "+version)
	}
	if fields[2] != version {
		return fmt.Errorf("this is version %.20q of the box format, and this geosat reads version %s", fields[2], version)
	}
	return nil
}

func (f *File) declare(fields []string) error {
	if f.Space != nil {
		return errors.New("the attributes are declared twice")
	}
	if len(fields) == 0 || len(fields) > geores.MaxAttributes {
		return fmt.Errorf("%d attributes: the range is 1 to %d", len(fields), geores.MaxAttributes)
	}
	for _, field := range fields {
		name, bits, _ := strings.Cut(field, ":")
		width, err := strconv.Atoi(bits)
		if err != nil || name == "" || strings.ContainsFunc(name, func(c rune) bool { return !unicode.IsPrint(c) }) {
			return fmt.Errorf("%.70q is not an attribute: want NAME:BITS, such as x:8", field)
		}
		if slices.Contains(f.Names, name) {
			return fmt.Errorf("two attributes are named %.70q", name)
		}
		f.Names, f.Space = append(f.Names, name), append(f.Space, width)
	}
	return f.Space.Validate()
}

// add appends the dyadic boxes of one line: the product of its fields' intervals.
func (f *File) add(fields []string) error {
	if len(fields) != len(f.Space) {
		return fmt.Errorf("%d intervals for %d attributes", len(fields), len(f.Space))
	}
	sides := make([][]geores.Interval, len(fields))
	count := 1
	for attr, field := range fields {
		var err error
		if sides[attr], err = intervals(field, f.Space[attr]); err != nil {
			return fmt.Errorf("attribute %.70s: %w", f.Names[attr], err)
		}
		if count *= len(sides[attr]); len(f.Boxes)+count > MaxIntervals/len(fields) {
			return fmt.Errorf("too many dyadic boxes: the limit for %d attributes is %d", len(fields), MaxIntervals/len(fields))
		}
	}
	for i := range count {
		b := make(geores.Box, len(sides))
		for attr, side := range slices.Backward(sides) {
			b[attr], i = side[i%len(side)], i/len(side)
		}
		f.Boxes = append(f.Boxes, b)
	}
	return nil
}

// intervals reads a prefix, or a decimal range LOW..HIGH.
func intervals(field string, width int) ([]geores.Interval, error) {
	from, to, isRange := strings.Cut(field, "..")
	if !isRange {
		x, err := geores.ParseInterval(field)
		if err != nil {
			return nil, fmt.Errorf("%w, or a decimal range such as 5..5", err)
		}
		if x.Len > width {
			return nil, fmt.Errorf("%v is longer than its %d bits", x, width)
		}
		return []geores.Interval{x}, nil
	}
	low, err1 := strconv.ParseUint(from, 10, 64)
	high, err2 := strconv.ParseUint(to, 10, 64)
	if err1 != nil || err2 != nil || low > high || high>>width != 0 {
		return nil, fmt.Errorf("%.70q is not a range within 0..%d", field, uint64(1)<<width-1)
	}
	return geores.SplitRange(low, high, width), nil
}
