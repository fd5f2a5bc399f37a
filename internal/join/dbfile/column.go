package dbfile

import (
	"iter"
	"slices"

	"github.com/geosat-solver/geosat/internal/join/relation"
	"github.com/geosat-solver/geosat/internal/join/tablefile"
	"github.com/geosat-solver/geosat/internal/join/value"
)

// Column answers questions about a column's distinct cells without reading them all.
type Column struct {
	HasPadded bool          // some numeral has leading zeros
	Reading   value.Reading // under which it is stored, narrowed

	file  *File
	plain bool // it writes every value the preferred way

	codes, spellings, lines          relation.Array
	samples, paddedTwins, sameNumber relation.Array
}

// Holds reports whether the column has a code from first up to end.
func (c *Column) Holds(first, end uint32) bool {
	at, _ := find(&c.codes, first)
	return at < length(&c.codes) && c.codes.At(at) < end
}

// HasNull reports whether the column has a null.
func (c *Column) HasNull() bool { return c.file.HasNull() && c.Holds(0, 1) }

// Text returns how the column writes a code that it holds.
func (c *Column) Text(code uint32) string {
	if !c.plain {
		if cells := c.Spellings(code); len(cells) > 0 {
			return cells[0].Text
		}
	}
	return c.file.Text(code)
}

// Spellings returns the column's cells that have a code, the preferred one first.
func (c *Column) Spellings(code uint32) []tablefile.Cell {
	return slices.SortedFunc(c.cells(c.file.spellings(code)), tablefile.CompareSpellings)
}

// Plain reports a column that writes every value as its code does.
func (c *Column) Plain() bool { return c.plain }

// cells yields those of some spellings that the column has.
func (c *Column) cells(spellings []uint32) iter.Seq[tablefile.Cell] {
	return func(yield func(tablefile.Cell) bool) {
		for _, spelling := range spellings {
			at, found := find(&c.spellings, spelling)
			if found && !yield(tablefile.Cell{Text: c.file.Text(spelling), Line: c.lines.At(at)}) {
				return
			}
		}
	}
}

// Samples yields the samples of the column's profile. In an [File.Outdated] file
// they are fewer, and show only whether there is any text.
func (c *Column) Samples() iter.Seq[tablefile.Cell] { return c.cells(all(&c.samples)) }

// All yields every distinct cell that is not null.
func (c *Column) All() iter.Seq[tablefile.Cell] {
	return func(yield func(tablefile.Cell) bool) {
		for i, spelling := range all(&c.spellings) {
			if text := c.file.Text(spelling); text != "" && !yield(tablefile.Cell{Text: text, Line: c.lines.At(uint32(i))}) {
				return
			}
		}
	}
}

// PaddedTwins yields cells as they appear. Those of any list of columns include
// the first that differs from another only by leading zeros, and all such others.
func (c *Column) PaddedTwins() iter.Seq[tablefile.Cell] { return c.cells(all(&c.paddedTwins)) }

// SameNumber returns the first two cells that are one value, the preferred one
// first, or nil.
func (c *Column) SameNumber() []tablefile.Cell { return slices.Collect(c.cells(all(&c.sameNumber))) }

// Numbers yields the cells that are a number, however it is written.
func (c *Column) Numbers(number string) iter.Seq[tablefile.Cell] {
	v := value.Parse(number)
	if code, ok := c.file.locate(v); ok && value.Compare(c.file.Value(code), v) == 0 {
		return c.cells(c.file.spellings(code))
	}
	return c.cells(nil)
}

// Words yields the cells that are a word, in any letter case.
func (c *Column) Words(word string) iter.Seq[tablefile.Cell] {
	return c.cells(c.file.folded(nil, "", word))
}
