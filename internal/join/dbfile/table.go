package dbfile

import (
	"slices"
	"sync"

	"github.com/geosat-solver/geosat/internal/join/relation"
	"github.com/geosat-solver/geosat/internal/join/tablefile"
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

// Reshaped returns the same stored rows under other types.
func (t *Table) Reshaped(shape *tablefile.Table) *Table {
	return &Table{Name: t.Name, Shape: shape, file: t.file, cells: t.cells, columns: t.columns, indexes: t.indexes, chosen: t.chosen}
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

// Repeats reports whether some rows agree on all the given columns.
func (t *Table) Repeats(columns []int) bool {
	rows := len(t.cells.Cells) / max(len(t.columns), 1)
	isKey := func(column int) bool { return len(t.Column(column).codes.Cells) == rows }
	return !slices.ContainsFunc(columns, isKey) && t.Select(Selection{Columns: columns}).Len() < rows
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
	// A text has a spelling for each way in which the columns read it.
	twins := map[string]uint32{}
	unlike := slices.ContainsFunc(t.columns, func(c *Column) bool { return c.Reading != t.columns[0].Reading })
	for _, c := range t.columns {
		for i, spelling := range all(&c.spellings) {
			if ids[spelling] != tablefile.Null {
				continue
			}
			text := t.file.Text(spelling)
			if ids[spelling] = twins[text]; text != "" && ids[spelling] == tablefile.Null {
				ids[spelling] = whole.AddText(text, int(c.lines.At(uint32(i))))
			}
			if unlike {
				twins[text] = ids[spelling]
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
