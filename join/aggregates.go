package join

import (
	"context"
	"fmt"
	"slices"

	"github.com/geosat-solver/geosat/internal/join/aggregate"
	"github.com/geosat-solver/geosat/internal/join/dbfile"
	"github.com/geosat-solver/geosat/internal/join/query"
	"github.com/geosat-solver/geosat/internal/join/relation"
	"github.com/geosat-solver/geosat/internal/join/tablefile"
	"github.com/geosat-solver/geosat/internal/join/triejoin"
	"github.com/geosat-solver/geosat/internal/join/value"
)

// ordersByAggregate reports a column whose least or greatest value the head asks for.
func (c *compiler) ordersByAggregate(col column) bool {
	return slices.ContainsFunc(c.syntax.Aggregates, func(a query.Aggregate) bool {
		return a.Function.Orders() && c.sources(a.Of.Text)[0] == col
	})
}

// checkAggregates looks for values that min and max would not order as their
// author expects, and for rows that a count or a sum would take for one.
func (c *compiler) checkAggregates() error {
	counts := false
	for _, a := range c.syntax.Aggregates {
		if !a.Function.Orders() {
			counts = true
			continue
		}
		source := c.sources(a.Of.Text)[0]
		examples, reading := c.examples(source), c.dict.readings[source]
		if err := refuseCommas(examples, reading); err != nil {
			return err
		}
		if message := orderingSurprise(examples, nil, reading); message != "" {
			c.warn(message)
		}
	}
	for i, atom := range c.origins {
		if counts && !atom.Negated && c.repeatsRows(i) {
			c.warn(fmt.Sprintf("%s: rows that agree on all the columns which the query uses count once in an aggregate, unlike in SQL; "+
				"to count each row, give a variable to a column that tells them apart", atom.table.Name))
		}
	}
	return nil
}

// repeatsRows reports an atom for which several rows are one. An undirected table
// is a set of edges, however often its file has them.
func (c *compiler) repeatsRows(i int) bool {
	atom := c.origins[i]
	var columns []int
	for _, cell := range atom.cells {
		if !slices.Contains(columns, cell.column) {
			columns = append(columns, cell.column)
		}
	}
	switch {
	case atom.table.Symmetric && len(columns) >= atom.table.Filled:
		return false
	case atom.stored != nil:
		return atom.stored.Repeats(columns)
	}
	return c.merged[c.join.Atoms[i].Rows]
}

// newAggregates readies the head's aggregates, or fails if a solution has text where a number is needed.
func (p *Plan) newAggregates(ctx context.Context, c *compiler) (*aggregate.Request, error) {
	r := &aggregate.Request{Rounded: p.options.Rounded, HasNull: c.join.Domain > 0 && p.text(anyColumn, 0) == ""}
	for _, a := range c.syntax.Aggregates {
		spelling := anyColumn
		if a.Function.Orders() {
			spelling = slices.Index(c.vars.spelled, a.Of.Text)
		} else if a.Function.Adds() {
			if err := p.requireNumbers(ctx, c, a); err != nil {
				return nil, err
			}
		}
		r.Aggregates = append(r.Aggregates, aggregate.Aggregate{
			Function: a.Function, Var: c.vars.number[a.Of.Text], Text: func(code uint32) string { return p.text(spelling, code) },
		})
	}
	return r, nil
}

// requireNumbers searches for a solution in which a summed variable is text. All
// text has higher codes than any number.
func (p *Plan) requireNumbers(ctx context.Context, c *compiler, a query.Aggregate) error {
	v, source := c.vars.number[a.Of.Text], c.sources(a.Of.Text)[0]
	first, found := c.firstText(source)
	if !found {
		return nil
	}
	j := c.join.WithHead(c.join.All())
	j.Filters = append(slices.Clip(j.Filters), relation.Filter{Var: v, Op: query.GreaterOrEqual, Code: first})
	var text string
	err := triejoin.Rows(ctx, j, p.problem.Order, p.sweepOptions(), func(codes []uint32) bool {
		text = p.text(anyColumn, codes[v])
		return false
	})
	if err != nil || text == "" {
		return err
	}
	t, reading := c.wholeTable(source.table), c.dict.readings[source]
	wanted, row := reading.Parse(text), 0
	for ; (row+1)*t.Width < len(t.Cells); row++ {
		if value.Compare(reading.Parse(t.Text(t.Cells[row*t.Width+source.index])), wanted) == 0 {
			break
		}
	}
	advice := "--null names a word for a missing value, and --decimal-comma reads 1,5"
	if reading.NumeralsAsText {
		advice = "its column holds ids or is under --text"
	}
	return cellError(t, row, source.index, fmt.Sprintf("is not a number, so %v cannot take it; %s", a, advice))
}

// firstText returns the join's first code of text, if a column has any.
func (c *compiler) firstText(col column) (code uint32, found bool) {
	first := c.dict.locate(value.AsText(""), value.Compare).first
	if c.stored != nil {
		code = first - c.dict.shift()
		return code, c.storedColumn(col).Holds(code, c.dict.file.Domain())
	}
	if !slices.ContainsFunc(c.dict.texts[col], func(id uint32) bool { return c.dict.codes[col][id] >= first }) {
		return 0, false
	}
	return c.renumbered[first], int(c.renumbered[first]) < c.join.Domain
}

// wholeTable returns one of the query's tables with its cells.
func (c *compiler) wholeTable(t *tablefile.Table) *tablefile.Table {
	var stored *dbfile.Table
	for _, atom := range c.bound {
		if atom.table == t {
			stored = atom.stored
		}
	}
	if stored != nil {
		return stored.Load()
	}
	return t
}

// cellError says what is wrong with a cell. A table knows only where each text
// first appears, so the line is given if the row has such a text.
func cellError(t *tablefile.Table, row, index int, problem string) error {
	if rows := len(t.Cells) / t.Width; t.Symmetric && row >= rows/2 {
		if row -= rows / 2; index < 2 {
			index = 1 - index
		}
	}
	place, cells := t.Name, t.Cells[row*t.Width:][:t.Width]
	for _, id := range cells {
		if id != tablefile.Null && !slices.Contains(t.Cells[:row*t.Width], id) {
			place = fmt.Sprintf("%s:%d", t.Name, t.Lines[id])
			break
		}
	}
	name := fmt.Sprint(index + 1)
	if index < len(t.Header) && t.Header[index] != "" {
		name += fmt.Sprintf(" (%.40q)", t.Header[index])
	}
	return fmt.Errorf("%s: row %d, column %s: %.40q %s", place, row+1, name, t.Text(cells[index]), problem)
}
