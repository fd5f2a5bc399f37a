package join

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/geosat-solver/geosat/internal/join/legend"
	"github.com/geosat-solver/geosat/internal/join/query"
	"github.com/geosat-solver/geosat/internal/join/relation"
	"github.com/geosat-solver/geosat/internal/join/tablefile"
	"github.com/geosat-solver/geosat/internal/join/value"
)

// compiler turns a query and its tables into a join over codes.
type compiler struct {
	*Query
	bound  []boundAtom
	dict   *dictionary
	groups []group
	trial  trial
	doubts []doubt // that could change the answer
	// filters[v] holds the comparisons of variable v with constants, and its tests for null.
	filters [][]filter

	join       relation.Join
	origins    []boundAtom            // of join.Atoms
	merged     map[relation.Rows]bool // whether several rows of the table became one
	renumbered []uint32               // for each of the dictionary's codes, the join's code of it or of the next value
	uncertain  *uncertainRows         // nil without probabilities
	legend     legend.Legend
	warnings   []string
	notes      []string
	// stored, unless nil, says that the join is over the codes of a database, and
	// stands in for the legend's values and spellings.
	stored *storedJoin
}

// compile leaves the rows in their database if it can, and otherwise reads them all.
func compile(ctx context.Context, q *Query, tables map[string]*Table, trial trial) (*compiler, error) {
	bound, err := bind(q, tables)
	if err != nil {
		return nil, err
	}
	c, err := compileStored(ctx, q, bound, trial)
	reason, unserved := errors.AsType[unservedError](err)
	if !unserved {
		return c, err
	}
	loaded := loadStored(bound)
	if c, err = newCompiler(q, bound, trial); err != nil {
		return nil, err
	}
	for _, name := range q.Tables() {
		if note := tables[name].unstored; note != "" {
			c.notes = append(c.notes, note)
		}
	}
	if loaded && c.notes == nil {
		c.notes = append(c.notes, "read the stored tables whole, as "+string(reason))
	}
	c.dict.encode()
	if err := c.addConditions(); err != nil {
		return nil, err
	}
	selections := map[selectionKey]*relation.Relation{}
	if c.merged = map[relation.Rows]bool{}; len(q.uncertain) > 0 {
		c.uncertain = &uncertainRows{firstEvents: map[string]uint32{}, relations: map[string]*relation.Relation{}}
	}
	for _, atom := range bound {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		if err := c.addAtom(atom, selections); err != nil {
			return nil, err
		}
	}
	c.addColumns()
	c.compact(selections)
	return c, c.checkAggregates()
}

func newCompiler(q *Query, bound []boundAtom, trial trial) (*compiler, error) {
	c := &compiler{Query: q, bound: bound, dict: newDictionary(bound), trial: trial, filters: make([][]filter, len(q.vars.names))}
	c.groups = c.findGroups()
	return c, c.decideReadings()
}

// addConditions takes in all of the body but its atoms.
func (c *compiler) addConditions() error {
	q := c.Query
	c.checkBareWords()
	c.checkNulls()
	for _, g := range c.groups {
		if c.compares(g.columns[0]) {
			parties := c.parties(g)
			c.checkDates(g, parties)
			c.checkMismatch(g, parties)
			c.checkMerges(g)
		}
	}
	for _, test := range q.syntax.NullTests {
		v, f := q.vars.number[test.Text], isNull
		if test.Negated {
			f = notNull
		}
		c.filters[v] = append(c.filters[v], f)
	}
	c.join.Vars = len(q.vars.names)
	for _, comparison := range q.syntax.Comparisons {
		if err := c.checkOrdering(comparison); err != nil {
			return err
		}
		c.addComparison(comparison)
	}
	return nil
}

func (c *compiler) addComparison(comparison query.Comparison) {
	left, right, op := comparison.Left, comparison.Right, comparison.Op
	if left.Kind == query.Constant {
		left, right, op = right, left, op.Flip()
	}
	l, r := c.vars.number[left.Text], c.vars.number[right.Text]
	holds := true
	switch {
	case left.Kind == query.Constant:
		holds = op.Holds(value.Compare(value.Reading{}.Parse(left.Text), value.Reading{}.Parse(right.Text)))
	case right.Kind == query.Constant:
		c.filters[l] = append(c.filters[l], c.filter(c.sources(left.Text)[0], op, right))
	case l == r:
		holds = op.Holds(0)
	default:
		c.join.Comparisons = append(c.join.Comparisons, relation.Comparison{Left: l, Right: r, Op: op})
	}
	c.join.Contradicted = c.join.Contradicted || !holds
}

// selection says which rows of a table an atom takes, and which of their cells.
type selection struct {
	tests    []cellTest
	repeats  [][2]int // pairs of columns that must be equal
	columns  []int
	numbered bool // each row's number follows its cells
}

type cellTest struct {
	column int
	filter
}

// selectionKey is equal for atoms that can share their rows.
type selectionKey struct {
	table     *tablefile.Table
	selection string
}

