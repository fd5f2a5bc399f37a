// Package relation holds a query after its tables are read: values are codes
// that compare as the values do, and constants have been applied.
package relation

import (
	"slices"

	"github.com/geosat-solver/geosat/internal/hypergraph"
	"github.com/geosat-solver/geosat/internal/query"
)

// Relation is a sorted set of rows of at least one column.
type Relation struct {
	Arity int
	Cells []uint32 // row by row
}

// Len returns the number of rows.
func (r *Relation) Len() int { return len(r.Cells) / r.Arity }

// Row returns row i.
func (r *Relation) Row(i int) []uint32 { return r.Cells[i*r.Arity : (i+1)*r.Arity] }

// New sorts rows and drops the repeated ones. It takes over cells.
func New(arity int, cells []uint32) *Relation {
	r := &Relation{arity, cells}
	r.sort()
	kept := min(r.Len(), 1)
	for i := 1; i < r.Len(); i++ {
		if !slices.Equal(r.Row(i), r.Row(kept-1)) {
			copy(r.Row(kept), r.Row(i))
			kept++
		}
	}
	r.Cells = r.Cells[:kept*arity]
	return r
}

// Permuted returns the relation whose column i is r's column columns[i].
func (r *Relation) Permuted(columns []int) *Relation {
	if slices.IsSorted(columns) {
		return r
	}
	cells := make([]uint32, 0, len(r.Cells))
	for row := range slices.Chunk(r.Cells, r.Arity) {
		for _, column := range columns {
			cells = append(cells, row[column])
		}
	}
	return New(r.Arity, cells)
}

// sort is a radix sort from the last digit of the last column.
func (r *Relation) sort() {
	const digitBits, digitMask = 11, 1<<11 - 1
	if len(r.Cells) == 0 {
		return
	}
	from, to, arity := r.Cells, make([]uint32, len(r.Cells)), r.Arity
	largest := slices.Max(from)
	for column := arity - 1; column >= 0; column-- {
		for shift := 0; largest>>shift != 0; shift += digitBits {
			var next [digitMask + 2]int
			for i := column; i < len(from); i += arity {
				next[from[i]>>shift&digitMask+1] += arity
			}
			for digit := range digitMask {
				next[digit+1] += next[digit]
			}
			for i := 0; i < len(from); i += arity {
				at := &next[from[i+column]>>shift&digitMask]
				for k := range arity {
					to[*at+k] = from[i+k]
				}
				*at += arity
			}
			from, to = to, from
		}
	}
	r.Cells = from
}

// Atom requires that its variables, which are distinct, be a row or, if negated, not be one.
type Atom struct {
	Vars    []int
	Rows    *Relation // may be shared with other atoms
	Negated bool
}

// Comparison relates two different variables by an operator other than =.
type Comparison struct {
	Left, Right int
	Op          query.Op
}

// Join is a query over codes. Each variable is in an atom that is not negated.
type Join struct {
	Vars        int
	Domain      int // codes are below it
	Atoms       []Atom
	Comparisons []Comparison
	Head        hypergraph.Set
	// Contradicted says that a condition without variables fails, so there is no answer.
	Contradicted bool
}

// Projects reports whether some variable is not in the head.
func (j *Join) Projects() bool { return j.Head.Len() < j.Vars }

// Graph returns the join's hypergraph.
func (j *Join) Graph() hypergraph.Graph {
	g := hypergraph.Graph{N: j.Vars}
	for _, atom := range j.Atoms {
		if atom.Negated {
			g.Links = append(g.Links, hypergraph.SetOf(atom.Vars...))
		} else {
			g.Edges = append(g.Edges, hypergraph.SetOf(atom.Vars...))
		}
	}
	for _, c := range j.Comparisons {
		g.Links = append(g.Links, hypergraph.SetOf(c.Left, c.Right))
	}
	return g
}

// ColumnsBy returns the atom's columns sorted by their variables' places in order.
func (a Atom) ColumnsBy(order []int) []int {
	var columns []int
	for _, v := range order {
		if column := slices.Index(a.Vars, v); column >= 0 && !slices.Contains(columns, column) {
			columns = append(columns, column)
		}
	}
	return columns
}
