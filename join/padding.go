package join

import (
	"fmt"
	"slices"

	"github.com/geosat-solver/geosat/internal/join/query"
	"github.com/geosat-solver/geosat/internal/join/tablefile"
	"github.com/geosat-solver/geosat/internal/join/value"
)

// A numeral with leading zeros is a number, as the month 03 is, unless the zeros
// tell values apart, as in a column with both 007 and 7, or the query spells
// the number otherwise in quotes. Columns that the query joins or compares must
// agree on which, so it is decided for each group of them.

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

// decidePadding marks the columns in which leading zeros make a code, and warns
// where two values differ only by them.
func (c *compiler) decidePadding() {
	for _, group := range c.columnGroups() {
		codes := slices.ContainsFunc(group, func(col column) bool { return col.table.Codes == tablefile.Yes })
		for _, col := range group {
			if codes || col.table.Codes == tablefile.No {
				continue
			}
			if twins := c.paddedTwins([]column{col}); twins != "" {
				if codes = true; c.compares(col) {
					c.warn(twins + " are in one column, so they are different codes (--codes or --no-codes settles it)")
				}
			} else if twins := c.quotedTwins(col); twins != "" {
				codes = true
				c.warn(twins + " are different codes, as one is in quotes (--codes or --no-codes settles it)")
			}
		}
		for _, col := range group {
			c.dict.padded[col] = codes
		}
		if !codes && len(group) > 1 && slices.ContainsFunc(group, func(col column) bool { return col.table.Codes == tablefile.Guess }) {
			if twins := c.paddedTwins(group); twins != "" {
				c.warn(twins + " are taken for the same number (--codes or --no-codes settles it)")
			}
		}
	}
}

// compares reports whether the query does more with a column than list it.
func (c *compiler) compares(col column) bool {
	return slices.ContainsFunc(c.bound, func(atom boundAtom) bool {
		return slices.ContainsFunc(atom.cells, func(cell boundArg) bool {
			return col == column{atom.table, cell.column} &&
				(cell.Kind == query.Constant || !c.vars.nullable[c.vars.number[cell.Text]] || len(c.columnsOf(cell.Text)) > 1)
		})
	})
}

// quotedTwins locates a cell that differs only by leading zeros from a constant in
// quotes that it is to equal, or returns "".
func (c *compiler) quotedTwins(col column) string {
	var constants []query.Term
	for _, atom := range c.bound {
		for _, cell := range atom.cells {
			if col == (column{atom.table, cell.column}) {
				constants = append(constants, cell.Term)
			}
		}
	}
	for _, comparison := range c.syntax.Comparisons {
		for _, sides := range [][2]query.Term{{comparison.Left, comparison.Right}, {comparison.Right, comparison.Left}} {
			if !comparison.Op.Orders() && sides[0].Kind == query.Variable && c.sources(sides[0].Text)[0] == col {
				constants = append(constants, sides[1])
			}
		}
	}
	for _, constant := range constants {
		plain := value.Unpadded(constant.Text)
		if !c.syntax.IsQuoted(constant) || value.KindOf(plain) != value.Number {
			continue
		}
		for cell := range c.dict.surveys[col].Numbers(plain) {
			if cell.Text != constant.Text && value.Unpadded(cell.Text) == plain {
				return fmt.Sprintf("%s: %.40s and the query's %.40q", col.where(cell), cell.Text, constant.Text)
			}
		}
	}
	return ""
}

// paddedTwins locates two cells that differ only by leading zeros, or returns "".
func (c *compiler) paddedTwins(columns []column) string {
	padded := map[string]string{} // by the spelling without zeros
	for _, col := range columns {
		for cell := range c.dict.surveys[col].PaddedTwins() {
			if value.IsPadded(cell.Text) {
				padded[value.Unpadded(cell.Text)] = cell.Text
			}
		}
	}
	if len(padded) == 0 {
		return ""
	}
	for _, col := range columns {
		for cell := range c.dict.surveys[col].PaddedTwins() {
			if twin, found := padded[value.Unpadded(cell.Text)]; found && twin != cell.Text {
				return fmt.Sprintf("%s: %.40s and %.40s", col.where(cell), cell.Text, twin)
			}
		}
	}
	return ""
}
