// Package reduce is the one chain of reductions, through which every question goes. Each
// reduction leaves a smaller problem, and notes in the chain how to get back: a factor for
// a count, definitions for a model, and a part or a renaming for a circuit.
package reduce

import (
	"context"
	"maps"
	"math/big"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/technique"
	"github.com/geosat-solver/geosat/internal/count/algebra"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/count/linear"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/simplify"
)

// Need says what a question wants to survive the chain.
type Need uint8

// The needs, from the least to the most.
const (
	Count   Need = iota // the count alone
	Models              // the models, where definitions may stand in for variables
	Queries             // every shown variable, as one of the problem that can be assumed
	Circuit             // every shown variable, without weights
	Proof               // that, and every model over the hidden variables too
)

// Chain is a problem with the way back to the one that was asked about. It is a value:
// simplifying it further leaves it as it is.
type Chain struct {
	// Given is what the reductions before the simplifier have left, in the original
	// numbers. Helper variables follow the original ones.
	Given *problem.Problem
	// Result is what the simplifier has made of that. Compact starts it.
	simplify.Result
	Need Need

	family algebra.Family
	off    technique.Set
	whole  *problem.Problem    // Given, before any part was set aside
	solved problem.Definitions // of the variables that are gone from Given
	aside  []part
}

// part is the value of some variables that share no clause with the rest.
type part struct {
	algebra.Algebra
	value *algebra.Value
}

// reductions come before the simplifier, once each. They keep the variables' numbers.
var reductions = []func(*Chain, context.Context, problem.Mixed) problem.Mixed{
	(*Chain).solveXORs, (*Chain).cutIslands, (*Chain).cutFree,
}

// Begin applies the reductions that come before the simplifier, for methods that are to
// emit into the family.
func Begin(ctx context.Context, m problem.Mixed, need Need, family algebra.Family, off technique.Set) Chain {
	c := Chain{Need: need, family: family, off: off}
	if need == Proof {
		c.off |= linear.Gauss | Islands | simplify.Elimination | simplify.Definability | simplify.Blocked
		if slices.Contains(m.Rest.Hidden, true) { // The circuit would not show that a hidden variable depends on a free one.
			c.off |= simplify.Equivalences
		}
	}
	for _, reduction := range reductions {
		m = reduction(&c, ctx, m)
	}
	c.Given = m.Rest
	return c
}

// solveXORs also writes the XORs that remain as clauses.
func (c *Chain) solveXORs(ctx context.Context, m problem.Mixed) problem.Mixed {
	own := m.Rest.Vars
	m, c.solved = linear.Reduce(ctx, m, linear.Options{Off: c.off, Define: c.Need == Models, KeepShown: c.Need >= Queries})
	if c.whole = m.Lower(); c.Need >= Circuit {
		c.whole = c.whole.Showing(own)
	}
	if len(c.solved) == 0 {
		return problem.Mixed{Rest: c.whole}
	}
	solved := make([]bool, c.whole.Vars+1)
	for _, d := range c.solved {
		solved[d.Lits[0].Var()] = true
	}
	return problem.Mixed{Rest: hiding(c.whole, func(v int) bool { return solved[v] })}
}

// cutFree spares the engine the variables that no clause has. For a count, Compact does that.
func (c *Chain) cutFree(_ context.Context, m problem.Mixed) problem.Mixed {
	if c.Need != Models && c.Need != Circuit {
		return m
	}
	var free []cnf.Lit
	used := m.Rest.Constrained()
	for v := 1; v <= m.Rest.Vars; v++ {
		if !used[v] && m.Rest.Shown(v) {
			free = append(free, cnf.Lit(v))
		}
	}
	if len(free) == 0 {
		return m
	}
	a := c.family(m.Rest, nil)
	c.aside = append(c.aside, part{a, a.Pen().Product(nil, free, nil)})
	return problem.Mixed{Rest: hiding(m.Rest, func(v int) bool { return !used[v] })}
}

// hiding returns a problem with more hidden variables.
func hiding(p *problem.Problem, gone func(v int) bool) *problem.Problem {
	q := &problem.Problem{Vars: p.Vars, Clauses: p.Clauses, Hidden: make([]bool, p.Vars+1), Weights: maps.Clone(p.Weights)}
	maps.DeleteFunc(q.Weights, func(v int, _ problem.Weight) bool { return gone(v) })
	for v := 1; v <= p.Vars; v++ {
		q.Hidden[v] = gone(v) || !p.Shown(v)
	}
	return q
}

// Compact returns the chain with Given as its Result, less the variables that it does not use.
func (c Chain) Compact() Chain {
	c.Result = simplify.Unchanged(c.Given, c.Need > Count)
	c.Definitions = c.solved
	return c
}

// Simplify returns the chain after one more pass of the simplifier, and whether each
// technique ran to its end.
func (c Chain) Simplify(deep bool, threads budget.Threads, work *budget.Budget) (_ Chain, complete bool) {
	opts := simplify.Options{
		Off: c.off, Threads: threads,
		CountOnly: c.Need == Count, KeepFree: c.Need > Count, KeepShown: c.Need >= Queries, Record: c.Need == Models,
	}
	c.Result, complete = c.Result.Simplify(opts, deep, work)
	return c, complete
}

// In returns the chain with another family for the methods. What has been set aside keeps its own.
func (c Chain) In(family algebra.Family) Chain {
	c.family = family
	return c
}

// Algebra returns a new algebra for the chain's Problem.
func (c Chain) Algebra() algebra.Algebra { return c.family(c.Problem, c.Origin) }

// Weight lifts a value of the chain's Problem, in an algebra of integers.
func (c Chain) Weight(value *big.Int) *big.Int {
	return c.TimesAside(new(big.Int).Mul(value, c.Factor))
}

// TimesAside is Weight for a value of Given, which it changes.
func (c Chain) TimesAside(value *big.Int) *big.Int {
	for _, p := range c.aside {
		value.Mul(value, p.value.Big())
	}
	return value
}

// Survivors lifts a value of the chain's Problem on a sheet. The circuit has the variables
// that were set aside and those of Problem, by their original numbers.
func (c Chain) Survivors(sheet *algebra.Sheet, root *algebra.Value) *ddnnf.Circuit {
	var aside []*ddnnf.Circuit
	for _, p := range c.aside {
		aside = append(aside, p.Algebra.(*algebra.Sheet).Circuit(p.value))
	}
	return sheet.Circuit(root, aside...)
}

// Weights returns a problem without clauses that weighs the survivors. Factor times their
// count is the original's.
func (c Chain) Weights() *problem.Problem {
	p := &problem.Problem{Vars: c.whole.Vars, Weights: maps.Clone(c.whole.Weights)}
	for v := 1; v <= c.Problem.Vars; v++ {
		if w, ok := c.Problem.Weights[v]; ok {
			p.Weights[int(c.Origin[v])] = w
		} else {
			delete(p.Weights, int(c.Origin[v]))
		}
	}
	return p
}
