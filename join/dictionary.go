package join

import (
	"slices"
	"sort"

	"github.com/geosat-solver/geosat/internal/join/dbfile"
	"github.com/geosat-solver/geosat/internal/join/query"
	"github.com/geosat-solver/geosat/internal/join/tablefile"
	"github.com/geosat-solver/geosat/internal/join/value"
)

// nullCode is the code of null until the dictionary is compacted.
const nullCode = 0

// dictionary numbers the values of the columns that a query uses, in their order.
type dictionary struct {
	columns []column // those used
	surveys map[column]survey
	padded  map[column]bool // leading zeros make a code there

	// file, unless nil, has the values, and the fields below are empty.
	file *dbfile.File

	values []value.Value       // by code; the first stands for null
	texts  map[column][]uint32 // the distinct cells of each column
	codes  map[column][]uint32 // by the table's own number for a text
}

// newDictionary finds the distinct cells. They have no codes before encode. The
// atoms' tables are all in memory, or all in one database.
func newDictionary(atoms []boundAtom) *dictionary {
	d := &dictionary{surveys: map[column]survey{}, texts: map[column][]uint32{}, padded: map[column]bool{}, codes: map[column][]uint32{}}
	for _, atom := range atoms {
		if atom.stored != nil {
			d.file = atom.stored.File()
		}
		for _, cell := range atom.cells {
			c := column{atom.table, cell.column}
			if d.surveys[c] != nil {
				continue
			}
			if d.columns = append(d.columns, c); atom.stored != nil {
				d.surveys[c] = atom.stored.Column(c.index)
			} else {
				d.texts[c] = slices.Collect(c.table.Distinct(c.index))
				d.surveys[c] = wholeColumn{c.table, d.texts[c]}
			}
		}
	}
	return d
}

// size returns the number of codes, with that of null.
func (d *dictionary) size() uint32 {
	if d.file != nil {
		return d.file.Domain() + d.shift()
	}
	return uint32(len(d.values))
}

// shift is how much lower a database's codes are: one without nulls has no code for them.
func (d *dictionary) shift() uint32 {
	if d.file.HasNull() {
		return 0
	}
	return 1
}

func (d *dictionary) value(code uint32) value.Value {
	if d.file != nil {
		return d.file.Value(code - d.shift())
	}
	return d.values[code]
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
			shared[r] = make([]uint32, len(c.table.Lines))
		}
		codes := shared[r]
		if d.codes[c] = codes; entries == nil {
			entries = make([]entry, 0, len(d.texts[c]))
		}
		for _, id := range d.texts[c] {
			if code := &codes[id]; *code == nullCode {
				*code = 1 // Marks it as listed.
				entries = append(entries, entry{value.ParseCell(c.table.Text(id), r.padded), code})
			}
		}
	}
	d.number(entries)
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
	all := func(yield func(uint32) bool) {
		for i := 0; i < len(entries) && yield(uint32(i)); {
			i++
		}
	}
	d.values = make([]value.Value, 1, len(entries)+1)
	for i, first := range value.Order(all, len(entries), func(i uint32) value.Value { return entries[i].Value }) {
		if first {
			d.values = append(d.values, entries[i].Value)
		}
		*entries[i].code = uint32(len(d.values) - 1)
	}
}

// filter compares a column with a constant. One in quotes is text to the column's
// text, even if it is a number to its numbers. Order goes by value, so 007 <= 7.
func (d *dictionary) filter(c column, op query.Op, constant string, quoted bool) filter {
	compare := value.Compare
	if op.Orders() {
		compare = value.CompareMagnitudes
	}
	f := filter{op: op, text: d.locate(value.AsText(""), compare).first}
	f.asNumeral = d.locate(value.ParseCell(constant, d.padded[c]), compare)
	if f.asText = f.asNumeral; quoted {
		f.asText = d.locate(value.AsText(constant), compare)
	}
	return f
}

// locate returns the codes that equal a value.
func (d *dictionary) locate(v value.Value, compare func(a, b value.Value) int) span {
	first := 1 + uint32(sort.Search(int(d.size()-1), func(i int) bool { return compare(d.value(uint32(i+1)), v) >= 0 }))
	end := first
	for end < d.size() && compare(d.value(end), v) == 0 {
		end++
	}
	return span{first, end}
}

// spellings returns the codes that a column writes otherwise than the dictionary
// does. If it writes one number in two ways, they are the example.
func (d *dictionary) spellings(c column) (own map[uint32]string, example []tablefile.Cell) {
	t, codes := c.table, d.codes[c]
	if !slices.ContainsFunc(d.texts[c], func(id uint32) bool { return t.Text(id) != d.values[codes[id]].Spelling }) {
		return nil, nil
	}
	best := map[uint32]uint32{}
	for _, id := range d.texts[c] {
		code := codes[id]
		if other, ok := best[code]; ok {
			if value.CompareSpellings(t.Text(other), t.Text(id)) < 0 {
				id, other = other, id
			}
			if example == nil {
				example = []tablefile.Cell{t.Cell(id), t.Cell(other)}
			}
		}
		best[code] = id
	}
	own = map[uint32]string{}
	for code, id := range best {
		if t.Text(id) != d.values[code].Spelling {
			own[code] = t.Text(id)
		}
	}
	return own, example
}
