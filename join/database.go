package join

import (
	"context"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/geosat-solver/geosat/internal/base/atomicfile"
	"github.com/geosat-solver/geosat/internal/join/dbfile"
)

// Database is a file of tables with their indexes. A query whose tables are all
// in one database reads only the parts that it needs, and verifies those: damage
// is an error from whichever call meets it. It is safe for concurrent use.
type Database struct {
	file   *dbfile.File
	tables map[string]*Table
}

// WriteDatabase stores tables under their names. The file appears whole or not at all.
//
// A table of up to four columns without an entry in indexes gets a sorted index led
// by each column; an Index without Columns asks for the same of its kind. In a
// wider table, or a quadtree, an index holds only the Columns that it lists, if any.
func WriteDatabase(ctx context.Context, path string, tables map[string]*Table, indexes map[string][]Index) error {
	for _, name := range slices.Sorted(maps.Keys(indexes)) {
		if tables[name] == nil {
			return fmt.Errorf("there is an index on %s, which is not one of the tables", name)
		}
	}
	var sources []dbfile.Source
	for _, name := range slices.Sorted(maps.Keys(tables)) {
		if tables[name] == nil || tables[name].data == nil {
			return fmt.Errorf("table %s was not made by this package", name)
		}
		data, err := tables[name].whole()
		if err != nil {
			return err
		}
		source := dbfile.Source{Name: name, Table: data}
		for _, index := range indexes[name] {
			stored := dbfile.Index{Quadtree: index.Quadtree}
			for _, position := range index.Columns {
				stored.Columns = append(stored.Columns, position-1)
			}
			source.Indexes = append(source.Indexes, stored)
		}
		sources = append(sources, source)
	}
	return atomicfile.Write(path, func(w io.Writer) error { return dbfile.Write(ctx, w, sources) })
}

// OpenDatabase maps a file that [WriteDatabase] wrote, and reads only its list of tables.
func OpenDatabase(path string) (*Database, error) {
	file, err := dbfile.Open(path)
	if err != nil {
		return nil, err
	}
	d := &Database{file, map[string]*Table{}}
	for _, t := range file.Tables {
		d.tables[t.Name] = &Table{data: t.Shape, stored: t}
	}
	return d, nil
}

// Tables returns the tables by name, in a new map, for [Prepare].
func (d *Database) Tables() map[string]*Table { return maps.Clone(d.tables) }

// Close releases the file. Its tables, and plans over them, must not be in use then or later.
func (d *Database) Close() error { return d.file.Close() }

// databasesOf returns the file of each stored table that a query uses.
func databasesOf(q *Query, tables map[string]*Table) (files []*dbfile.File) {
	for _, name := range q.Tables() {
		if t := tables[name]; t != nil && t.stored != nil {
			files = append(files, t.stored.File())
		}
	}
	return files
}
