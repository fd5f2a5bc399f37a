// Package modelcheck checks a solver's models, whole or projected, against a formula.
package modelcheck

import (
	"context"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/sat"
)

// Checker decides whether assignments extend to models of a formula.
//
// An exported join has many clauses on few variables, which makes watch lists long. So
// the clauses form a trie, and a walk that turns back at each true literal meets
// only those that an assignment leaves unsatisfied. A whole model leaves none.
// One that has only the shown variables leaves a small formula to solve.
type Checker struct {
	work   *budget.Budget
	number []sat.Var // by variable: from 1, the shown ones first, or 0 if no clause can have it
	trie   []node
	given  []bool // by literal: the model being read has it
	model  []sat.Lit

	local []sat.Var // by number: the variable in the small formula, or 0
	open  []sat.Var // the numbers that have one
	path  []node    // the unset literals above the walk
	rest  []sat.Lit // the small formula's clauses, each ended by 0
}

// node is a literal of the clauses that begin with its ancestors. Nodes are in
// preorder, a leaf ends a clause, and the root is a literal that is never true.
type node struct {
	lit   sat.Lit
	after int32 // the first node past this one's descendants
}

// New returns a checker for the clauses of f, which ctx stops.
func New(ctx context.Context, f *cnf.Formula) *Checker {
	used := 0 // A header may declare far more.
	for clause := range f.Clauses.All() {
		for _, l := range clause {
			used = max(used, l.Var())
		}
	}
	c := &Checker{
		work:   budget.New(ctx, budget.Unlimited),
		number: make([]sat.Var, used+1), local: make([]sat.Var, used+1), given: make([]bool, 2*used+2),
	}
	var numbered sat.Var
	take := func(v int) {
		if v <= used && c.number[v] == 0 {
			numbered++
			c.number[v] = numbered
		}
	}
	for _, v := range f.Shown {
		take(v)
	}
	for v := range used {
		take(v + 1)
	}
	lits := make([]sat.Lit, 0, f.Clauses.Literals())
	clauses := make([][]sat.Lit, 0, f.Clauses.Len())
	for row := range f.Clauses.All() {
		start := len(lits)
		for _, l := range row {
			lits = append(lits, c.renumber(l))
		}
		if clause, ok := sat.Normalize(lits[start:]); ok {
			clauses = append(clauses, clause)
		}
	}
	slices.SortFunc(clauses, slices.Compare)
	c.trie = newTrie(clauses)
	return c
}

func (c *Checker) renumber(l cnf.Lit) sat.Lit {
	if l < 0 {
		return sat.Pos(c.number[l.Var()]).Not()
	}
	return sat.Pos(c.number[l.Var()])
}

// newTrie takes sorted clauses, and leaves out those that begin with another.
func newTrie(clauses [][]sat.Lit) (trie []node) {
	var path []int // the nodes of the last clause, from the root
	leave := func(depth int) {
		for _, i := range path[depth:] {
			trie[i].after = int32(len(trie))
		}
		path = path[:depth]
	}
	enter := func(l sat.Lit) { path, trie = append(path, len(trie)), append(trie, node{lit: l}) }
	for i, clause := range clauses {
		if i == 0 {
			enter(0)
		}
		depth := 1
		for depth < len(path) && depth <= len(clause) && trie[path[depth]].lit == clause[depth-1] {
			depth++
		}
		if i > 0 && depth == len(path) {
			continue
		}
		leave(depth)
		for _, l := range clause[depth-1:] {
			enter(l)
		}
	}
	leave(0)
	return trie
}

// Add takes the next literal of an assignment. It reports false if the assignment
// has the opposite literal and a clause may have the variable.
func (c *Checker) Add(lit cnf.Lit) bool {
	if lit.Var() >= len(c.number) {
		return true
	}
	l := c.renumber(lit)
	if c.given[l.Not()] {
		return false
	}
	if !c.given[l] {
		c.given[l], c.model = true, append(c.model, l)
	}
	return true
}

// End reports whether the assignment extends to a model, and makes ready for the next.
func (c *Checker) End() (bool, error) {
	c.collect()
	extends, err := c.solveRest()
	for _, l := range c.model {
		c.given[l] = false
	}
	for _, v := range c.open {
		c.local[v] = 0
	}
	c.model, c.open, c.rest = c.model[:0], c.open[:0], c.rest[:0]
	return extends, err
}

// collect puts in rest what the model leaves of the clauses that it does not satisfy.
func (c *Checker) collect() {
	path := c.path[:0]
	for i := int32(0); int(i) < len(c.trie); i++ {
		n := c.trie[i]
		if c.given[n.lit] {
			i = n.after - 1
			continue
		}
		for len(path) > 0 && path[len(path)-1].after <= i {
			path = path[:len(path)-1]
		}
		if i > 0 && !c.given[n.lit.Not()] {
			path = append(path, node{c.localize(n.lit), n.after})
		}
		if n.after == i+1 {
			for _, unset := range path {
				c.rest = append(c.rest, unset.lit)
			}
			c.rest = append(c.rest, 0)
		}
	}
	c.path = path
}

func (c *Checker) localize(l sat.Lit) sat.Lit {
	v := l.Var()
	if c.local[v] == 0 {
		c.open = append(c.open, v)
		c.local[v] = sat.Var(len(c.open))
	}
	if l == sat.Pos(v) {
		return sat.Pos(c.local[v])
	}
	return sat.Pos(c.local[v]).Not()
}

func (c *Checker) solveRest() (bool, error) {
	if len(c.rest) == 0 {
		return true, nil
	}
	s := sat.New(len(c.open)+1, c.work)
	for rest := c.rest; len(rest) > 0; {
		n := slices.Index(rest, 0)
		s.Add(rest[:n])
		rest = rest[n+1:]
	}
	switch s.Solve() {
	case sat.Sat:
		return true, nil
	case sat.Unsat:
		return false, nil
	default:
		return false, context.Cause(c.work.Context())
	}
}
