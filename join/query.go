package join

import (
	"slices"
	"strings"

	"github.com/geosat-solver/geosat/internal/join/query"
)

// Query is a parsed query. It is immutable.
type Query struct {
	syntax *query.Query
	vars   *variables
	// uncertain names the column of probabilities of the tables that have one.
	uncertain map[string]string
}

// Parse reads a query of at most 64 KiB, 64 variables, and 256 atoms and
// comparisons. An error shows where in the text it is.
func Parse(text string) (*Query, error) {
	syntax, err := query.Parse(text)
	if err != nil {
		return nil, err
	}
	vars, err := newVariables(syntax)
	if err != nil {
		return nil, err
	}
	return &Query{syntax: syntax, vars: vars}, nil
}

// Tables returns the names of the tables that the query uses, once each.
func (q *Query) Tables() []string {
	var names []string
	for _, atom := range q.syntax.Atoms {
		if !slices.Contains(names, atom.Table) {
			names = append(names, atom.Table)
		}
	}
	return names
}

// ColumnNames returns the names by which the query picks columns of a table.
func (q *Query) ColumnNames(table string) []string {
	var names []string
	for _, atom := range q.syntax.Atoms {
		for _, arg := range atom.Args {
			if atom.Table == table && arg.Name != "" {
				names = append(names, arg.Name)
			}
		}
	}
	if name, found := q.uncertain[table]; found && strings.Trim(name, "0123456789") != "" {
		names = append(names, name)
	}
	return names
}
