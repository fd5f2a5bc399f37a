package tables

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/geosat-solver/geosat/internal/cli/input"
	"github.com/geosat-solver/geosat/join"
)

// Open maps the databases for the rest of the run, so that Specs includes their tables.
func (t *Flags) Open() error {
	t.stored = map[string]*join.Table{}
	for _, path := range t.Databases {
		input.Protect(path)
		db, err := join.OpenDatabase(path)
		if err != nil {
			return err
		}
		tables := db.Tables()
		for _, name := range slices.Sorted(maps.Keys(tables)) {
			if t.stored[name] != nil {
				return fmt.Errorf("%s: table %s is in an earlier database too", path, name)
			}
			t.stored[name] = tables[name]
		}
	}
	return nil
}

// inText returns the tables that are yet to be read, for a flag that says how to
// read them. It refuses a value that can only mean stored ones.
func (specs Specs) inText(value string) (Specs, error) {
	unread := maps.Clone(specs)
	maps.DeleteFunc(unread, func(_ string, s *spec) bool { return s.path == "" })
	if name, _, _ := strings.Cut(value, "="); len(unread) < len(specs) && (len(unread) == 0 || specs[name] != unread[name]) {
		return nil, errors.New("a database's tables are read already; give this flag to geosat load")
	}
	return unread, nil
}

// Store reads every table and writes them as a database. It reads one at a time,
// so that only one file's text is in memory.
func (specs Specs) Store(ctx context.Context, path string, r Reading) error {
	names := slices.Sorted(maps.Keys(specs))
	for _, name := range names {
		if q, err := join.Parse(name + "(x)"); err != nil || !slices.Equal(q.Tables(), []string{name}) {
			return fmt.Errorf("no query could name the table %q; use letters, digits and _", name)
		}
	}
	tables, indexes, err := specs.read(ctx, names, 1, r)
	if err != nil {
		return err
	}
	return join.WriteDatabase(ctx, path, tables, indexes)
}
