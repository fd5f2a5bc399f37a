package dbfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"sync/atomic"

	"github.com/geosat-solver/geosat/internal/join/relation"
	"github.com/geosat-solver/geosat/internal/join/tablefile"
)

// File is an open database. It is safe for concurrent use.
type File struct {
	Tables []*Table

	name    string
	version uint32
	data    []byte // up to the catalog
	catalog catalog
	release func() error
	closed  atomic.Bool
	arrays  []*array
	invalid bool // the catalog contradicts itself

	trailer       []byte // where it lies in the file
	trailerAtOpen [trailerBytes]byte

	sums                         []uint32
	text, ends, variants, padded relation.Array
}

var (
	errForeign = errors.New("this is not a geosat database; geosat load makes one, and --table reads text")
	errCut     = errors.New("the database is cut short or damaged; load it again")
)

// Open maps a file and reads its catalog. Errors name the file.
func Open(path string) (*File, error) {
	if err := checkByteOrder(); err != nil {
		return nil, err
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s: a database must be a regular file", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	switch {
	case err != nil:
		return nil, err
	case info.Size() == 0:
		return nil, fmt.Errorf("%s: the file is empty, so it is not a database", path)
	case info.Size() > math.MaxInt:
		return nil, fmt.Errorf("%s: the file is too large for this machine's addresses", path)
	}
	data, release, err := mapFile(file, int(info.Size()))
	if err != nil {
		return nil, fmt.Errorf("%s: cannot map the file: %w", path, err)
	}
	f, err := parse(path, data)
	if err != nil {
		return nil, errors.Join(err, release())
	}
	f.release = release
	return f, nil
}

// Close unmaps the file. Nothing may be reading it, and whatever does so later fails.
func (f *File) Close() error {
	if f.closed.Swap(true) {
		return nil
	}
	for _, a := range f.arrays {
		clear(a.verified)
	}
	return f.release()
}

// parse reads a database that begins at a multiple of four bytes in memory.
func parse(name string, data []byte) (*File, error) {
	f := &File{name: name}
	if err := relation.Guard(func() error { return f.readCatalog(data) }); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	k := &f.catalog
	f.sums = f.words(k.sums)
	f.text = f.array(k.text, anyWords)
	f.ends = f.array(k.ends, rule{limit: 4*uint64(k.text.words) + 1, ascends: true})
	f.variants = f.array(k.variants, below(k.domain, false))
	f.padded = f.array(k.padded, below(k.domain, true))
	f.require(uint64(k.ends.words) == uint64(k.domain)+uint64(k.variants.words) && (k.domain > 0 || !k.hasNull))
	for i := range k.tables {
		f.Tables = append(f.Tables, f.table(&k.tables[i]))
	}
	if f.invalid {
		return nil, fmt.Errorf("%s: %w", name, errCut)
	}
	return f, nil
}

func (f *File) readCatalog(data []byte) error {
	if !bytes.HasPrefix([]byte(magic), data[:min(len(data), len(magic))]) {
		return errForeign
	}
	if len(data) < headerBytes+trailerBytes {
		return errCut
	}
	if f.version = binary.LittleEndian.Uint32(data[len(magic):]); f.version < 1 || f.version > version {
		return fmt.Errorf("the database has version %d, and this geosat reads up to version %d; use a later geosat, or load it again", f.version, version)
	}
	end := len(data) - trailerBytes
	start, sum := binary.LittleEndian.Uint64(data[end:]), binary.LittleEndian.Uint32(data[end+8:])
	if start > uint64(end) || checksum(data[start:end+8]) != sum {
		return errCut
	}
	c := coder{data: data[start:end], version: f.version, reading: true}
	if c.catalog(&f.catalog); c.failed || len(c.data) > 0 {
		return errCut
	}
	f.data, f.trailer, f.trailerAtOpen = data[:start], data[end:], [trailerBytes]byte(data[end:])
	return nil
}

func (f *File) require(holds bool) { f.invalid = f.invalid || !holds }

func (f *File) table(e *tableEntry) *Table {
	width, spellings := len(e.columns), f.catalog.ends.words
	t := &Table{Name: e.name, file: f, cells: f.array(e.cells, below(spellings, false))}
	t.Shape = &tablefile.Table{
		Name: e.source, Header: e.header, Width: width, Filled: int(e.filled),
		Codes: tablefile.Choice(e.codes), NullsGiven: e.nullsGiven, Symmetric: e.symmetric,
		Dates: e.dates, Reserves: e.reserves,
	}
	for _, h := range e.reserves {
		f.require(width > 0 && len(h.Names) == width)
	}
	f.require(width <= tablefile.MaxColumns && e.filled <= uint32(width) && (e.header == nil || len(e.header) == width) && (!e.symmetric || width != 1))
	f.require(e.cells.words == 0 || width > 0 && e.cells.words%uint32(width) == 0)
	for _, x := range e.indexes {
		t.indexes = append(t.indexes, f.index(x, width))
	}
	t.chosen = len(t.indexes)
	for i, c := range e.columns {
		f.require(c.lines.words == c.spellings.words)
		listed := below(spellings, false)
		column := &Column{
			HasPadded: c.hasPadded, Reading: c.storedAs, file: f, plain: c.codes == c.spellings,
			codes: f.array(c.codes, below(f.Domain(), true)), spellings: f.array(c.spellings, below(spellings, true)), lines: f.array(c.lines, anyWords),
			samples: f.array(c.samples, listed), paddedTwins: f.array(c.paddedTwins, listed), sameNumber: f.array(c.sameNumber, listed),
		}
		t.columns, t.Shape.AsText = append(t.columns, column), append(t.Shape.AsText, c.isText)
		t.indexes = append(t.indexes, &index{Index: Index{Columns: []int{i}}, values: []relation.Array{column.codes}})
	}
	return t
}

func (f *File) index(e indexEntry, width int) *index {
	x := &index{Index: Index{Quadtree: e.quadtree}}
	arity, levels := len(e.columns), len(e.columns)
	if e.quadtree {
		levels = 1
	}
	if f.require(arity > 0 && arity <= width && len(e.values) == levels && len(e.starts) == levels-1); f.invalid {
		return x
	}
	for _, column := range e.columns {
		f.require(column < uint32(width) && !slices.Contains(x.Columns, int(column)))
		x.Columns = append(x.Columns, int(column))
	}
	f.require(!e.quadtree || e.values[0].words%uint32(arity) == 0)
	for level, values := range e.values {
		x.values = append(x.values, f.array(values, below(f.Domain(), level == 0 && !e.quadtree)))
	}
	for level, starts := range e.starts {
		f.require(uint64(starts.words) == uint64(e.values[level].words)+1)
		x.starts = append(x.starts, f.array(starts, rule{limit: uint64(e.values[level+1].words) + 1, ascends: true}))
	}
	return x
}
