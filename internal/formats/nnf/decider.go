package nnf

import (
	"context"
	"slices"

	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/sat"
)

// nodes is a circuit, finished or not.
type nodes interface {
	IsSum(ddnnf.Node) bool
	Parts(ddnnf.Node) (set, free []int32, children []ddnnf.Node)
}

// decider finds the variable that a sum decides.
type decider struct{ lits [2][]int32 }

// variable returns one that two branches plainly set both ways, or else 0.
func (d *decider) variable(c nodes, branches []ddnnf.Node) int32 {
	const deepest = 3 // of products within products; it bounds the work
	if len(branches) != 2 {
		return 0
	}
	a, _, _ := c.Parts(branches[0])
	if b, _, _ := c.Parts(branches[1]); len(a) > 0 && len(b) > 0 && a[0] == -b[0] {
		return variable(a[0])
	}
	for depth := range deepest + 1 {
		for i, n := range branches {
			d.lits[i] = appendImplied(d.lits[i][:0], c, n, depth)
		}
		slices.Sort(d.lits[1])
		for _, l := range d.lits[0] {
			if _, found := slices.BinarySearch(d.lits[1], -l); found {
				return variable(l)
			}
		}
	}
	return 0
}

func appendImplied(lits []int32, c nodes, n ddnnf.Node, depth int) []int32 {
	if c.IsSum(n) || depth < 0 {
		return lits
	}
	set, _, children := c.Parts(n)
	lits = append(lits, set...)
	for _, child := range children {
		lits = appendImplied(lits, c, child, depth-1)
	}
	return lits
}

// provedDeterministic reports that a short search shows the children of each sum to
// have no model in common. Our sums are no decisions where the search decided a helper
// variable, and only a seal of version 2 vouches for them.
func provedDeterministic(ctx context.Context, c *ddnnf.Circuit, vars int) bool {
	items := itemsOf(c)
	if items > maxEncoded {
		return false
	}
	var d decider
	s := newSolver(ctx, c.Clauses(vars), 0, items)
	holds := func(n ddnnf.Node) sat.Lit { return sat.Pos(sat.Var(vars) + sat.Var(n)) }
	for n := ddnnf.None + 1; n <= c.Root(); n++ {
		sides := c.Children(n)
		if !c.IsSum(n) || d.variable(c, sides) != 0 {
			continue
		}
		if s.Reset(); len(sides) != 2 || s.Work.Over() || s.AssumeAll([]sat.Lit{holds(sides[0]), holds(sides[1])}) && s.Solve() != sat.Unsat {
			return false
		}
	}
	return true
}
