package dbfile

import (
	"slices"
	"sync"

	"github.com/geosat-solver/geosat/internal/join/relation"
	"github.com/geosat-solver/geosat/internal/join/tablefile"
	"github.com/geosat-solver/geosat/internal/join/value"
)

// Table is a table of a database.
type Table struct {
	Name  string
	Shape *tablefile.Table // the source, without its cells and texts

	file    *File
	cells   relation.Array
	columns []*Column
	indexes []*index // those chosen, and then one for each column
	chosen  int

	mutex  sync.Mutex
	loaded *tablefile.Table
}

// index is a trie's arrays or, for a quadtree, one array of rows.
type index struct {
	Index
	values, starts []relation.Array
}

// File returns the table's database.
func (t *Table) File() *File { return t.file }

// Column returns a column. An empty file has an empty one at any place.
func (t *Table) Column(i int) *Column {
	if len(t.columns) == 0 {
		return &Column{file: t.file}
	}
	return t.columns[i]
}

// Indexes returns the indexes that the table was stored with.
func (t *Table) Indexes() (indexes []Index) {
	for _, x := range t.indexes[:t.chosen] {
		indexes = append(indexes, x.Index)
	}
	return indexes
}

// Load returns the table as it was before it was stored, and keeps it.
func (t *Table) Load() *tablefile.Table {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.loaded != nil {
		return t.loaded
	}
	whole := *t.Shape
	whole.AddText("", 0)
	ids := make([]uint32, length(&t.file.ends)) // by spelling
	padded := map[string]uint32{}               // Such a text has a spelling for each way to read it.
	for _, c := range t.columns {
		for i, spelling := range all(&c.spellings) {
			if ids[spelling] != tablefile.Null {
				continue
			}
			text := t.file.Text(spelling)
			if ids[spelling] = padded[text]; text != "" && ids[spelling] == tablefile.Null {
				ids[spelling] = whole.AddText(text, int(c.lines.At(uint32(i))))
			}
			if value.IsPadded(text) {
				padded[text] = ids[spelling]
			}
		}
	}
	whole.Cells = slices.Clone(all(&t.cells))
	for i, spelling := range whole.Cells {
		whole.Cells[i] = ids[spelling]
	}
	t.loaded = &whole
	return t.loaded
}
