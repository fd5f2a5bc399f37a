package dbfile

import (
	"context"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"math/bits"
	"slices"
	"sort"

	"github.com/geosat-solver/geosat/internal/base/textio"
	"github.com/geosat-solver/geosat/internal/join/tablefile"
	"github.com/geosat-solver/geosat/internal/join/value"
)

// Source is a table to store.
type Source struct {
	Name    string
	Table   *tablefile.Table
	Indexes []Index // none for the usual ones
}

var errTooMuchText = errors.New("the tables are past a database's limit of 2^32 distinct cells or 4 GiB of their text")

// writer is the state of one Write.
type writer struct {
	output
	catalog
	columns  []*sourceColumn
	readings []*reading
	variants []uint32 // the codes of the spellings past the domain
}

// sourceColumn is a column on its way to the file.
type sourceColumn struct {
	*columnEntry
	*reading
	index int
	twins []uint32 // texts, for Column.PaddedTwins
}

// reading is a table's texts, for those of its columns that read leading zeros alike.
// The texts of all readings are numbered in a row.
type reading struct {
	table    *tablefile.Table
	zeros    bool     // leading zeros make a code
	first    uint32   // the number of its first text
	spelling []uint32 // by text; at first only not 0 for those in use
}

// Write writes a database. The same sources give the same bytes.
func Write(ctx context.Context, to io.Writer, sources []Source) error {
	if err := checkByteOrder(); err != nil {
		return err
	}
	w := &writer{output: output{w: textio.Until(ctx, to)}}
	w.tables = make([]tableEntry, len(sources))
	for i, source := range sources {
		if err := w.addTable(&w.tables[i], source); err != nil {
			return err
		}
	}
	findPaddedTwins(w.columns)
	w.write(binary.LittleEndian.AppendUint32([]byte(magic), version))
	if err := w.writeDictionary(); err != nil {
		return err
	}
	if err := w.writeColumns(ctx); err != nil {
		return err
	}
	columns := w.columns
	for i := range w.tables {
		t := &w.tables[i]
		if err := w.writeRows(ctx, t, sources[i].Table.Cells, columns[:len(t.columns)]); err != nil {
			return err
		}
		columns = columns[len(t.columns):]
	}
	w.finish(&w.catalog)
	return w.failure(ctx)
}

// addTable decides how each column is read, and which indexes there will be.
func (w *writer) addTable(e *tableEntry, source Source) (err error) {
	t := source.Table
	*e = tableEntry{
		name: source.Name, source: t.Name, header: t.Header, filled: uint32(t.Filled), codes: uint32(t.Codes),
		nullsGiven: t.NullsGiven, symmetric: t.Symmetric, columns: make([]columnEntry, t.Width),
	}
	w.hasNull = w.hasNull || slices.Contains(t.Cells, tablefile.Null)
	readings := map[bool]*reading{}
	for i := range e.columns {
		entry := &e.columns[i]
		entry.hasPadded, entry.asCodes = readZeros(t, i)
		r := readings[entry.asCodes]
		if r == nil {
			r = &reading{table: t, zeros: entry.asCodes, spelling: make([]uint32, len(t.Lines))}
			readings[r.zeros], w.readings = r, append(w.readings, r)
		}
		for at := i; at < len(t.Cells); at += t.Width {
			r.spelling[t.Cells[at]] = 1
		}
		r.spelling[tablefile.Null] = 0
		w.columns = append(w.columns, &sourceColumn{columnEntry: entry, reading: r, index: i})
	}
	e.indexes, err = chooseIndexes(source)
	return err
}

// find returns the reading and the text that have a number.
func (w *writer) find(number uint32) (*reading, uint32) {
	r := w.readings[sort.Search(len(w.readings), func(i int) bool { return w.readings[i].first > number })-1]
	return r, number - r.first
}

func (w *writer) textOf(number uint32) string {
	r, id := w.find(number)
	return r.table.Text(id)
}

