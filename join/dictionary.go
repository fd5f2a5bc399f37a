package join

import (
	"cmp"
	"slices"
	"strings"

	"github.com/geosat-solver/geosat/internal/table"
	"github.com/geosat-solver/geosat/internal/value"
)

// nullCode is the code of null until the dictionary is compacted.
const nullCode = 0

// dictionary numbers the values of the columns that a query uses, in their order.
type dictionary struct {
	values []value.Value             // by code; the first stands for null
	codes  map[*table.Table][]uint32 // by the table's own number for a text
	texts  map[column][]uint32       // the distinct cells of each column used
}

func newDictionary(atoms []boundAtom) *dictionary {
	d := &dictionary{codes: map[*table.Table][]uint32{}, texts: map[column][]uint32{}}
	var entries []entry
	for _, atom := range atoms {
		t := atom.table
		if d.codes[t] == nil {
			d.codes[t] = make([]uint32, len(t.Texts))
		}
		for _, cell := range atom.cells {
			c := column{t, cell.column}
			if _, done := d.texts[c]; done {
				continue
			}
			d.texts[c] = c.texts()
			if entries == nil {
				entries = make([]entry, 0, len(d.texts[c]))
			}
			for _, id := range d.texts[c] {
				if code := &d.codes[t][id]; *code == nullCode {
					*code = 1 // Marks it as listed.
					entries = append(entries, entry{value.Parse(t.Texts[id]), code})
				}
			}
		}
	}
	d.number(entries)
	return d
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

// locate returns the codes from first up to end that equal a constant: one or none.
func (d *dictionary) locate(constant string) (first, end uint32) {
	i, found := slices.BinarySearchFunc(d.values[1:], value.Parse(constant), value.Compare)
	if found {
		return uint32(i + 1), uint32(i + 2)
	}
	return uint32(i + 1), uint32(i + 1)
}

// spellings returns the codes that a column writes otherwise than the dictionary
// does. If it writes one number in two ways, they are the example.
func (d *dictionary) spellings(c column) (own map[uint32]string, example []uint32) {
	t := c.table
	if !slices.ContainsFunc(d.texts[c], func(id uint32) bool { return t.Texts[id] != d.values[d.codes[t][id]].Spelling }) {
		return nil, nil
	}
	best := map[uint32]uint32{}
	for _, id := range d.texts[c] {
		code := d.codes[t][id]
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
