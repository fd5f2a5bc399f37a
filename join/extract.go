package join

import (
	"context"
	"math/bits"
	"slices"

	"github.com/geosat-solver/geosat/internal/join/legend"
	"github.com/geosat-solver/geosat/internal/join/relation"
	"github.com/geosat-solver/geosat/internal/join/value"
)

// extract returns a stored join as the text of its tables would give it: in memory,
// without filters, and with codes only for the values that are selected.
func (c *compiler) extract(ctx context.Context) (*relation.Join, legend.Legend, error) {
	j := c.join
	j.Atoms, j.Filters, j.Contradicted = slices.Clone(j.Atoms), nil, c.stored.contradicted
	cells := make([][]uint32, len(j.Atoms))
	used := make([]uint64, j.Domain/64+1)
	for i, atom := range j.Atoms {
		if ctx.Err() != nil {
			return nil, legend.Legend{}, context.Cause(ctx)
		}
		cells[i] = c.filtered(atom)
		for _, code := range cells[i] {
			used[code/64] |= 1 << (code % 64)
		}
	}
	var codes []uint32
	before := make([]uint32, len(used)) // how many codes the earlier words have
	for i, word := range used {
		for before[i] = uint32(len(codes)); word != 0; word &= word - 1 {
			codes = append(codes, uint32(64*i+bits.TrailingZeros64(word)))
		}
	}
	j.Domain = len(codes)
	for i, atom := range j.Atoms {
		for k, code := range cells[i] {
			cells[i][k] = before[code/64] + uint32(bits.OnesCount64(used[code/64]&(1<<(code%64)-1)))
		}
		j.Atoms[i].Rows = &relation.Relation{Arity: len(atom.Vars), Cells: cells[i]}
	}
	return &j, c.legendOf(codes), nil
}

// legendOf spells some of a database's codes, and knows each by its place among them.
func (c *compiler) legendOf(codes []uint32) legend.Legend {
	l := legend.Legend{Columns: slices.Clone(c.legend.Columns)}
	for i := range l.Columns {
		l.Columns[i].Spellings = map[uint32]string{}
	}
	for place, code := range codes {
		text := c.preferredText(code)
		if l.Values = append(l.Values, text); !c.dict.file.HasVariants(code) {
			continue
		}
		for i, col := range c.stored.head {
			if own := col.Text(code); own != text && col.Holds(code, code+1) {
				l.Columns[i].Spellings[uint32(place)] = own
			}
		}
	}
	return l
}

// filtered returns the stored rows of an atom that pass its variables' filters.
func (c *compiler) filtered(atom relation.Atom) (cells []uint32) {
	filters := make([][]filter, len(atom.Vars))
	for i, v := range atom.Vars {
		if filters[i] = c.filtersOn(v); atom.Negated {
			filters[i] = append(slices.Clip(filters[i]), notNull)
		}
	}
	shift := c.dict.shift()
rows:
	for row := range slices.Chunk(atom.Rows.InMemory().Cells, len(atom.Vars)) {
		for i, code := range row {
			if !passesAll(filters[i], code+shift) {
				continue rows
			}
		}
		cells = append(cells, row...)
	}
	return cells
}

// preferredText returns the best way in which the query's columns write a code.
func (c *compiler) preferredText(code uint32) string {
	best, found := c.dict.file.Text(code), false
	if !c.dict.file.HasVariants(code) {
		return best
	}
	for _, col := range c.dict.columns {
		if stored := c.storedColumn(col); stored.Holds(code, code+1) {
			if text := stored.Text(code); !found || value.CompareSpellings(text, best) < 0 {
				best, found = text, true
			}
		}
	}
	return best
}