// writeDictionary gives each text in use its spelling, and writes the spellings.
func (w *writer) writeDictionary() error {
	var total uint64
	for _, r := range w.readings {
		r.first = uint32(total)
		if total += uint64(len(r.spelling)); total >= math.MaxUint32 {
			return errTooMuchText
		}
	}
	inUse := func(yield func(uint32) bool) {
		for _, r := range w.readings {
			for id, used := range r.spelling {
				if used != 0 && !yield(r.first+uint32(id)) {
					return
				}
			}
		}
	}
	valueOf := func(number uint32) value.Value {
		r, id := w.find(number)
		return value.ParseCell(r.table.Text(id), r.zeros)
	}
	var (
		spelled         = make([]uint32, 0, total) // a text's number for each spelling
		others, padded  []uint32
		pending         []*uint32 // spellings that count from the end of the domain
		previous        string
		previousIsOther bool
	)
	if w.hasNull {
		spelled = append(spelled, tablefile.Null)
	}
	for number, first := range value.Order(inUse, int(total), valueOf) {
		r, id := w.find(number)
		switch text := r.table.Text(id); {
		case first:
			if r.zeros && value.IsPadded(text) {
				padded = append(padded, uint32(len(spelled)))
			}
			spelled, previous, previousIsOther = append(spelled, number), text, false
		case text != previous:
			w.variants = append(w.variants, uint32(len(spelled)-1))
			others, previous, previousIsOther = append(others, number), text, true
		}
		if r.spelling[id] = uint32(len(spelled) - 1); previousIsOther {
			r.spelling[id], pending = uint32(len(others)-1), append(pending, &r.spelling[id])
		}
	}
	w.domain = uint32(len(spelled))
	for _, spelling := range pending {
		*spelling += w.domain
	}
	w.catalog.variants, w.padded = w.whole(w.variants), w.whole(padded)
	return w.writeText(append(spelled, others...))
}

// writeText writes the texts that have some numbers. It takes over numbers.
func (w *writer) writeText(numbers []uint32) error {
	var (
		size uint64
		word uint32
	)
	for i, number := range numbers {
		for _, c := range []byte(w.textOf(number)) {
			word |= uint32(c) << (size % 4 * 8)
			if size++; size%4 == 0 {
				w.add(word)
				word = 0
			}
		}
		if numbers[i] = uint32(size); size > math.MaxUint32 {
			return errTooMuchText
		}
	}
	w.add(word)
	w.text = w.end()
	w.ends = w.whole(numbers)
	return nil
}

func (w *writer) code(spelling uint32) uint32 {
	if spelling < w.domain {
		return spelling
	}
	return w.variants[spelling-w.domain]
}

// writeColumns writes what each column holds, and its summaries.
func (w *writer) writeColumns(ctx context.Context) error {
	lines := make([]uint32, w.ends.words) // by spelling
	held := make([]uint64, len(lines)/64+1)
	hold := func(n uint32) { held[n/64] |= 1 << (n % 64) }
	writeHeld := func(word func(uint32) uint32) extent {
		for i, set := range held {
			for ; set != 0; set &= set - 1 {
				w.add(word(uint32(64*i + bits.TrailingZeros64(set))))
			}
		}
		return w.end()
	}
	itself := func(n uint32) uint32 { return n }
	for _, c := range w.columns {
		if err := w.failure(ctx); err != nil {
			return err
		}
		clear(held)
		var others []uint32
		for id := range c.table.Distinct(c.index) {
			spelling := c.spelling[id]
			hold(spelling)
			if lines[spelling] = c.table.Lines[id]; spelling >= w.domain {
				others = append(others, spelling)
			}
		}
		if c.holdsNull() {
			hold(0)
		}
		c.spellings = writeHeld(itself)
		c.lines = writeHeld(func(spelling uint32) uint32 { return lines[spelling] })
		if c.codes = c.spellings; others != nil {
			for _, spelling := range others {
				held[spelling/64] &^= 1 << (spelling % 64)
				hold(w.code(spelling))
			}
			c.codes = writeHeld(itself)
			c.sameNumber = w.writeSpellings(c, c.findSameNumber(w.code))
		}
		c.samples, c.paddedTwins = w.writeSpellings(c, c.findSamples()), w.writeSpellings(c, c.twins)
	}
	return nil
}

func (w *writer) writeSpellings(c *sourceColumn, texts []uint32) extent {
	for _, id := range texts {
		w.add(c.spelling[id])
	}
	return w.end()
}

// writeRows writes a table's cells and its indexes.
func (w *writer) writeRows(ctx context.Context, t *tableEntry, cells []uint32, columns []*sourceColumn) error {
	if len(columns) == 0 {
		return nil
	}
	for row := range slices.Chunk(cells, len(columns)) {
		for i, id := range row {
			w.add(columns[i].spelling[id])
		}
	}
	t.cells = w.end()
	for i := range t.indexes {
		if err := w.failure(ctx); err != nil {
			return err
		}
		index := &t.indexes[i]
		if mirror := slices.IndexFunc(t.indexes[:i], index.mirrors); t.symmetric && mirror >= 0 {
			index.values, index.starts = t.indexes[mirror].values, t.indexes[mirror].starts
			continue
		}
		codes := make([]uint32, 0, len(cells)/len(columns)*len(index.columns))
		for row := range slices.Chunk(cells, len(columns)) {
			for _, column := range index.columns {
				codes = append(codes, w.code(columns[column].spelling[row[column]]))
			}
		}
		w.writeIndex(index, codes, columns[index.columns[0]].codes)
	}
	return nil
}
