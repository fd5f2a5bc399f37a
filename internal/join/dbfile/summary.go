package dbfile

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/geosat-solver/geosat/internal/join/tablefile"
	"github.com/geosat-solver/geosat/internal/join/value"
)

// A column's summaries are a few of its cells, chosen so that a query's warnings,
// and its reading of leading zeros, come out as they would from all the cells.

// readZeros reports whether a column has numerals with leading zeros, and whether
// a query on that column alone would take them for codes.
func readZeros(t *tablefile.Table, column int) (hasPadded, asCodes bool) {
	padded := map[string]uint32{}
	for id := range t.Distinct(column) {
		if text := t.Text(id); value.IsPadded(text) {
			if t.Codes != tablefile.Guess {
				return true, t.Codes == tablefile.Yes
			}
			padded[value.Unpadded(text)] = id
		}
	}
	if len(padded) == 0 {
		return false, false
	}
	for id := range t.Distinct(column) {
		if twin, found := padded[value.Unpadded(t.Text(id))]; found && twin != id {
			return true, true
		}
	}
	return true, false
}

func (c *sourceColumn) holdsNull() bool {
	for i := c.index; i < len(c.table.Cells); i += c.table.Width {
		if c.table.Cells[i] == tablefile.Null {
			return true
		}
	}
	return false
}

// findSamples returns the texts for [Column.Samples].
func (c *sourceColumn) findSamples() (ids []uint32) {
	lastLine, texts := uint32(0), map[string]bool{}
	for _, s := range c.profile.Samples {
		lastLine, texts[s.Text] = s.Line, true
	}
	for id := range c.table.Distinct(c.index) {
		if c.table.Lines[id] <= lastLine && texts[c.table.Text(id)] {
			ids = append(ids, id)
		}
	}
	return ids
}

// findSameNumber returns the texts for [Column.SameNumber].
func (c *sourceColumn) findSameNumber(code func(spelling uint32) uint32) []uint32 {
	seen := map[uint32]uint32{}
	for id := range c.table.Distinct(c.index) {
		if other, found := seen[code(c.spelling[id])]; found {
			pair := []uint32{id, other}
			slices.SortFunc(pair, func(a, b uint32) int { return value.CompareSpellings(c.table.Text(a), c.table.Text(b)) })
			return pair
		}
		seen[code(c.spelling[id])] = id
	}
	return nil
}

// member is a cell in a family: the cells of all columns that differ only by leading zeros.
type member struct {
	column, zeros uint32
	id, place     uint32 // its text, and how many texts its column has before it
}

// findPaddedTwins sets each column's twins. Families with the same zeros in the same
// columns behave alike in any query, so of those it keeps only the ones that come
// first in some column.
func findPaddedTwins(columns []*sourceColumn) {
	earliest := map[string][][]member{} // by pattern, and then by place in the pattern
	var pattern []byte
	for _, family := range findFamilies(columns) {
		if !slices.ContainsFunc(family, func(m member) bool { return m.zeros != family[0].zeros }) {
			continue
		}
		pattern = pattern[:0]
		for _, m := range family {
			pattern = binary.LittleEndian.AppendUint64(pattern, uint64(m.column)<<32|uint64(m.zeros))
		}
		best := earliest[string(pattern)]
		if best == nil {
			best = make([][]member, len(family))
			earliest[string(pattern)] = best
		}
		for i, m := range family {
			if best[i] == nil || m.place < best[i][i].place {
				best[i] = family
			}
		}
	}
	var kept []member
	for _, families := range earliest {
		slices.SortFunc(families, func(a, b []member) int { return cmp.Compare(a[0].place, b[0].place) })
		for _, family := range slices.CompactFunc(families, func(a, b []member) bool { return a[0] == b[0] }) {
			kept = append(kept, family...)
		}
	}
	slices.SortFunc(kept, func(a, b member) int { return cmp.Compare(a.place, b.place) })
	for _, m := range kept {
		columns[m.column].twins = append(columns[m.column].twins, m.id)
	}
}

// findFamilies returns the families that have a padded numeral, by their plain spelling.
func findFamilies(columns []*sourceColumn) map[string][]member {
	families := map[string][]member{}
	for _, c := range columns {
		if !c.hasPadded {
			continue
		}
		for id := range c.table.Distinct(c.index) {
			if text := c.table.Text(id); value.IsPadded(text) {
				families[value.Unpadded(text)] = nil
			}
		}
	}
	if len(families) == 0 {
		return nil
	}
	for i, c := range columns {
		place := uint32(0)
		for id := range c.table.Distinct(c.index) {
			text := c.table.Text(id)
			plain := value.Unpadded(text)
			if family, found := families[plain]; found {
				families[plain] = append(family, member{uint32(i), uint32(len(text) - len(plain)), id, place})
			}
			place++
		}
	}
	return families
}
