package join

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strconv"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/join/chance"
	"github.com/geosat-solver/geosat/internal/join/decimal"
	"github.com/geosat-solver/geosat/internal/join/hypergraph"
	"github.com/geosat-solver/geosat/internal/join/relation"
	"github.com/geosat-solver/geosat/internal/join/tablefile"
)

// withProbabilities returns the query over tables of which some are uncertain.
func (q *Query) withProbabilities(columns map[string]string) (*Query, error) {
	if len(columns) == 0 {
		return q, nil
	}
	for _, name := range slices.Sorted(maps.Keys(columns)) {
		if !slices.Contains(q.Tables(), name) {
			return nil, fmt.Errorf("there are probabilities for %s, which is not a table of the query", name)
		}
	}
	if len(q.syntax.Aggregates) > 0 {
		return nil, errors.New("a head with aggregates has no probabilities, as its values differ from one set of rows to another")
	}
	return &Query{q.syntax, q.vars, maps.Clone(columns)}, nil
}

// oddsColumn finds the column of probabilities by its name or, failing that, its position.
func oddsColumn(t *tablefile.Table, name string) (int, error) {
	index, err := t.Column(name)
	if position, other := strconv.Atoi(name); err != nil && other == nil {
		if index, err = position-1, nil; position < 1 || position > t.Width {
			err = fmt.Errorf("it has %d columns, so no column %d", t.Width, position)
		}
	}
	if err == nil && t.Symmetric && index < 2 {
		err = errors.New("it is undirected, so its first two columns are the ends of an edge")
	}
	return index, err
}

// uncertainRows is what a compiler gathers about the tables that have probabilities.
type uncertainRows struct {
	chance.Request
	firstEvents map[string]uint32 // by table
	relations   map[string]*relation.Relation
}

// addEvents makes an event of each row of an atom's table, unless that is done.
// Both directions of an undirected row are one event.
func (c *compiler) addEvents(atom boundAtom) error {
	u := c.uncertain
	if _, done := u.firstEvents[atom.Table]; done {
		return nil
	}
	t := atom.table
	u.firstEvents[atom.Table] = uint32(len(u.OddsOf))
	if t.Symmetric && repeatsEdges(t) {
		c.warn(t.Name + ": some edge has several rows, perhaps one for each direction, and each is an event of its own; keep one row for an edge if they are one event")
	}
	parsed := make([]uint32, len(t.Lines)) // by text: one more than its place in Odds
	for row := range events(t) {
		id := t.Cells[row*t.Width+atom.odds]
		if parsed[id] == 0 {
			p, isNumber := decimal.Parse(t.Text(id))
			if !isNumber || p.Sign() < 0 || p.Complement().Sign() < 0 {
				return cellError(t, row, atom.odds, "is not a probability, which is a number from 0 to 1")
			}
			u.Odds = append(u.Odds, p)
			parsed[id] = uint32(len(u.Odds))
		}
		u.OddsOf = append(u.OddsOf, parsed[id]-1)
	}
	return nil
}

// repeatsEdges reports an undirected table in which two rows have the same ends.
func repeatsEdges(t *tablefile.Table) bool {
	ends := make([]uint32, 0, 2*events(t))
	for row := range slices.Chunk(t.Cells[:events(t)*t.Width], t.Width) {
		ends = append(ends, min(row[0], row[1]), max(row[0], row[1]))
	}
	return relation.New(2, ends).Len() < events(t)
}

// events returns the number of a table's rows before it was made undirected.
func events(t *tablefile.Table) int {
	rows := len(t.Cells) / max(t.Width, 1)
	if t.Symmetric {
		return rows / 2
	}
	return rows
}

// addUncertain notes which events give each of an atom's tuples.
func (c *compiler) addUncertain(atom boundAtom, s selection, vars []int) error {
	u := c.uncertain
	if err := c.addEvents(atom); err != nil {
		return err
	}
	key, arity := atom.Table+fmt.Sprint(s), len(vars)+1
	if u.relations[key] == nil {
		s.numbered = true
		cells, _ := s.apply(atom.table, c.dict.codesByColumn(atom))
		first, n := u.firstEvents[atom.Table], uint32(events(atom.table))
		for i := arity - 1; i < len(cells); i += arity {
			cells[i] = first + cells[i]%n
		}
		u.relations[key] = relation.New(arity, cells)
	}
	u.Atoms = append(u.Atoms, chance.Atom{Vars: vars, Negated: atom.Negated, Rows: u.relations[key]})
	if atom.Negated && len(vars) > 0 {
		c.join.Ties = append(c.join.Ties, hypergraph.SetOf(vars...))
	}
	return nil
}

// renumber gives the rows the codes that compact has left.
func (u *uncertainRows) renumber(renumbered []uint32) {
	for _, r := range u.relations {
		for row := range slices.Chunk(r.Cells, r.Arity) {
			for i, code := range row[:r.Arity-1] {
				row[i] = renumbered[code]
			}
		}
	}
}

// lineageCounter returns the function that counts a lineage. Where there are
// several answers the threads have one each, and otherwise all go to the counter.
func (p *Plan) lineageCounter() func(context.Context, *cnf.Formula) (*big.Rat, error) {
	o := dpll.Options{Threads: p.threads(), Memory: max(p.options.Memory, 0)}
	if p.problem.Join.Head != 0 {
		o.Threads, o.Memory = 1, o.Memory/int64(max(o.Threads, 1))
	}
	return func(ctx context.Context, f *cnf.Formula) (*big.Rat, error) {
		result, err := dpll.Count(ctx, f, o)
		return result.Value, err
	}
}
