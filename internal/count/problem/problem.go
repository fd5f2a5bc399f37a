// Package problem reduces a formula to what the engines count: clauses only,
// each variable shown or hidden, and weights that are integers.
package problem

import (
	"math/big"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/bignum"
)

// Weight holds a variable's integer weights: when false, then when true. The
// numbers are shared and never changed.
type Weight [2]*big.Int

// Sum returns what the variable contributes when nothing constrains it.
func (w Weight) Sum() *big.Int { return new(big.Int).Add(w[0], w[1]) }

// Of returns the weight of the literal with l's sign.
func (w Weight) Of(l cnf.Lit) *big.Int {
	if l > 0 {
		return w[1]
	}
	return w[0]
}

// Problem asks for the sum, over the assignments of the shown variables that
// extend to a model of the clauses, of the product of their weights.
type Problem struct {
	Vars    int
	Clauses cnf.Rows
	Hidden  []bool         // by variable; nil if all are shown
	Weights map[int]Weight // shown variables only; absent means 1 and 1
	// Implied holds consequences of Clauses: they may speed up propagation, and
	// an engine is free to ignore them.
	Implied cnf.Rows
}

// Count is a problem's answer. Weights can sum to 0 although there are models.
type Count struct {
	Value       *big.Int
	Satisfiable bool
}

// None is the answer to a problem without models.
func None() Count { return Count{Value: new(big.Int)} }

// Shown reports whether variable v is counted.
func (p *Problem) Shown(v int) bool { return p.Hidden == nil || !p.Hidden[v] }

// Boxes returns the clauses, as Tetris asks for them.
func (p *Problem) Boxes() *cnf.Rows { return &p.Clauses }

// Weight returns the weights of variable v, if it has any.
func (p *Problem) Weight(v int) (pair [2]*big.Int, ok bool) {
	pair, ok = p.Weights[v]
	return pair, ok
}

// Constrained reports, by variable, which ones occur in a clause.
func (p *Problem) Constrained() []bool {
	used := make([]bool, p.Vars+1)
	unused := p.Vars
	for clause := range p.Clauses.All() {
		for _, l := range clause {
			if v := l.Var(); !used[v] {
				used[v] = true
				unused--
			}
		}
		if unused == 0 {
			break
		}
	}
	return used
}

// Occurrences lists, by variable, the clauses that have it.
func (p *Problem) Occurrences() [][]int32 {
	occurs := make([][]int32, p.Vars+1)
	for c := range p.Clauses.Len() {
		for _, l := range p.Clauses.At(c) {
			occurs[l.Var()] = append(occurs[l.Var()], int32(c))
		}
	}
	return occurs
}

// FreeFactor returns the product, over the shown variables that are not marked
// in constrained, of the sum of their two weights.
func (p *Problem) FreeFactor(constrained []bool) *big.Int {
	var sums []*big.Int
	for v, w := range p.Weights {
		if !constrained[v] {
			sums = append(sums, w.Sum())
		}
	}
	free := 0
	for v := 1; v <= p.Vars; v++ {
		if !constrained[v] && p.Shown(v) {
			free++
		}
	}
	product := bignum.Product(sums)
	return product.Lsh(product, uint(free-len(sums)))
}

// Assuming returns the problem with a unit clause for each literal.
func (p *Problem) Assuming(lits []cnf.Lit) *Problem {
	if len(lits) == 0 {
		return p
	}
	q := *p
	q.Clauses = clone(&p.Clauses)
	for _, l := range lits {
		q.Clauses.Add(l)
	}
	return &q
}

// Showing returns the problem without weights and with only the variables up
// to last shown, of those that were.
func (p *Problem) Showing(last int) *Problem {
	q := &Problem{Vars: p.Vars, Clauses: p.Clauses, Hidden: p.Hidden}
	if last < p.Vars {
		q.Hidden = make([]bool, p.Vars+1)
		for v := 1; v <= p.Vars; v++ {
			q.Hidden[v] = v > last || !p.Shown(v)
		}
	}
	return q
}

func clone(rows *cnf.Rows) cnf.Rows {
	var out cnf.Rows
	for row := range rows.All() {
		out.Add(row...)
	}
	return out
}

// consistent reports that no variable occurs with both signs.
func consistent(term []cnf.Lit) bool {
	sorted := slices.Sorted(slices.Values(term))
	for _, l := range sorted {
		if _, clash := slices.BinarySearch(sorted, -l); clash {
			return false
		}
	}
	return true
}
