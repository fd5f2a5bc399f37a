package join

import (
	"slices"
	"sort"

	"github.com/geosat-solver/geosat/internal/join/dbfile"
	"github.com/geosat-solver/geosat/internal/join/profile"
	"github.com/geosat-solver/geosat/internal/join/query"
	"github.com/geosat-solver/geosat/internal/join/tablefile"
	"github.com/geosat-solver/geosat/internal/join/value"
)

// nullCode is the code of null until the dictionary is compacted.
const nullCode = 0

// dictionary numbers the values of the columns that a query uses, in their order.
type dictionary struct {
	columns  []column // those used
	surveys  map[column]survey
	profiles map[column]*profile.Profile
	readings map[column]value.Reading

	// file, unless nil, has the values, and the fields below are empty.
	file *dbfile.File

	values    []value.Value       // by code; the first stands for null
	written   []string            // by code, if some cell is not spelled as its value is: the preferred cell
	respelled []uint32            // the codes of the numbers that have several spellings, ascending
	texts     map[column][]uint32 // the distinct cells of each column
	codes     map[column][]uint32 // by the table's own number for a text
}

// newDictionary finds the distinct cells. They have no codes before encode. The
// atoms' tables are all in memory, or all in one database.
func newDictionary(atoms []boundAtom) *dictionary {
	d := &dictionary{
		surveys: map[column]survey{}, profiles: map[column]*profile.Profile{}, readings: map[column]value.Reading{},
		texts: map[column][]uint32{}, codes: map[column][]uint32{},
	}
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

// encode gives each cell its code. A table's columns that are read alike share their codes.
func (d *dictionary) encode() {
	type reading struct {
		table *tablefile.Table
		value.Reading
	}
	shared := map[reading][]uint32{}
	var entries []entry
	dated := false
	for _, c := range d.columns {
		r := reading{c.table, d.profiles[c].Narrow(d.readings[c])}
		dated = dated || !r.DatesAsText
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
				entries = append(entries, entry{r.Parse(c.table.Text(id)), code})
			}
		}
	}
	if d.number(entries); !dated {
		return
	}
	d.written = make([]string, len(d.values))
	for _, c := range d.columns {
		codes := d.codes[c]
		for _, id := range d.texts[c] {
			if best, text := &d.written[codes[id]], c.table.Text(id); *best == "" || value.CompareSpellings(text, *best) < 0 {
				*best = text
			}
		}
	}
}

// text returns the preferred way in which the columns write a code.
func (d *dictionary) text(code uint32) string {
	if d.written != nil {
		return d.written[code]
	}
	return d.values[code].Spelling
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
		if last := uint32(len(d.values) - 1); first {
			d.values = append(d.values, entries[i].Value)
		} else if entries[i].Spelling != d.values[last].Spelling && (d.respelled == nil || d.respelled[len(d.respelled)-1] != last) {
			d.respelled = append(d.respelled, last)
		}
		*entries[i].code = uint32(len(d.values) - 1)
	}
}

// filter compares a column with a constant. One in quotes is text to the column's
// text, even if it is a number to its numbers. Order goes by value, so 007 <= 7.
func (d *dictionary) filter(op query.Op, constant value.Value, quoted bool) filter {
	compare := value.Compare
	if op.Orders() {
		compare = value.CompareMagnitudes
	}
	f := filter{op: op, text: d.locate(value.AsText(""), compare).first}
	f.asNumeral = d.locate(constant, compare)
	if f.asText = f.asNumeral; quoted {
		f.asText = d.locate(value.AsText(constant.Spelling), compare)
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
// does. If it writes one value in two ways, they are the example.
func (d *dictionary) spellings(c column) (own map[uint32]string, example []tablefile.Cell) {
	t, codes := c.table, d.codes[c]
	if !slices.ContainsFunc(d.texts[c], func(id uint32) bool { return t.Text(id) != d.text(codes[id]) }) {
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
		if t.Text(id) != d.text(code) {
			own[code] = t.Text(id)
		}
	}
	return own, example
}

// respellings returns a function that gives a column's cells of a respelled number, the preferred one first.
func (d *dictionary) respellings(c column) func(code uint32) []tablefile.Cell {
	cells, codes := map[uint32][]tablefile.Cell{}, d.codes[c]
	for i := 0; d.respelled != nil && i < len(d.texts[c]); i++ {
		id := d.texts[c][i]
		if _, found := slices.BinarySearch(d.respelled, codes[id]); found {
			cells[codes[id]] = append(cells[codes[id]], c.table.Cell(id))
		}
	}
	return func(code uint32) []tablefile.Cell {
		return slices.SortedFunc(slices.Values(cells[code]), tablefile.CompareSpellings)
	}
}
