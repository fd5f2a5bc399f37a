// Package dbfile writes tables, their dictionary and their indexes to one file,
// and maps that file so that a query reads only what it needs.
//
// A value's code is its place in the order of all values. A spelling is a number
// for one way to write a value: the code itself for the preferred way, and the
// numbers past the last code for the others. The code of a date spells its key,
// whether or not any cell does.
//
// Whatever reads an open file panics with [relation.Damage] if it is not as it
// was written, and so must run under [Guard].
//
// # The format, version 2
//
// Numbers are little-endian, a word has 32 bits, and checksums are CRC-32C. A file has
// five parts:
//
//   - The header is the 12 bytes of magic, and the version as a word.
//   - The arrays are words, one array after another.
//   - The checksums are a word for each block of 256 words of each array, whose last block
//     may be shorter. Each is XORed with the salt, which is the checksum of the blocks'
//     checksums, so that blocks left from another database fail too.
//   - The catalog says what the arrays are. Its records may share an array.
//   - The trailer is the catalog's offset in 64 bits, and a word with the checksum of the
//     catalog and that offset.
//
// All tables share one dictionary. Codes count from 0, and null comes first if any table has
// one. The preferred spelling is the shortest, such as 1 beside 1.0. A date's key is its ISO
// form in UTC.
//
// The catalog is a sequence of unsigned LEB128 numbers. A flag is 0 or 1. A string is its
// length and its bytes, and a list its length and its items. An array is its offset in bytes,
// its length in words, and the place of its first checksum. The records have these fields, in
// order. Version 1 lacks those marked †, and stores dates as they are written.
//
//   - Catalog: the checksums, as an array; the salt; the number of codes; a flag for null;
//     four arrays, which are the bytes of all spellings, where each ends, the code of each
//     spelling past the last code, and the codes that leading zeros set apart from their
//     number; a list of tables; †the first code of text.
//   - Table: its name; its source's name; a list of column names; the width without empty
//     trailing columns; 0, 1 or 2 for no flag, --codes or --no-codes; flags for --null and
//     --undirected; an array of the cells' spellings, row by row; a list of columns; a list
//     of indexes; †the order of --dates; †a list of headers in reserve.
//   - Column: flags for having leading zeros and for reading them as codes; six arrays, which
//     are its codes and its spellings, both ascending, the source's line for each spelling,
//     and three summaries; †flags for --text, for numerals stored as text, for dates stored
//     as they are written, for short years and for dates like 20210201; †the order in which
//     its dates were read.
//   - Header in reserve: a list of names; a list of the rows, from 0, that are none to a
//     query which uses those names.
//   - Index: a flag for a quadtree; a list of columns, from 0; a list of arrays of values; a
//     list of arrays of starts.
//
// An order of dates is 1 for dmy, 2 for mdy, 4 for ymd, or 0.
//
// A sorted index is a trie with an array of values for each level: the children of entry i
// are the entries from starts[i] up to starts[i+1] of the next level. A quadtree is one array
// of rows, sorted by a bit of each column in turn.
//
// A column's three summaries hold a few spellings, from which a query gets the reading and
// the warnings that the whole column would give. The first has the first cell of each kind,
// and the words that look null. The second has cells that differ from others only by leading
// zeros. The third has the first two ways in which the column writes one value.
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
