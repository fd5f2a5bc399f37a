package reduce

import (
	"context"
	"math/bits"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/technique"
	"github.com/geosat-solver/geosat/internal/base/truthtable"
	"github.com/geosat-solver/geosat/internal/base/unionfind"
	"github.com/geosat-solver/geosat/internal/count/algebra"
	"github.com/geosat-solver/geosat/internal/count/problem"
)

// Islands counts the connected parts of a few variables from their truth tables. That
// spares the engine its few hundred bytes for each of their variables.
var Islands = technique.New("islands")

const (
	// manyVars is the size from which islands are worth looking for. That costs bytes for
	// unused variables too, so those must be few.
	manyVars = 10_000
	// maxIsland is the most variables of an island, and maxStoredIsland where each decision
	// of its truth table would take storage.
	maxIsland, maxStoredIsland = 10, 5
)

func (c *Chain) cutIslands(_ context.Context, m problem.Mixed) problem.Mixed {
	p := m.Rest
	if c.off.Has(Islands) || c.Need == Queries || p.Vars < manyVars || p.Clauses.Literals() < p.Vars/2 {
		return m
	}
	a := c.family(p, nil)
	rest, value := withoutIslands(p, a)
	if rest != p {
		c.aside = append(c.aside, part{a, value})
	}
	return problem.Mixed{Rest: rest}
}

// withoutIslands returns the product of the satisfiable islands, and p with their variables
// hidden and their clauses gone.
func withoutIslands(p *problem.Problem, a algebra.Algebra) (rest *problem.Problem, value *algebra.Value) {
	part, sizes := connected(p)
	largest := int32(maxIsland)
	if a.Traits().Stores {
		largest = maxStoredIsland
	}
	// Each island's clauses form a list.
	first, next := make([]int32, len(sizes)), make([]int32, p.Clauses.Len()+1)
	for c := range p.Clauses.Len() {
		if clause := p.Clauses.At(c); len(clause) > 0 && sizes[part[clause[0].Var()]] <= largest {
			head := &first[part[clause[0].Var()]]
			next[c+1], *head = *head, int32(c+1)
		}
	}
	const batch = 1024 // values that wait to be multiplied
	var values []*algebra.Value
	var clauses [][]cnf.Lit
	counted, at, batches := make([]bool, len(sizes)), &island{problem: p, pen: a.Pen()}, 0
	for i, head := range first {
		for clauses = clauses[:0]; head != 0; head = next[head] {
			clauses = append(clauses, p.Clauses.At(int(head-1)))
		}
		if counted[i] = len(clauses) > 0 && at.fill(clauses); counted[i] {
			values = append(values, at.value(nil, at.shown, 0))
		}
		if len(values) == batches+batch {
			values, batches = append(values[:batches], at.pen.Product(nil, nil, values[batches:])), batches+1
		}
	}
	if len(values) == 0 {
		return p, nil
	}
	rest = hiding(p, func(v int) bool { return counted[part[v]] })
	rest.Clauses = cnf.Rows{}
	for clause := range p.Clauses.All() {
		if len(clause) == 0 || !counted[part[clause[0].Var()]] {
			rest.Clauses.Add(clause...)
		}
	}
	return rest, at.pen.Product(nil, nil, values)
}

// connected numbers the connected parts, and returns each variable's and their sizes.
func connected(p *problem.Problem) (part, sizes []int32) {
	sets := unionfind.New(p.Vars + 1)
	for clause := range p.Clauses.All() {
		for _, l := range clause {
			sets.Join(clause[0].Var(), l.Var())
		}
	}
	part, n := sets.Labels()
	sizes = make([]int32, n)
	for _, label := range part {
		sizes[label]++
	}
	return part, sizes
}

// island is the truth table of a few clauses over their shown variables.
type island struct {
	problem     *problem.Problem
	pen         algebra.Pen
	vars        []cnf.Lit // the shown ones first; bit i of a point is vars[i]
	shown       int
	projections [1 << maxIsland / 64]uint64
	decided     [maxIsland]cnf.Lit // by place in vars
	parts       [1]*algebra.Value
}

// fill makes the table of some clauses, and reports whether they have a model.
func (t *island) fill(clauses [][]cnf.Lit) (satisfiable bool) {
	vars, shown, projections := t.vars[:0], 0, &t.projections
	for _, clause := range clauses {
		for _, l := range clause {
			if v := cnf.Lit(l.Var()); !slices.Contains(vars, v) {
				if vars = append(vars, v); t.problem.Shown(int(v)) {
					vars[len(vars)-1], vars[shown] = vars[shown], v
					shown++
				}
			}
		}
	}
	t.vars, t.shown = vars, shown
	clear(projections[:])
	for block := range 1 << max(len(vars)-truthtable.Vars, 0) {
		models := ^uint64(0) >> max(64-1<<len(vars), 0)
		for _, clause := range clauses {
			falsifying := ^uint64(0)
			for _, l := range clause {
				if column := slices.Index(vars, cnf.Lit(l.Var())); column < truthtable.Vars {
					falsifying &= truthtable.Falsifying(column, l < 0)
				} else if (block>>(column-truthtable.Vars)&1 == 1) == (l > 0) {
					falsifying = 0
				}
			}
			models &^= falsifying
		}
		for ; models != 0; models &= models - 1 {
			point := (64*block + bits.TrailingZeros64(models)) & (1<<shown - 1)
			projections[point/64] |= 1 << (point % 64)
			satisfiable = true
		}
	}
	return satisfiable
}

// value returns that of the points from first on, over the first n variables, times the set literals.
func (t *island) value(set []cnf.Lit, n, first int) *algebra.Value {
	if n <= truthtable.Vars {
		switch bits.OnesCount64(t.projections[first/64] >> (first % 64) << (64 - 1<<n)) {
		case 0:
			return t.pen.Zero()
		case 1 << n:
			return t.pen.Product(set, t.vars[:n], nil)
		}
	}
	decided := t.decided[n-1 : n]
	decided[0] = -t.vars[n-1]
	low := t.value(decided, n-1, first)
	decided[0] = t.vars[n-1]
	t.parts[0] = t.pen.Sum(low, t.value(decided, n-1, first+1<<(n-1)))
	return t.pen.Product(set, nil, t.parts[:])
}
