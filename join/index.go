package join

import (
	"fmt"
	"maps"
	"slices"

	"github.com/geosat-solver/geosat/internal/join/query"
	"github.com/geosat-solver/geosat/internal/join/relation"
)

// Index describes an index on a table, and so one set of gap boxes.
type Index struct {
	// Quadtree halves each column in turn. Otherwise the rows are sorted by one
	// whole column after another, as in a B-tree.
	Quadtree bool
	// Columns lists the leading columns by position, from 1. The others follow in
	// the plan's order.
	Columns []int
}

// layouts returns the indexes on each atom of the join.
func (c *compiler) layouts(indexes map[string][]Index, order []int) ([][]relation.Layout, error) {
	for _, name := range slices.Sorted(maps.Keys(indexes)) {
		if !slices.Contains(c.Tables(), name) {
			return nil, fmt.Errorf("there is an index on %s, which is not a table of the query", name)
		}
	}
	layouts := make([][]relation.Layout, len(c.origins))
	for i, atom := range c.origins {
		wanted := indexes[atom.Table]
		if len(wanted) == 0 {
			wanted = []Index{{}}
		}
		for _, index := range wanted {
			leading, err := c.variablesAt(atom, index.Columns)
			if err != nil {
				return nil, err
			}
			layouts[i] = append(layouts[i], relation.Layout{Quadtree: index.Quadtree, Columns: c.join.Atoms[i].ColumnsBy(append(leading, order...))})
		}
	}
	return layouts, nil
}

// variablesAt returns the variables that an atom has at some positions of its table.
func (c *compiler) variablesAt(atom boundAtom, positions []int) ([]int, error) {
	var vars []int
	for _, position := range positions {
		if width := atom.table.Width; position < 1 || position > width && width > 0 {
			return nil, fmt.Errorf("an index on %s uses column %d, and %s has %d columns", atom.Table, position, atom.table.Name, width)
		}
		for _, cell := range atom.cells {
			if cell.column == position-1 && cell.Kind == query.Variable {
				vars = append(vars, c.vars.number[cell.Text])
			}
		}
	}
	return vars, nil
}
