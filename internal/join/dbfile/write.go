package dbfile

import (
	"context"
	"encoding/binary"
	"io"
	"math/bits"
	"slices"

	"github.com/geosat-solver/geosat/internal/base/textio"
	"github.com/geosat-solver/geosat/internal/join/profile"
	"github.com/geosat-solver/geosat/internal/join/tablefile"
	"github.com/geosat-solver/geosat/internal/join/value"
)

// Source is a table to store.
type Source struct {
	Name    string
	Table   *tablefile.Table
	Indexes []Index // none for the usual ones
}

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
	index   int
	profile *profile.Profile
	twins   []uint32 // texts, for Column.PaddedTwins
}

// reading is a table's texts, for those of its columns that are read alike.
// The texts of all readings are numbered in a row.
type reading struct {
	table    *tablefile.Table
	how      value.Reading
	keys     []string // by text, if it reads dates: the key of one, or ""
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
	if err := w.writeDictionary(ctx); err != nil {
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
		nullsGiven: t.NullsGiven, symmetric: t.Symmetric, dates: t.Dates, reserves: t.Reserves, columns: make([]columnEntry, t.Width),
	}
	w.hasNull = w.hasNull || slices.Contains(t.Cells, tablefile.Null)
	readings := map[value.Reading]*reading{}
	for i := range e.columns {
		entry := &e.columns[i]
		p := profile.New(t, i, t.CellsOf(t.Distinct(i)))
		entry.isText, entry.storedAs = t.IsText(i), p.Alone()
		if !entry.storedAs.NumeralsAsText && p.Has(profile.Padded) {
			entry.hasPadded, entry.storedAs.Codes = readZeros(t, i)
		}
		r := readings[entry.storedAs]
		if r == nil {
			r = &reading{table: t, how: entry.storedAs, spelling: make([]uint32, len(t.Lines))}
			readings[r.how], w.readings = r, append(w.readings, r)
		}
		for at := i; at < len(t.Cells); at += t.Width {
			r.spelling[t.Cells[at]] = 1
		}
		r.spelling[tablefile.Null] = 0
		w.columns = append(w.columns, &sourceColumn{columnEntry: entry, reading: r, index: i, profile: p})
	}
	e.indexes, err = chooseIndexes(source)
	return err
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
