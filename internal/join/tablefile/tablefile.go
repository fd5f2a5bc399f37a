// Package tablefile reads tables as people save them. It works out the encoding,
// the delimiter, comments, a title and the header, and says what it guessed.
package tablefile

import (
	"errors"
	"fmt"
	"iter"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/geosat-solver/geosat/internal/join/calendar"
	"github.com/geosat-solver/geosat/internal/join/value"
)

// Limits on one table.
const (
	MaxColumns = 1 << 14
	MaxCells   = 1 << 30
)

// Null is the cell that is empty or \N.
const Null = 0

// Table holds rows of cells, each the number of a text. Texts are distinct, and
// that of Null is empty.
type Table struct {
	Name   string   // of the file, for messages
	Header []string // nil if the columns have no names
	Width  int      // 0 if there is neither a row nor a header
	// Filled is Width less the trailing columns with no name and no value, such
	// as a delimiter at the end of each line makes, or less the attributes of an edge.
	Filled int
	Cells  []uint32 // row by row
	Lines  []uint32 // where each text first appears
	Notes  []string // what was guessed

	Codes      Choice // whether numerals with leading zeros are codes, not numbers
	NullsGiven bool   // the user has said which words are null
	Symmetric  bool   // exchanging the first two columns leaves the same set of rows

	AsText   []bool         // by column, or nil; see IsText
	Dates    calendar.Order // 0 unless the user has said
	Reserves []ReserveHeader

	texts texts
}

// Cell is a text and the line where its table first has it.
type Cell struct {
	Text string
	Line uint32
}

// CompareSpellings puts first the preferred way to write a value.
func CompareSpellings(a, b Cell) int { return value.CompareSpellings(a.Text, b.Text) }

// Text returns the text that cells know by a number.
func (t *Table) Text(id uint32) string { return t.texts.at(id) }

// Cell returns a text with its line.
func (t *Table) Cell(id uint32) Cell { return Cell{t.Text(id), t.Lines[id]} }

// Distinct yields the cells of a column that are not null, as each first appears.
func (t *Table) Distinct(column int) iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		seen := make([]uint64, len(t.Lines)/64+1)
		seen[0] = 1 << Null
		for i := column; i < len(t.Cells); i += t.Width {
			if id := t.Cells[i]; seen[id/64]>>(id%64)&1 == 0 {
				if seen[id/64] |= 1 << (id % 64); !yield(id) {
					return
				}
			}
		}
	}
}

// CellsOf yields some texts in the order in which they are kept, which is far the quickest to read them in.
func (t *Table) CellsOf(ids iter.Seq[uint32]) iter.Seq[Cell] {
	return func(yield func(Cell) bool) {
		wanted := make([]uint64, len(t.Lines)/64+1)
		for id := range ids {
			wanted[id/64] |= 1 << (id % 64)
		}
		for i, word := range wanted {
			for ; word != 0; word &= word - 1 {
				if !yield(t.Cell(uint32(64*i + bits.TrailingZeros64(word)))) {
					return
				}
			}
		}
	}
}

var errTooManyCells = errors.New("the table is past the limit of 2^30 cells")

// LooksNull reports a word that programs write for a missing value.
func LooksNull(text string) bool {
	switch text {
	case "NULL", "null", "Null", "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NaT", "None":
		return true
	}
	return false
}

// New makes a table of rows held in memory. The header may be nil.
func New(header []string, rows [][]string) (*Table, error) {
	b := newBuilder("table", len(header))
	if header == nil && len(rows) > 0 {
		b.Width = len(rows[0])
	}
	b.Header = slices.Clone(header)
	for i, row := range rows {
		if len(row) != b.Width || b.Width == 0 {
			return nil, fmt.Errorf("row %d has %d cells, and the table has %d columns", i+1, len(row), b.Width)
		}
		if err := b.add(row, i+1); err != nil {
			return nil, err
		}
	}
	return b.finish(), nil
}

// Undirected returns the table with each row also present with its first two
// cells exchanged.
func (t *Table) Undirected() (*Table, error) {
	if t.Width == 1 {
		return nil, fmt.Errorf("%s has one column, and an undirected table needs two", t.Name)
	}
	both := *t
	both.Cells, both.Symmetric = slices.Concat(t.Cells, t.Cells), true
	for i := len(t.Cells); i < len(both.Cells); i += t.Width {
		both.Cells[i], both.Cells[i+1] = both.Cells[i+1], both.Cells[i]
	}
	return &both, nil
}

