package dbfile

import (
	"fmt"
	"slices"
	"sync"

	"github.com/geosat-solver/geosat/internal/join/relation"
)

// Selection says which rows of a table an atom takes, and which of their cells.
type Selection struct {
	Columns   []int
	Constants []Constant
	Repeats   [][2]int // pairs of columns that must be equal
	NotNull   []int
}

// Constant requires a code in a column.
type Constant struct {
	Column int
	Code   uint32
}

// fixed returns the columns that have constants.
func (s Selection) fixed() (columns []int) {
	for _, c := range s.Constants {
		columns = append(columns, c.Column)
	}
	return columns
}

// indexable reports that the rows are a branch of some index, stored or not.
func (s Selection) indexable() bool {
	columns := slices.Concat(s.Columns, s.fixed())
	slices.Sort(columns)
	return len(s.Repeats)+len(s.NotNull) == 0 && len(slices.Compact(columns)) == len(s.Columns)+len(s.Constants)
}

func (s Selection) takes(row []uint32) bool {
	return !slices.ContainsFunc(s.Constants, func(c Constant) bool { return row[c.Column] != c.Code }) &&
		!slices.ContainsFunc(s.Repeats, func(pair [2]int) bool { return row[pair[0]] != row[pair[1]] }) &&
		!slices.ContainsFunc(s.NotNull, func(column int) bool { return row[column] == 0 })
}

// Rows is a selection's rows, as [relation.Rows]. Without columns it has only a
// length, which is 0 or 1.
type Rows struct {
	table     *Table
	selection Selection
	rows      int
	// branches has the stored tries of the rows, by the table's columns in their order.
	branches map[string]*relation.Trie

	mutex  sync.Mutex
	memory *relation.Relation
}

// Select finds the indexes that hold a selection. If there is none, it reads the rows.
func (t *Table) Select(s Selection) *Rows {
	r := &Rows{table: t, selection: s, rows: -1, branches: map[string]*relation.Trie{}}
	for _, x := range t.indexes {
		fixed := x.leading(s.fixed())
		depth := fixed + len(s.Columns)
		switch {
		case !s.indexable() || fixed < len(s.Constants) || depth == 0 || depth > len(x.Columns):
		case slices.ContainsFunc(x.Columns[fixed:depth], func(column int) bool { return !slices.Contains(s.Columns, column) }):
		case !x.Quadtree:
			trie := x.branch(s.Constants, fixed, depth)
			r.branches[fmt.Sprint(x.Columns[fixed:depth])], r.rows = trie, leaves(trie)
		case depth == len(x.Columns):
			r.rows = len(x.values[0].Cells) / depth
		}
	}
	switch {
	case r.rows >= 0:
	case len(s.Columns) > 0:
		r.rows = r.InMemory().Len()
	default:
		r.rows = 0
		t.scan(s, func([]uint32) bool { r.rows = 1; return false })
	}
	return r
}

// leading returns how many of a trie's first columns are among some.
func (x *index) leading(columns []int) (n int) {
	for !x.Quadtree && n < len(x.Columns) && slices.Contains(columns, x.Columns[n]) {
		n++
	}
	return n
}

// branch follows the constants through the first levels of a trie, and returns
// the levels from there to a depth. If those are none, it has one entry or none.
func (x *index) branch(constants []Constant, fixed, depth int) *relation.Trie {
	t := &relation.Trie{Values: x.values[fixed:depth], To: length(&x.values[0])}
	if depth > fixed {
		t.Starts = x.starts[fixed : depth-1]
	}
	for level, column := range x.Columns[:fixed] {
		code := constants[slices.IndexFunc(constants, func(c Constant) bool { return c.Column == column })].Code
		at, found := seek(&x.values[level], t.From, t.To, code)
		switch {
		case !found:
			t.From, t.To = 0, 0
			return t
		case level+1 == depth:
			t.From, t.To = at, at+1
		default:
			t.From, t.To = x.starts[level].At(at), x.starts[level].At(at+1)
		}
	}
	return t
}

func leaves(t *relation.Trie) int {
	from, to := t.From, t.To
	for level := range t.Starts {
		from, to = t.Starts[level].At(from), t.Starts[level].At(to)
	}
	return max(int(to)-int(from), 0)
}

