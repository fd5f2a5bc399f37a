package join

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/geosat-solver/geosat/internal/join/dbfile"
	"github.com/geosat-solver/geosat/internal/join/query"
	"github.com/geosat-solver/geosat/internal/join/relation"
)

// storedJoin is what a join over the codes of a database needs beside them.
type storedJoin struct {
	head []*dbfile.Column // that spell an answer's cells
	// contradicted is what Contradicted would be without the filters on variables.
	contradicted bool
	missing      []missingIndex // for the atoms without variables
}

type missingIndex struct {
	atom  boundAtom
	index dbfile.Index
}

// unservedError says why a query cannot run on the codes of a database.
type unservedError string

func (e unservedError) Error() string { return string(e) }

// compileStored compiles a query without reading its tables, or returns an unservedError.
func compileStored(ctx context.Context, q *Query, bound []boundAtom, trial trial) (*compiler, error) {
	apart := func(atom boundAtom) bool { return atom.stored == nil || atom.stored.File() != bound[0].stored.File() }
	if len(bound) == 0 || slices.ContainsFunc(bound, apart) {
		return nil, unservedError("the query's tables are not all in one database; load them together")
	}
	if len(q.uncertain) > 0 {
		return nil, unservedError("each row has a probability of its own, and an index does not tell rows apart")
	}
	c, err := newCompiler(q, bound, trial)
	if err != nil {
		return nil, err
	}
	for _, col := range c.dict.columns {
		if err := c.checkStoredReading(col); err != nil {
			return nil, err
		}
	}
	c.stored, c.join.Domain = &storedJoin{}, int(c.dict.file.Domain())
	if err := c.addConditions(); err != nil {
		return nil, err
	}
	selections := map[selectionKey]*dbfile.Rows{}
	for _, atom := range bound {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		c.addStoredAtom(atom, selections)
	}
	c.stored.contradicted = c.join.Contradicted
	for v := range c.vars.names {
		if err := c.addFilters(v); err != nil {
			return nil, err
		}
	}
	c.addColumns()
	return c, c.checkAggregates()
}

// checkStoredReading returns an unservedError unless a column's cells mean to the query what they meant to load.
func (c *compiler) checkStoredReading(col column) error {
	stored, wanted := c.storedColumn(col), c.dict.profiles[col].Narrow(c.dict.readings[col])
	wanted.Codes = wanted.Codes && stored.HasPadded
	place := fmt.Sprintf("column %d of %s", col.index+1, col.table.Name)
	switch {
	case wanted == stored.Reading:
		return nil
	case wanted.NumeralsAsText != stored.Reading.NumeralsAsText || c.dict.readings[col].NumeralsAsText:
		return unservedError("the query takes " + place + " as written; load that table with --text")
	case wanted.Codes != stored.Reading.Codes:
		return unservedError("the query takes the leading zeros in " + place + " for codes; load that table with --codes")
	case !c.dict.file.Outdated():
		return unservedError("the query reads the dates in " + place + " otherwise than load did; see load --dates")
	case c.compares(col):
		return unservedError("an earlier geosat stored the dates in " + place + " as text; load that table again")
	}
	return nil
}

// loadStored gives the atoms over stored tables their cells, and reports whether there were any.
func loadStored(bound []boundAtom) (loaded bool) {
	for i, atom := range bound {
		if atom.stored != nil {
			bound[i].table, bound[i].stored, loaded = atom.stored.Load(), nil, true
		}
	}
	return loaded
}

func (c *compiler) storedColumn(col column) *dbfile.Column {
	return c.dict.surveys[col].(*dbfile.Column)
}

// storedRuns returns the runs of the database's codes that pass some filters.
func (c *compiler) storedRuns(filters ...filter) (runs []span) {
	shift := c.dict.shift()
	for _, run := range passing(filters, c.dict.size()) {
		if run.end > shift {
			runs = append(runs, span{max(run.first, shift) - shift, run.end - shift})
		}
	}
	return runs
}

// mayBeNull reports a variable that is null in some row of its atom, and may stay so.
func (c *compiler) mayBeNull(v int) bool {
	return c.vars.nullable[v] && c.storedColumn(c.sources(c.vars.names[v])[0]).HasNull()
}