// Column finds a column by its name in the header; letter case counts only where
// two names differ by nothing else.
func (t *Table) Column(name string) (int, error) {
	if t.Header == nil {
		return 0, fmt.Errorf("it was read without a header, so no column is named %q", name)
	}
	for _, same := range []func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold} {
		matches := func(h string) bool { return same(h, name) }
		if i := slices.IndexFunc(t.Header, matches); i >= 0 {
			if slices.ContainsFunc(t.Header[i+1:], matches) {
				return 0, fmt.Errorf("two of its columns are named %q; give the position instead", name)
			}
			return i, nil
		}
	}
	return 0, fmt.Errorf("it has no column %q; the columns are %.40q", name, t.Header[:min(len(t.Header), 40)])
}

// builder interns the cells of a table.
type builder struct {
	*Table
	byText textIndex
	// byNumber spares small whole numbers, the bulk of edge lists, the hashing.
	byNumber     []uint32
	decimalComma bool
	nulls        []string
}

func newBuilder(name string, width int) *builder {
	t := &Table{Name: name, Width: width}
	t.AddText("", 0)
	return &builder{Table: t, byText: newTextIndex()}
}

func (b *builder) add(row []string, line int) error {
	if len(row) > MaxColumns {
		return fmt.Errorf("%d columns: the limit is %d", len(row), MaxColumns)
	}
	if len(b.Cells)+len(row) > MaxCells {
		return errTooManyCells
	}
	for column, text := range row {
		id := uint32(Null)
		if c, null := b.cellOf(column, text); !null {
			id = b.intern(&c, line)
		}
		b.Cells = append(b.Cells, id)
	}
	return nil
}

// cellOf returns what intern needs of a cell, unless it is null. It changes nothing, so threads may call it at once.
func (b *builder) cellOf(column int, text string) (c newCell, null bool) {
	if b.decimalComma && !b.IsText(column) && !slices.Contains(b.nulls, text) {
		text = withDecimalPoint(text)
	}
	if text == "" || text == `\N` || b.nulls != nil && slices.Contains(b.nulls, text) {
		return c, true
	}
	if n, small := smallNumber(text, len(b.byNumber)); small {
		return smallCell(n), false
	}
	return newCell{text, b.byText.keyOf(text)}, false
}

func smallCell(n int) newCell { return newCell{key: textSlot{low: uint64(n), high: smallKey}} }

// find returns the number of a text, or Null if it has none yet. It changes nothing.
func (b *builder) find(c *newCell) uint32 {
	if c.key.high == smallKey {
		return b.byNumber[c.key.low]
	}
	return b.byText.slotOf(c, &b.texts).id
}

func (b *builder) intern(c *newCell, line int) uint32 {
	if c.key.high == smallKey {
		return b.internNumber(uint32(c.key.low), line)
	}
	b.byText.makeRoom()
	s := b.byText.slotOf(c, &b.texts)
	if s.id == Null {
		b.byText.fill(s, c.key, b.AddText(c.text, line))
	}
	return s.id
}

func (b *builder) internNumber(n uint32, line int) uint32 {
	if b.byNumber[n] == Null {
		var digits [maxNumberDigits]byte
		b.byNumber[n] = b.AddText(string(strconv.AppendUint(digits[:0], uint64(n), 10)), line)
	}
	return b.byNumber[n]
}

// AddText numbers a text that the table does not have yet.
func (t *Table) AddText(text string, line int) uint32 {
	t.texts.add(text)
	t.Lines = append(t.Lines, uint32(line))
	return uint32(len(t.Lines) - 1)
}

// maxNumberDigits keeps a small number within 32 bits.
const maxNumberDigits = 9

// smallNumber reads plain digits, without a leading zero, of a value below limit.
func smallNumber(text string, limit int) (int, bool) {
	if text == "" || len(text) > maxNumberDigits || len(text) > 1 && text[0] == '0' {
		return 0, false
	}
	n := 0
	for i := range len(text) {
		digit := text[i] - '0'
		if digit > 9 {
			return 0, false
		}
		n = n*10 + int(digit)
	}
	return n, n < limit
}

func (b *builder) finish() *Table {
	b.Filled = b.Width
	for b.Filled > 1 && b.unused(b.Filled-1) {
		b.Filled--
	}
	return b.Table
}

func (b *builder) unused(column int) bool {
	for i := column; i < len(b.Cells); i += b.Width {
		if b.Cells[i] != Null {
			return false
		}
	}
	return b.Header == nil || b.Header[column] == ""
}