// scan yields the selected rows, perhaps more than once, with the codes of the
// selection's columns in their places. It reads the least branch that has them all.
func (t *Table) scan(s Selection, yield func(row []uint32) bool) {
	needed := slices.Concat(s.Columns, s.fixed())
	for _, pair := range s.Repeats {
		needed = append(needed, pair[:]...)
	}
	var (
		best    *relation.Trie
		columns []int
	)
	row := make([]uint32, len(t.columns))
	for _, x := range t.indexes {
		places := make([]int, len(needed))
		for i, column := range needed {
			places[i] = slices.Index(x.Columns, column)
		}
		if x.Quadtree || len(places) == 0 || slices.Min(places) < 0 {
			continue
		}
		depth := slices.Max(places) + 1
		fixed := min(x.leading(s.fixed()), depth-1)
		if trie := x.branch(s.Constants, fixed, depth); best == nil || leaves(trie) < leaves(best) {
			best, columns = trie, x.Columns[fixed:depth]
		}
	}
	visit := func() bool { return !s.takes(row) || yield(row) }
	if best != nil {
		for _, c := range s.Constants {
			row[c.Column] = c.Code
		}
		walk(best, 0, best.From, best.To, func(level int, code uint32) { row[columns[level]] = code }, visit)
		return
	}
	for at, width := uint32(0), uint32(len(row)); at < length(&t.cells); at += width {
		spellings := t.cells.Slice(at, at+width)
		for _, column := range needed {
			row[column] = t.file.code(spellings[column])
		}
		if !visit() {
			return
		}
	}
}

// walk enters each entry of a trie, and visits each leaf for as long as that returns true.
func walk(t *relation.Trie, level int, from, to uint32, enter func(level int, code uint32), visit func() bool) bool {
	for i, code := range t.Values[level].Slice(from, to) {
		enter(level, code)
		if level == len(t.Starts) {
			if !visit() {
				return false
			}
			continue
		}
		if bounds := t.Starts[level].Slice(from+uint32(i), from+uint32(i)+2); !walk(t, level+1, bounds[0], bounds[1], enter, visit) {
			return false
		}
	}
	return true
}

// inTable returns the table's numbers for some of the selection's columns.
func (r *Rows) inTable(columns []int) []int {
	mapped := make([]int, len(columns))
	for i, column := range columns {
		mapped[i] = r.selection.Columns[column]
	}
	return mapped
}

func (r *Rows) storedTrie(columns []int) *relation.Trie {
	return r.branches[fmt.Sprint(r.inTable(columns))]
}

func (r *Rows) storedQuadtree(columns []int) *relation.Array {
	for _, x := range r.table.indexes[:r.table.chosen] {
		if x.Quadtree && len(r.selection.Constants) == 0 && r.selection.indexable() && slices.Equal(x.Columns, r.inTable(columns)) {
			return &x.values[0]
		}
	}
	return nil
}

// Len implements [relation.Rows].
func (r *Rows) Len() int { return r.rows }

// Stored implements [relation.Rows].
func (r *Rows) Stored(l relation.Layout) bool {
	if l.Quadtree {
		return r.storedQuadtree(l.Columns) != nil
	}
	return r.storedTrie(l.Columns) != nil
}

// Missing returns the index that would spare building a layout, if there could be one.
func (r *Rows) Missing(l relation.Layout) (Index, bool) {
	s := r.selection
	if l.Quadtree && len(s.Constants) > 0 {
		// A quadtree has no branch for a constant, so it is built from a trie's.
		return Index{Columns: append(s.fixed(), r.inTable(l.Columns)...)}, s.indexable() && len(r.branches) == 0
	}
	x := Index{l.Quadtree, append(s.fixed(), r.inTable(l.Columns)...)}
	return x, s.indexable() && len(x.Columns) > 0 && length(&r.table.cells) > 0 && !r.Stored(l)
}

// Trie implements [relation.Rows].
func (r *Rows) Trie(columns []int) *relation.Trie {
	if trie := r.storedTrie(columns); trie != nil {
		return trie
	}
	return r.InMemory().Trie(columns)
}

// Quadtree implements [relation.Rows].
func (r *Rows) Quadtree(columns []int) *relation.Array {
	if rows := r.storedQuadtree(columns); rows != nil {
		return rows
	}
	return r.InMemory().Quadtree(columns)
}

// Mark implements [relation.Rows].
func (r *Rows) Mark(column int, codes []uint64) {
	if s := r.selection; len(s.Constants) > 0 || !s.indexable() {
		r.InMemory().Mark(column, codes)
		return
	}
	for _, code := range all(&r.table.Column(r.selection.Columns[column]).codes) {
		codes[code/64] |= 1 << (code % 64)
	}
}

// InMemory implements [relation.Rows].
func (r *Rows) InMemory() *relation.Relation {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.memory == nil {
		columns := r.selection.Columns
		cells := make([]uint32, 0, max(r.rows, 0)*len(columns))
		r.table.scan(r.selection, func(row []uint32) bool {
			for _, column := range columns {
				cells = append(cells, row[column])
			}
			return true
		})
		r.memory = relation.New(len(columns), cells)
	}
	return r.memory
}
