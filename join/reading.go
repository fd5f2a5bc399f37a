package join

import (
	"slices"

	"github.com/geosat-solver/geosat/internal/join/profile"
	"github.com/geosat-solver/geosat/internal/join/query"
	"github.com/geosat-solver/geosat/internal/join/tablefile"
	"github.com/geosat-solver/geosat/internal/join/value"
)

// Columns that a query joins or compares must agree on what a cell means: whether
// 3.10 is a number, 007 a code and 01/02/21 a date. So that is decided for each
// group of them.

// group is columns that meet in a query.
type group struct {
	columns   []column
	constants []constant
	ordered   bool // < or its kin is applied to one of them
}

// constant is a constant and the column that it is compared with.
type constant struct {
	query.Term
	column column
	orders bool
}

// findGroups partitions the columns used.
func (c *compiler) findGroups() []group {
	var groups []group
	for _, columns := range c.columnGroups() {
		g := group{columns: columns, ordered: slices.ContainsFunc(columns, c.ordersByAggregate)}
		for _, atom := range c.bound {
			for _, cell := range atom.cells {
				if col := (column{atom.table, cell.column}); cell.Kind == query.Constant && slices.Contains(columns, col) {
					g.constants = append(g.constants, constant{cell.Term, col, false})
				}
			}
		}
		for _, comparison := range c.syntax.Comparisons {
			for _, sides := range [][2]query.Term{{comparison.Left, comparison.Right}, {comparison.Right, comparison.Left}} {
				if sides[0].Kind != query.Variable || !slices.Contains(columns, c.sources(sides[0].Text)[0]) {
					continue
				}
				if g.ordered = g.ordered || comparison.Op.Orders(); sides[1].Kind == query.Constant {
					g.constants = append(g.constants, constant{sides[1], c.sources(sides[0].Text)[0], comparison.Op.Orders()})
				}
			}
		}
		groups = append(groups, g)
	}
	return groups
}

// columnGroups partitions the columns used by which of them meet in the query.
func (c *compiler) columnGroups() [][]column {
	var groups [][]column
	link := func(columns []column) {
		groups = slices.DeleteFunc(groups, func(group []column) bool {
			meets := slices.ContainsFunc(group, func(col column) bool { return slices.Contains(columns, col) })
			if meets {
				columns = slices.Concat(group, slices.DeleteFunc(columns, func(col column) bool { return slices.Contains(group, col) }))
			}
			return meets
		})
		groups = append(groups, columns)
	}
	for _, atom := range c.bound {
		for _, cell := range atom.cells {
			link([]column{{atom.table, cell.column}})
		}
	}
	for _, name := range c.vars.names {
		link(c.columnsOf(name))
	}
	for _, comparison := range c.syntax.Comparisons {
		if left, right := comparison.Left, comparison.Right; left.Kind == query.Variable && right.Kind == query.Variable {
			link([]column{c.sources(left.Text)[0], c.sources(right.Text)[0]})
		}
	}
	return groups
}

// columnsOf returns the column of each place of a variable in an atom, negated or not.
func (c *compiler) columnsOf(name string) []column {
	var columns []column
	for _, atom := range c.bound {
		for _, cell := range atom.cells {
			if cell.Kind == query.Variable && c.vars.number[cell.Text] == c.vars.number[name] {
				columns = append(columns, column{atom.table, cell.column})
			}
		}
	}
	return columns
}

// compares reports whether the query does more with a column than list it.
func (c *compiler) compares(col column) bool {
	return c.ordersByAggregate(col) || slices.ContainsFunc(c.bound, func(atom boundAtom) bool {
		return slices.ContainsFunc(atom.cells, func(cell boundArg) bool {
			return col == column{atom.table, cell.column} &&
				(cell.Kind == query.Constant || !c.vars.nullable[c.vars.number[cell.Text]] || len(c.columnsOf(cell.Text)) > 1)
		})
	})
}

// decideReadings profiles each column and says how it is read.
func (c *compiler) decideReadings() error {
	for _, g := range c.groups {
		var (
			profiles  []*profile.Profile
			constants []string
		)
		for _, col := range g.columns {
			c.dict.profiles[col] = c.profile(col)
			profiles = append(profiles, c.dict.profiles[col])
		}
		for _, k := range g.constants {
			constants = append(constants, k.Text)
		}
		shared := profile.Shared(profiles, constants)
		if !shared.NumeralsAsText {
			shared.Codes = c.decidePadding(g)
		}
		for _, col := range g.columns {
			c.dict.readings[col] = shared
		}
		if err := c.decideDates(g); err != nil {
			return err
		}
	}
	return nil
}

// profile reads a whole column of an outdated database if its samples could hide a date or an id that matters.
func (c *compiler) profile(col column) *profile.Profile {
	p := profile.New(col.table, col.index, c.dict.surveys[col].Samples())
	if c.dict.file != nil && c.dict.file.Outdated() && c.compares(col) && p.HasText() {
		return profile.New(col.table, col.index, c.storedColumn(col).All())
	}
	return p
}

// constantReading reads a constant as its column is read, unless it is a date in another order.
func (c *compiler) constantReading(col column, text string) value.Reading {
	r := c.dict.readings[col]
	if traits := profile.TraitsOf(text); !traits.Fits(r.Order) {
		r.Order = c.trial.pick(traits, traits.Orders())
	}
	return r
}

func (c *compiler) constantValue(col column, text string) value.Value {
	return c.constantReading(col, text).Parse(text)
}

// filter compares a column with a constant.
func (c *compiler) filter(col column, op query.Op, constant query.Term) filter {
	return c.dict.filter(op, c.constantValue(col, constant.Text), c.syntax.IsQuoted(constant))
}

// located is a cell and its column.
type located struct {
	tablefile.Cell
	column column
}

func (l located) where() string { return l.column.where(l.Cell) }
