// Package relation holds a query after its tables are read: values are codes
// that compare as the values do, and constants have been applied.
package relation

import (
	"math/bits"
	"slices"

	"github.com/geosat-solver/geosat/internal/join/hypergraph"
	"github.com/geosat-solver/geosat/internal/join/query"
)

// Relation is a sorted set of rows of at least one column.
type Relation struct {
	Arity int
	Cells []uint32 // row by row
	built indexes
}

// Len returns the number of rows.
func (r *Relation) Len() int { return len(r.Cells) / r.Arity }

// Row returns row i.
func (r *Relation) Row(i int) []uint32 { return r.Cells[i*r.Arity : (i+1)*r.Arity] }

// New sorts rows and drops the repeated ones. It takes over cells.
func New(arity int, cells []uint32) *Relation {
	r := &Relation{Arity: arity, Cells: cells}
	r.sort()
	rows := r.Len()
	kept := min(rows, 1)
	for i := 1; i < rows; i++ {
		if slices.Equal(r.Row(i), r.Row(kept-1)) {
			continue
		}
		if kept < i {
			copy(r.Row(kept), r.Row(i))
		}
		kept++
	}
	r.Cells = r.Cells[:kept*arity]
	return r
}

// Permuted returns the relation whose column i is r's column columns[i].
func (r *Relation) Permuted(columns []int) *Relation {
	if slices.IsSorted(columns) {
		return r
	}
	return New(r.Arity, r.picked(columns))
}

// picked returns a copy of the rows with only the given columns.
func (r *Relation) picked(columns []int) []uint32 {
	cells := make([]uint32, 0, len(r.Cells))
	for row := range slices.Chunk(r.Cells, r.Arity) {
		for _, column := range columns {
			cells = append(cells, row[column])
		}
	}
	return cells
}

// sort is a radix sort from the last digit of the last column. Digits are as wide
// as the number of rows repays, up to 16 bits.
func (r *Relation) sort() {
	if r.Arity > 3 {
		sortWide(r.Arity, r.Cells)
		return
	}
	if len(r.Cells) == 0 {
		return
	}
	from, to, arity := r.Cells, make([]uint32, len(r.Cells)), r.Arity
	codeBits, widest := max(bits.Len32(slices.Max(from)), 1), min(bits.Len(uint(r.Len())), 16)
	passes := (codeBits + widest - 1) / widest
	digitBits := (codeBits + passes - 1) / passes
	mask, next := uint32(1)<<digitBits-1, make([]uint32, 1<<digitBits+1)
	for column := arity - 1; column >= 0; column-- {
		for shift := 0; shift < codeBits; shift += digitBits {
			clear(next)
			for i := column; i < len(from); i += arity {
				next[from[i]>>(shift&31)&mask+1]++
			}
			for digit := range mask {
				next[digit+1] += next[digit]
			}
			for i := 0; i < len(from); i += arity {
				digit := from[i+column] >> (shift & 31) & mask
				at := int(next[digit]) * arity
				next[digit]++
				for k, code := range from[i : i+arity] {
					to[at+k] = code
				}
			}
			from, to = to, from
		}
	}
	r.Cells = from
}

// Atom requires that its variables, which are distinct, be a row or, if negated, not be one.
type Atom struct {
	Vars    []int
	Rows    Rows // may be shared with other atoms
	Negated bool
}

// Comparison relates two different variables by an operator other than =.
type Comparison struct {
	Left, Right int
	Op          query.Op
}

// Filter requires "Var Op Code" of a code of the join's domain. It stands for a
// comparison with a constant that stored rows have not been put through.
type Filter struct {
	Var  int
	Op   query.Op
	Code uint32
}

// Join is a query over codes. Each variable is in an atom that is not negated.
type Join struct {
	Vars        int
	Domain      int // codes are below it
	Atoms       []Atom
	Comparisons []Comparison
	Filters     []Filter
	Head        hypergraph.Set
	// Ties are sets of variables that rule no answer out, but whose values the caller
	// needs together. Each lies on one branch of an order's forest.
	Ties []hypergraph.Set
	// Contradicted says that a condition without variables fails, so there is no answer.
	Contradicted bool
}

// Width returns the bits that any code fits in.
func (j *Join) Width() int { return bits.Len(uint(max(j.Domain, 2) - 1)) }

// Projects reports whether some variable is not in the head.
func (j *Join) Projects() bool { return j.Head.Len() < j.Vars }

// WithHead returns the same body under another head.
func (j *Join) WithHead(head hypergraph.Set) *Join {
	other := *j
	other.Head = head
	return &other
}

// All returns the set of all the variables.
func (j *Join) All() hypergraph.Set { return 1<<j.Vars - 1 }

// Graph returns the join's hypergraph.
func (j *Join) Graph() hypergraph.Graph {
	g := hypergraph.Graph{N: j.Vars, Links: slices.Clone(j.Ties)}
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
