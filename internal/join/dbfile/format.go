// Package dbfile writes tables, their dictionary and their indexes to one file,
// and maps that file so that a query reads only what it needs.
// docs/databases.md describes the format.
//
// A value's code is its place in the order of all values. A spelling is a number
// for one way to write a value: the code itself for the preferred way, and the
// numbers past the last code for the others. The code of a date spells its key,
// whether or not any cell does.
//
// Whatever reads an open file panics with [relation.Damage] if it is not as it
// was written, and so must run under [Guard].
package dbfile

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"unsafe"

	"github.com/geosat-solver/geosat/internal/join/calendar"
	"github.com/geosat-solver/geosat/internal/join/tablefile"
	"github.com/geosat-solver/geosat/internal/join/value"
)

const (
	magic   = "\x89geosatdb\r\n\x00"
	version = 2

	headerBytes  = len(magic) + 4
	trailerBytes = 12  // where the catalog starts, and its checksum
	blockWords   = 256 // that share a checksum
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func checksum(data []byte) uint32 { return crc32.Checksum(data, castagnoli) }

func bytesOf(words []uint32) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(words))), 4*len(words))
}

// checkByteOrder refuses a machine that cannot use the file's words where they lie.
func checkByteOrder() error {
	if binary.NativeEndian.Uint16([]byte{1, 0}) != 1 {
		return errors.New("databases need a little-endian machine")
	}
	return nil
}

// extent says where an array of words is.
type extent struct {
	offset   uint64 // in bytes
	words    uint32
	firstSum uint32 // its first block's place among the checksums
}

func (e extent) blocks() uint64 { return (uint64(e.words) + blockWords - 1) / blockWords }

// catalog says what a file holds. It is the only part that is read whole.
type catalog struct {
	// sums has a checksum for each block of every other array, combined with salt,
	// which ties them to this catalog. One that is damaged fails its own block.
	sums extent
	salt uint32

	domain    uint32
	hasNull   bool   // code 0 is null
	firstText uint32 // the codes from here on are text, whatever they look like

	text, ends extent // all spellings in a row, and where each ends
	variants   extent // the codes of the spellings past the domain
	padded     extent // the codes that leading zeros set apart from their number

	tables []tableEntry
}

type tableEntry struct {
	name, source          string
	header                []string
	filled, codes         uint32
	nullsGiven, symmetric bool
	dates                 calendar.Order
	reserves              []tablefile.ReserveHeader

	cells   extent // spellings, row by row as in the source
	columns []columnEntry
	indexes []indexEntry
}

type columnEntry struct {
	hasPadded bool          // some numeral has leading zeros
	isText    bool          // the user has said so
	storedAs  value.Reading // narrowed

	codes, spellings extent // those that it holds, ascending
	lines            extent // of each of those spellings
	// These list spellings for the methods of Column with the same names.
	samples, paddedTwins, sameNumber extent
}

type indexEntry struct {
	quadtree bool
	columns  []uint32
	// A quadtree has one array of values, which is its rows.
	values, starts []extent
}

// coder writes a catalog or reads one, so that the order of the fields stands once.
type coder struct {
	data    []byte // written so far, or left to read
	version uint32
	reading bool
	failed  bool
}

func (c *coder) catalog(k *catalog) {
	c.extents(&k.sums)
	c.word(&k.salt)
	c.word(&k.domain)
	c.flag(&k.hasNull)
	c.extents(&k.text, &k.ends, &k.variants, &k.padded)
	list(c, &k.tables, c.table)
	if c.version == 1 {
		k.firstText = k.domain
	} else {
		c.word(&k.firstText)
	}
}

func (c *coder) table(t *tableEntry) {
	c.text(&t.name)
	c.text(&t.source)
	list(c, &t.header, c.text)
	c.word(&t.filled)
	c.word(&t.codes)
	c.flag(&t.nullsGiven)
	c.flag(&t.symmetric)
	c.extents(&t.cells)
	list(c, &t.columns, func(e *columnEntry) {
		c.flag(&e.hasPadded)
		c.flag(&e.storedAs.Codes)
		c.extents(&e.codes, &e.spellings, &e.lines, &e.samples, &e.paddedTwins, &e.sameNumber)
		if c.version == 1 {
			e.storedAs.DatesAsText = true
			return
		}
		for _, set := range []*bool{&e.isText, &e.storedAs.NumeralsAsText, &e.storedAs.DatesAsText, &e.storedAs.ShortYears, &e.storedAs.CompactDates} {
			c.flag(set)
		}
		c.order(&e.storedAs.Order)
	})
	list(c, &t.indexes, func(e *indexEntry) {
		c.flag(&e.quadtree)
		list(c, &e.columns, c.word)
		list(c, &e.values, c.extent)
		list(c, &e.starts, c.extent)
	})
	if c.version == 1 {
		return
	}
	c.order(&t.dates)
	list(c, &t.reserves, func(h *tablefile.ReserveHeader) {
		list(c, &h.Names, c.text)
		list(c, &h.Rows, c.word)
	})
}

func (c *coder) order(o *calendar.Order) { *o = calendar.Order(c.number(uint64(*o))) }

// number codes an unsigned varint.
func (c *coder) number(n uint64) uint64 {
	if !c.reading {
		c.data = binary.AppendUvarint(c.data, n)
		return n
	}
	n, size := binary.Uvarint(c.data)
	if size <= 0 {
		c.failed = true
		return 0
	}
	c.data = c.data[size:]
	return n
}

// length codes a number of things that each take a byte or more.
func (c *coder) length(n int) int {
	length := c.number(uint64(n))
	if c.reading && length > uint64(len(c.data)) {
		c.failed = true
		return 0
	}
	return int(length)
}

func (c *coder) word(w *uint32) { *w = uint32(c.number(uint64(*w))) }

func (c *coder) flag(set *bool) {
	var n uint64
	if *set {
		n = 1
	}
	*set = c.number(n) != 0
}

func (c *coder) text(s *string) {
	if n := c.length(len(*s)); c.reading {
		*s, c.data = string(c.data[:n]), c.data[n:]
	} else {
		c.data = append(c.data, *s...)
	}
}

func (c *coder) extent(e *extent) {
	e.offset = c.number(e.offset)
	c.word(&e.words)
	c.word(&e.firstSum)
}

func (c *coder) extents(all ...*extent) {
	for _, e := range all {
		c.extent(e)
	}
}

func list[T uint32 | string | extent | tableEntry | columnEntry | indexEntry | tablefile.ReserveHeader](c *coder, items *[]T, each func(*T)) {
	for i, n := 0, c.length(len(*items)); i < n && !c.failed; i++ {
		if c.reading {
			*items = append(*items, *new(T))
		}
		each(&(*items)[i])
	}
}
