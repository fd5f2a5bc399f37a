package join

import (
	"cmp"
	"slices"
	"strings"

	"github.com/geosat-solver/geosat/internal/join/query"
	"github.com/geosat-solver/geosat/internal/join/tablefile"
	"github.com/geosat-solver/geosat/internal/join/value"
)

// nullCode is the code of null until the dictionary is compacted.
const nullCode = 0

// dictionary numbers the values of the columns that a query uses, in their order.
type dictionary struct {
	values  []value.Value       // by code; the first stands for null
	columns []column            // those used
	texts   map[column][]uint32 // the distinct cells of each
	padded  map[column]bool     // leading zeros make a code there
	codes   map[column][]uint32 // by the table's own number for a text
}

// newDictionary finds the distinct cells. They have no codes before encode.
func newDictionary(atoms []boundAtom) *dictionary {
	d := &dictionary{texts: map[column][]uint32{}, padded: map[column]bool{}, codes: map[column][]uint32{}}
	for _, atom := range atoms {
		for _, cell := range atom.cells {
			c := column{atom.table, cell.column}
			if _, done := d.texts[c]; !done {
				d.columns, d.texts[c] = append(d.columns, c), c.texts()
			}
		}
	}
	return d
}

// encode gives each cell its code. A table's columns that read zeros alike share their codes.
func (d *dictionary) encode() {
	type reading struct {
		table  *tablefile.Table
		padded bool
	}
	shared := map[reading][]uint32{}
	var entries []entry
	for _, c := range d.columns {
		r := reading{c.table, d.padded[c]}
		if shared[r] == nil {
			shared[r] = make([]uint32, len(c.table.Texts))
		}
		codes := shared[r]
		if d.codes[c] = codes; entries == nil {
			entries = make([]entry, 0, len(d.texts[c]))
		}
		for _, id := range d.texts[c] {
			if code := &codes[id]; *code == nullCode {
				*code = 1 // Marks it as listed.
				entries = append(entries, entry{parseCell(c.table.Texts[id], r.padded), code})
			}
		}
	}
	d.number(entries)
}

func parseCell(text string, padded bool) value.Value {
	if padded {
		return value.Parse(text)
	}
	return value.Parse(text).AsNumber()
}

// codesByColumn returns the codes of the columns that an atom uses.
func (d *dictionary) codesByColumn(atom boundAtom) [][]uint32 {
	codes := make([][]uint32, max(atom.table.Width, len(atom.Args)))
	for _, cell := range atom.cells {
		codes[cell.column] = d.codes[column{atom.table, cell.column}]
	}
	return codes
}

// entry is a table's text and the place for its code.
type entry struct {
	value.Value
	code *uint32
}

func (d *dictionary) number(entries []entry) {
	type key struct {
		rank  uint64
		entry int
	}
	keys := make([]key, len(entries))
	for i, e := range entries {
		keys[i] = key{e.Rank(), i}
	}
	slices.SortFunc(keys, func(a, b key) int {
		if a.rank != b.rank {
			return cmp.Compare(a.rank, b.rank)
		}
		x, y := entries[a.entry].Value, entries[b.entry].Value
		return cmp.Or(value.Compare(x, y), compareSpellings(x.Spelling, y.Spelling))
	})
	d.values = make([]value.Value, 1, len(entries)+1)
	for i, k := range keys {
		e := entries[k.entry]
		if i == 0 || value.Compare(d.values[len(d.values)-1], e.Value) != 0 {
			d.values = append(d.values, e.Value)
		}
		*e.code = uint32(len(d.values) - 1)
	}
}

// compareSpellings puts first the preferred way to write a number.
func compareSpellings(a, b string) int { return cmp.Or(len(a)-len(b), strings.Compare(a, b)) }

// filter compares a column with a constant. One in quotes is text to the column's
// text, even if it is a number to its numbers. Order goes by value, so 007 <= 7.
func (d *dictionary) filter(c column, op query.Op, constant string, quoted bool) filter {
	compare := value.Compare
	if op.Orders() {
		compare = value.CompareMagnitudes
	}
	f := filter{op: op, text: d.locate(value.AsText(""), compare).first}
	f.asNumeral = d.locate(parseCell(constant, d.padded[c]), compare)
	if f.asText = f.asNumeral; quoted {
		f.asText = d.locate(value.AsText(constant), compare)
	}
	return f
}

// locate returns the codes that equal a value.
func (d *dictionary) locate(v value.Value, compare func(a, b value.Value) int) span {
	first, _ := slices.BinarySearchFunc(d.values[1:], v, compare)
	end := first + 1
	for end < len(d.values) && compare(d.values[end], v) == 0 {
		end++
	}
	return span{uint32(first + 1), uint32(end)}
}

// spellings returns the codes that a column writes otherwise than the dictionary
// does. If it writes one number in two ways, they are the example.
func (d *dictionary) spellings(c column) (own map[uint32]string, example []uint32) {
	t, codes := c.table, d.codes[c]
	if !slices.ContainsFunc(d.texts[c], func(id uint32) bool { return t.Texts[id] != d.values[codes[id]].Spelling }) {
		return nil, nil
	}
	best := map[uint32]uint32{}
	for _, id := range d.texts[c] {
		code := codes[id]
		if other, ok := best[code]; ok {
			if compareSpellings(t.Texts[other], t.Texts[id]) < 0 {
				id, other = other, id
			}
			if example == nil {
				example = []uint32{id, other}
			}
		}
		best[code] = id
	}
	own = map[uint32]string{}
	for code, id := range best {
		if t.Texts[id] != d.values[code].Spelling {
			own[code] = t.Texts[id]
		}
	}
	return own, example
}