func (c *compiler) addStoredAtom(atom boundAtom, selections map[selectionKey]*dbfile.Rows) {
	var (
		s    dbfile.Selection
		vars []int
	)
	for _, cell := range atom.cells {
		col := column{atom.table, cell.column}
		if cell.Kind == query.Constant {
			code := c.dict.file.Domain() // No row has it.
			if runs := c.storedRuns(c.filter(col, query.Equal, cell.Term)); runs != nil {
				code = runs[0].first
			}
			s.Constants = append(s.Constants, dbfile.Constant{Column: cell.column, Code: code})
			continue
		}
		v := c.vars.number[cell.Text]
		if i := slices.Index(vars, v); i >= 0 {
			s.Repeats = append(s.Repeats, [2]int{s.Columns[i], cell.column})
			continue
		}
		vars, s.Columns = append(vars, v), append(s.Columns, cell.column)
		if atom.Negated && c.mayBeNull(v) && c.storedColumn(col).HasNull() {
			s.NotNull = append(s.NotNull, cell.column)
		}
	}
	key := selectionKey{atom.table, fmt.Sprint(s)}
	if selections[key] == nil {
		selections[key] = atom.stored.Select(s)
	}
	rows := selections[key]
	if len(vars) > 0 {
		c.join.Atoms = append(c.join.Atoms, relation.Atom{Vars: vars, Rows: rows, Negated: atom.Negated})
		c.origins = append(c.origins, atom)
		return
	}
	c.join.Contradicted = c.join.Contradicted || (rows.Len() > 0) == atom.Negated
	if index, missing := rows.Missing(relation.Layout{}); missing {
		c.stored.missing = append(c.stored.missing, missingIndex{atom, index})
	}
}

// filtersOn returns all that a variable's values must pass.
func (c *compiler) filtersOn(v int) []filter {
	if c.vars.nullable[v] {
		return c.filters[v]
	}
	return append(slices.Clip(c.filters[v]), notNull)
}

// addFilters states a variable's filters as a range of codes with single codes left out.
func (c *compiler) addFilters(v int) error {
	const mostLeftOut = query.MaxItems
	runs := c.storedRuns(c.filtersOn(v)...)
	if runs == nil {
		c.join.Contradicted = true
		return nil
	}
	name := c.vars.names[v]
	sources := c.sources(name)
	occurs := func(first, end uint32) bool {
		return first < end && !slices.ContainsFunc(sources, func(col column) bool { return !c.storedColumn(col).Holds(first, end) })
	}
	add := func(op query.Op, code uint32) {
		c.join.Filters = append(c.join.Filters, relation.Filter{Var: v, Op: op, Code: code})
	}
	if first := runs[0].first; occurs(0, first) {
		add(query.GreaterOrEqual, first)
	}
	if end := runs[len(runs)-1].end; occurs(end, c.dict.file.Domain()) {
		add(query.Less, end)
	}
	for i, run := range runs[1:] {
		first := runs[i].end
		if run.first-first > mostLeftOut && occurs(first, run.first) {
			return unservedError(name + " is compared with a number in quotes, which is text to some of its values")
		}
		for code := first; occurs(code, run.first); code++ {
			add(query.NotEqual, code)
		}
	}
	return nil
}

// indexNotes names the flags with which load would store the indexes that some layouts lack.
func (c *compiler) indexNotes(layouts [][]relation.Layout) (notes []string) {
	if c.stored == nil {
		return nil
	}
	missing := slices.Clone(c.stored.missing)
	for i, atom := range c.join.Atoms {
		for _, layout := range layouts[i] {
			if index, lacking := atom.Rows.(*dbfile.Rows).Missing(layout); lacking {
				missing = append(missing, missingIndex{c.origins[i], index})
			}
		}
	}
	for _, name := range c.Tables() {
		var wanted, present []string
		for _, m := range missing {
			if m.atom.Table != name {
				continue
			}
			flag := func(x dbfile.Index) string { return fmt.Sprintf("--index %s=%v", m.atom.stored.Name, x) }
			if wanted == nil {
				for _, index := range m.atom.stored.Indexes() {
					present = append(present, flag(index))
				}
			}
			if !slices.Contains(wanted, flag(m.index)) {
				wanted = append(wanted, flag(m.index))
			}
		}
		if wanted == nil {
			continue
		}
		note := fmt.Sprintf("the database lacks an index on %s, so it is built in memory; to store it, give load %s", name, strings.Join(wanted, " "))
		if present != nil {
			note += " (and, to keep the others, " + strings.Join(present, " ") + ")"
		}
		notes = append(notes, note)
	}
	return notes
}
