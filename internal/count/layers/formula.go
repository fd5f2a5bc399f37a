package layers

import (
	"slices"

	"github.com/geosat-solver/geosat/internal/count/method"
	"github.com/geosat-solver/geosat/internal/sat"
)

// formula is what all descents share and none changes.
//
// A state has a column for each variable, which says that it is set, and one for each
// clause, which says that it has lost a literal and is not satisfied. Together they give
// what is left of the formula. Values are not in it, so that more states are equal.
type formula struct {
	vars    int
	clauses [][]sat.Lit
	occurs  [][]int32 // by literal
	// telling marks the variables whose values the algebra wants to know; nil if it wants none.
	telling []bool
}

func newFormula(job method.Job) *formula {
	p := job.Problem
	f := &formula{vars: p.Vars, occurs: make([][]int32, 2*p.Vars+2)}
	storage := make([]sat.Lit, 0, p.Clauses.Literals())
	sat.AddRows(&p.Clauses, func(clause []sat.Lit) {
		for _, l := range clause {
			f.occurs[l] = append(f.occurs[l], int32(len(f.clauses)))
		}
		storage = append(storage, clause...)
		f.clauses = append(f.clauses, storage[len(storage)-len(clause):])
	})
	if traits := job.Algebra.Traits(); traits.Literals {
		f.telling = slices.Repeat([]bool{!traits.Weighs}, p.Vars+1)
		for v := range p.Weights {
			f.telling[v] = true
		}
	}
	return f
}

func setColumn(v sat.Var) int32 { return always + int32(v) }

func (f *formula) clauseColumn(c int32) int32 { return always + 1 + int32(f.vars) + c }

// subject returns the variable of a column, or else 0 and its clause.
func (f *formula) subject(column int32) (v sat.Var, clause int32) {
	if c := column - f.clauseColumn(0); c >= 0 {
		return 0, c
	}
	return sat.Var(column - always), 0
}

// newColumns returns a batch in which nothing is set.
func (f *formula) newColumns() []uint64 {
	columns := make([]uint64, f.clauseColumn(int32(len(f.clauses))))
	columns[always] = ^uint64(0)
	return columns
}

// holding yields the clauses of a variable.
func (f *formula) holding(v sat.Var) func(yield func(int32) bool) {
	return func(yield func(int32) bool) {
		for _, list := range f.occurs[sat.Pos(v):][:2] {
			for _, c := range list {
				if !yield(c) {
					return
				}
			}
		}
	}
}

// tree says which variables fall apart once the ones above them are set. The variables
// of a clause lie on one path from the root, which is 0.
type tree struct {
	kids [][]sat.Var // in the order of their places
	// A subtree's variables have the places from its root's on, and are size many.
	place, size []int32
}

// newTree derives the tree of an order from the clauses, so that no fault in a heuristic
// can spoil a count.
func (f *formula) newTree(order []int32) tree {
	n := f.vars + 1
	t := tree{kids: make([][]sat.Var, n), place: make([]int32, n), size: make([]int32, n)}
	// The subtrees so far are sets, each known by its root, and a clause knows one member.
	up, member := make([]sat.Var, n), make([]sat.Var, len(f.clauses))
	adopt := func(parent, v sat.Var) {
		for ; up[v] != v; v = up[v] {
			up[v] = up[up[v]]
		}
		if v != parent {
			up[v], t.kids[parent], t.size[parent] = parent, append(t.kids[parent], v), t.size[parent]+t.size[v]
		}
	}
	for _, top := range slices.Backward(order) {
		v := sat.Var(top)
		up[v], t.size[v] = v, 1
		for c := range f.holding(v) {
			if member[c] != 0 {
				adopt(v, member[c])
			}
			member[c] = v
		}
	}
	for _, v := range order {
		adopt(0, sat.Var(v))
	}
	for _, v := range append([]int32{0}, order...) {
		next := t.place[v] + 1
		for _, kid := range t.kids[v] {
			t.place[kid], next = next, next+t.size[kid]
		}
	}
	return t
}