func (c *compiler) addAtom(atom boundAtom, selections map[selectionKey]*relation.Relation) error {
	var (
		s    selection
		vars []int
	)
	for _, cell := range atom.cells {
		if cell.Kind == query.Constant {
			equal := c.filter(column{atom.table, cell.column}, query.Equal, cell.Term)
			s.tests = append(s.tests, cellTest{cell.column, equal})
			continue
		}
		v := c.vars.number[cell.Text]
		if i := slices.Index(vars, v); i >= 0 {
			s.repeats = append(s.repeats, [2]int{s.columns[i], cell.column})
			continue
		}
		vars, s.columns = append(vars, v), append(s.columns, cell.column)
		if atom.Negated || !c.vars.nullable[v] {
			s.tests = append(s.tests, cellTest{cell.column, notNull})
		}
		for _, f := range c.filters[v] {
			s.tests = append(s.tests, cellTest{cell.column, f})
		}
	}
	if atom.odds >= 0 {
		if err := c.addUncertain(atom, s, vars); err != nil {
			return err
		}
	}
	// A row that may be absent rules nothing out.
	binds := atom.odds < 0 || !atom.Negated
	if len(vars) == 0 {
		_, rows := s.apply(atom.table, c.dict.codesByColumn(atom))
		c.join.Contradicted = c.join.Contradicted || binds && (rows > 0) == atom.Negated
		return nil
	}
	key := selectionKey{atom.table, fmt.Sprint(s)}
	if selections[key] == nil {
		cells, rows := s.apply(atom.table, c.dict.codesByColumn(atom))
		selections[key] = relation.New(len(vars), cells)
		c.merged[selections[key]] = selections[key].Len() < rows
	}
	if binds {
		c.join.Atoms = append(c.join.Atoms, relation.Atom{Vars: vars, Rows: selections[key], Negated: atom.Negated})
		c.origins = append(c.origins, atom)
	}
	return nil
}

// apply returns the codes of the selected cells, and the number of rows selected.
func (s selection) apply(t *tablefile.Table, codes [][]uint32) (cells []uint32, rows int) {
	if t.Width == 0 {
		return nil, 0
	}
	cells = make([]uint32, 0, len(t.Cells)/t.Width*len(s.columns))
scan:
	for start := 0; start < len(t.Cells); start += t.Width {
		row := t.Cells[start:]
		for i := range s.tests {
			if test := &s.tests[i]; !test.passes(codes[test.column][row[test.column]]) {
				continue scan
			}
		}
		for _, pair := range s.repeats {
			if codes[pair[0]][row[pair[0]]] != codes[pair[1]][row[pair[1]]] {
				continue scan
			}
		}
		for _, column := range s.columns {
			cells = append(cells, codes[column][row[column]])
		}
		if rows++; s.numbered {
			cells = append(cells, uint32(start/t.Width))
		}
	}
	return cells, rows
}

// sources returns the columns from which a variable takes its values, those
// under that very name first.
func (c *compiler) sources(name string) []column {
	var named, aliased []column
	for _, atom := range c.bound {
		for _, cell := range atom.cells {
			switch {
			case atom.Negated || cell.Kind != query.Variable:
			case cell.Text == name:
				named = append(named, column{atom.table, cell.column})
			case c.vars.number[cell.Text] == c.vars.number[name]:
				aliased = append(aliased, column{atom.table, cell.column})
			}
		}
	}
	return append(named, aliased...)
}

// addColumns sets the head. An answer's column spells values as its first source does.
func (c *compiler) addColumns() {
	for i, name := range c.vars.spelled {
		if i < len(c.vars.columns) {
			c.join.Head |= 1 << c.vars.number[name]
		}
		source := c.sources(name)[0]
		var (
			spellings map[uint32]string
			twins     []tablefile.Cell
		)
		if c.stored != nil {
			stored := c.storedColumn(source)
			c.stored.head, twins = append(c.stored.head, stored), stored.SameNumber()
		} else {
			spellings, twins = c.dict.spellings(source)
		}
		if len(twins) == 2 {
			kind := "number"
			if value.KindOf(twins[1].Text) == value.Text {
				kind = "date or time"
			}
			c.warn(fmt.Sprintf("%s: %.40s is the same %s as %.40s, and is written that way; %s", source.where(twins[1]), twins[1].Text, kind, twins[0].Text, mergeAdvice))
		}
		c.legend.Columns = append(c.legend.Columns, legend.Field{Name: name, Spellings: spellings})
	}
}

// compact drops the codes that no relation holds, keeping the order of the rest.
func (c *compiler) compact(relations map[selectionKey]*relation.Relation) {
	used := make([]bool, len(c.dict.values))
	for _, r := range relations {
		for _, code := range r.Cells {
			used[code] = true
		}
	}
	renumbered := make([]uint32, len(used))
	for code := range c.dict.values {
		if renumbered[code] = uint32(len(c.legend.Values)); used[code] {
			c.legend.Values = append(c.legend.Values, c.dict.text(uint32(code)))
		}
	}
	if c.renumbered, c.join.Domain = renumbered, len(c.legend.Values); c.uncertain != nil {
		c.uncertain.renumber(renumbered)
	}
	for _, r := range relations {
		for i, code := range r.Cells {
			r.Cells[i] = renumbered[code]
		}
	}
	for i, field := range c.legend.Columns {
		spellings := map[uint32]string{}
		for code, text := range field.Spellings {
			if used[code] {
				spellings[renumbered[code]] = text
			}
		}
		c.legend.Columns[i].Spellings = spellings
	}
}

func (c *compiler) warn(message string) {
	if !slices.Contains(c.warnings, message) {
		c.warnings = append(c.warnings, message)
	}
}
