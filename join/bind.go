package join

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/geosat-solver/geosat/internal/join/dbfile"
	"github.com/geosat-solver/geosat/internal/join/query"
	"github.com/geosat-solver/geosat/internal/join/tablefile"
)

// boundAtom is an atom with its table and, for each argument but _, its column.
type boundAtom struct {
	query.Atom
	table  *tablefile.Table
	stored *dbfile.Table // nil unless the rows are in a database
	cells  []boundArg
	odds   int // the column of probabilities, or -1
}

type boundArg struct {
	query.Term
	column int
}

// withHeaders returns the tables as they would have been read with the query's names of columns in hand.
func withHeaders(q *Query, tables map[string]*Table) (_ map[string]*Table, err error) {
	tables = maps.Clone(tables)
	for _, name := range q.Tables() {
		if t := tables[name]; t != nil && t.data != nil {
			if tables[name], err = t.named(q.ColumnNames(name)); err != nil {
				return nil, err
			}
		}
	}
	return tables, nil
}

// bind finds the table and the columns of each atom.
func bind(whole *Query, tables map[string]*Table) (atoms []boundAtom, err error) {
	q := whole.syntax
	for _, atom := range q.Atoms {
		t := tables[atom.Table]
		if t == nil || t.data == nil {
			known := "there are none"
			if len(tables) > 0 {
				known = "the tables are " + strings.Join(slices.Sorted(maps.Keys(tables)), ", ")
			}
			return nil, q.ErrorAt(atom.Offset, fmt.Sprintf("unknown table %s: %s", atom.Table, known))
		}
		b := boundAtom{Atom: atom, table: t.data, stored: t.stored, odds: -1}
		if name, uncertain := whole.uncertain[atom.Table]; uncertain && t.data.Width > 0 {
			if b.odds, err = oddsColumn(t.data, name); err != nil {
				return nil, fmt.Errorf("the probabilities of table %s (%s): %w", atom.Table, t.data.Name, err)
			}
		}
		if err := b.bindArgs(q); err != nil {
			return nil, err
		}
		atoms = append(atoms, b)
	}
	return atoms, nil
}

func (b *boundAtom) bindArgs(q *query.Query) error {
	t := b.table
	shapeless := t.Width == 0 // An empty file fits any atom.
	skipsOdds := b.odds >= 0 && len(b.Args) == t.Filled-1
	if n := len(b.Args); n > 0 && !b.Args[0].Selects() && !shapeless && !skipsOdds && (n < t.Filled || n > t.Width) {
		return q.ErrorAt(b.Offset, fmt.Sprintf("wrong arity: %s has %d here, and %s has %d columns; skip a column with _, or pick some as in %s(1: x)",
			b.Table, n, t.Name, t.Filled, b.Table))
	}
	for column, arg := range b.Args {
		var err error
		switch {
		case shapeless:
		case arg.Position > t.Width:
			err = fmt.Errorf("it has %d columns, so no column %d", t.Width, arg.Position)
		case arg.Position > 0:
			column = arg.Position - 1
		case arg.Name != "":
			column, err = t.Column(arg.Name)
		case skipsOdds && column >= b.odds:
			column++
		}
		if err != nil {
			return q.ErrorAt(arg.Offset, fmt.Sprintf("table %s (%s): %v", b.Table, t.Name, err))
		}
		if arg.Kind != query.Wildcard {
			b.cells = append(b.cells, boundArg{arg.Term, column})
		}
	}
	return nil
}

// column is a column of a table.
type column struct {
	table *tablefile.Table
	index int
}

// where locates the first appearance of a cell's text in its table.
func (c column) where(cell tablefile.Cell) string {
	return fmt.Sprintf("%s:%d", c.table.Name, cell.Line)
}
