package nnf

import (
	"context"
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/sat"
)

// What an audit may cost. The work is counted, so that a run repeats.
const (
	auditSteps   = 1 << 27 // in passes over the circuit, beyond the first
	auditTicks   = 1 << 21 // of each search, beyond ticksPerItem
	ticksPerItem = 16      // of the formula and the circuit
	auditSamples = 16
	maxEncoded   = 1 << 22 // items of a circuit that the SAT kernel is given
)

// audit compares a circuit with a formula.
type audit struct {
	*Reading
	ctx     context.Context
	formula *cnf.Formula
	uses    []ddnnf.Use
	counted []bool // by variable: it is not hidden in the circuit
	items   int    // in the circuit
}

// Audit returns a reason to think that the circuit is not that of f, or "". f has at
// least the circuit's variables. A seal with f's fingerprint settles the matter.
// Otherwise Audit looks, as far as is cheap, for a model that only one of them has:
//
//  1. A pass over the circuit shows whether any of its models falsifies a clause.
//  2. For XORs, terms and clauses with hidden variables, 16 random models are tried on f.
//  3. A short SAT search looks for a model of f that the circuit lacks. An older file of ours
//     may have been compiled under assumptions. So there the search keeps to the literals
//     that all the circuit's models have, and is left out if the circuit is projected.
func (r *Reading) Audit(ctx context.Context, f *cnf.Formula) (string, error) {
	onlyTask := !f.DNF && f.Clauses.Len()+f.XORs.Len() == 0 && (f.Task != cnf.MC || len(f.Names) > 0 || f.Multiplier != nil)
	if onlyTask || r.Source.compiled && r.Source.fingerprint == SourceOf(f).fingerprint {
		return "", nil
	}
	p, _ := problem.Lower(f)
	a := &audit{Reading: r, ctx: ctx, formula: f, uses: r.Circuit.Uses(f.Vars), counted: make([]bool, f.Vars+1), items: itemsOf(r.Circuit)}
	setsHidden := false
	for v, use := range a.uses {
		// Another compiler's circuit of a projected formula may be projected without saying so.
		a.counted[v] = v > 0 && (r.Projected && use != ddnnf.Unused || !r.Projected && (r.Sealed || p.Shown(v)))
		setsHidden = setsHidden || use == ddnnf.Set && !a.counted[v]
	}
	broken, sound := a.brokenClause()
	if broken != 0 {
		return fmt.Sprintf("it has a model that falsifies clause %d", broken), nil
	}
	if !sound && a.drawsNonModel(p) {
		return "it has a model that the formula's clauses rule out", nil
	}
	missing := sat.Unknown
	if !setsHidden {
		missing = a.missingModel(p)
	}
	switch {
	case ctx.Err() != nil:
		return "", context.Cause(ctx)
	case r.Source.compiled && (!sound || missing != sat.Unsat):
		return "it was compiled from other clauses", nil
	case missing == sat.Sat:
		return "it lacks a model of the formula's clauses", nil
	}
	return "", nil
}

// brokenClause returns the number of a clause that a model of the circuit falsifies,
// or 0, and whether every model is known to satisfy the formula. A pass finds out, for
// 64 clauses at once, which of them each node can falsify.
func (a *audit) brokenClause() (number int, sound bool) {
	f, c := a.formula, a.Circuit
	if f.DNF || c.Root() == ddnnf.None {
		return 0, c.Root() == ddnnf.None
	}
	var numbers []int
	var lits []sat.Lit
	sound = f.XORs.Len() == 0
	for i := range f.Clauses.Len() {
		var matters bool
		if lits, matters = sat.Convert(lits, f.Clauses.At(i)); slices.ContainsFunc(lits, func(l sat.Lit) bool { return !a.counted[l.Var()] }) {
			sound = false
		} else if matters {
			numbers = append(numbers, i)
		}
	}
	having, falsifies := make([]uint64, 2*f.Vars+2), make([]uint64, c.Len())
	toggle := func(batch []int, on uint64) {
		for bit, i := range batch {
			for _, l := range f.Clauses.At(i) {
				having[sat.FromDIMACS(l)] = (having[sat.FromDIMACS(l)] | 1<<bit) * on
			}
		}
	}
	steps := auditSteps
	for batch := range slices.Chunk(numbers, 64) {
		if steps < 0 || a.ctx.Err() != nil {
			return 0, false
		}
		toggle(batch, 1)
		for n := ddnnf.None + 1; n <= c.Root(); n++ {
			set, _, children := c.Parts(n)
			all, some := ^uint64(0), uint64(0)
			for _, l := range set {
				all &^= having[sat.FromDIMACS(cnf.Lit(l))]
			}
			for _, child := range children {
				all, some = all&falsifies[child], some|falsifies[child]
			}
			if falsifies[n] = all; c.IsSum(n) {
				falsifies[n] = some
			}
		}
		if bit := bits.TrailingZeros64(falsifies[c.Root()]); bit < len(batch) {
			return batch[bit] + 1, false
		}
		toggle(batch, 0)
		steps -= a.items
	}
	return 0, sound
}

func itemsOf(c *ddnnf.Circuit) (items int) {
	for n := range ddnnf.Node(c.Len()) {
		set, free, children := c.Parts(n)
		items += 1 + len(set) + len(free) + len(children)
	}
	return items
}

// newSolver returns a solver of the problem, with more variables after the problem's,
// and a budget for a circuit of so many items.
func newSolver(ctx context.Context, p *problem.Problem, more, items int) *sat.Solver {
	s := sat.New(p.Vars+1+more, budget.New(ctx, auditTicks+ticksPerItem*int64(items+p.Clauses.Literals())))
	sat.AddRows(&p.Clauses, s.Add)
	return s
}

// drawsNonModel reports that a random model of the circuit extends to none of the
// formula. That also reaches XORs, terms and clauses with hidden variables.
func (a *audit) drawsNonModel(p *problem.Problem) bool {
	values, err := a.Circuit.Weigh(a.ctx, &problem.Problem{Vars: a.formula.Vars})
	if err != nil {
		return false // Audit sees that the context has ended.
	}
	s, sampler, coins := newSolver(a.ctx, p, 0, a.items), values.Sampler(0), rand.NewPCG(0, 0)
	model := make([]cnf.Lit, len(a.uses))
	for i := 0; i < auditSamples && !s.Work.Over(); i++ {
		sampler.Draw(model)
		var lits []sat.Lit
		for v, l := range model {
			if a.uses[v] == ddnnf.Unused {
				l = cnf.Lit(v)*cnf.Lit(coins.Uint64()&2) - cnf.Lit(v)
			}
			if a.counted[v] {
				lits = append(lits, sat.FromDIMACS(l))
			}
		}
		if s.Reset(); s.Refuted() || !s.AssumeAll(lits) || s.Solve() == sat.Unsat {
			return true
		}
	}
	return false
}

// missingModel searches for a model of the formula under which the root is false.
func (a *audit) missingModel(p *problem.Problem) sat.Result {
	c := a.Circuit
	// A file of ours may lack models because it was compiled under assumptions. Those
	// are among the literals of all its models, unless they are hidden.
	assumed := !a.Source.compiled && a.mayBeOurs
	if a.items > maxEncoded || assumed && (a.Projected || c.Root() == ddnnf.None) {
		return sat.Unknown
	}
	s, occurs := newSolver(a.ctx, p, c.Len(), a.items), make([]bool, 2*len(a.uses))
	holds := func(n ddnnf.Node) sat.Lit { return sat.Pos(sat.Var(p.Vars+1) + sat.Var(n)) }
	var clause []sat.Lit
	for n := ddnnf.None + 1; n <= c.Root(); n++ {
		set, free, children := c.Parts(n)
		clause = append(clause[:0], holds(n))
		for _, item := range set {
			l := sat.FromDIMACS(cnf.Lit(item))
			clause, occurs[l] = append(clause, l.Not()), true
		}
		for _, v := range free {
			l := sat.Pos(sat.Var(v))
			occurs[l], occurs[l.Not()] = true, true
		}
		for _, child := range children {
			if c.IsSum(n) {
				s.Add([]sat.Lit{holds(n), holds(child).Not()})
			} else {
				clause = append(clause, holds(child).Not())
			}
		}
		if !c.IsSum(n) {
			clause, _ = sat.Normalize(clause)
			s.Add(clause)
		}
	}
	s.Add([]sat.Lit{holds(c.Root()).Not()})
	for l := range sat.Lit(len(occurs)) {
		if assumed && occurs[l] && !occurs[l.Not()] {
			s.Add([]sat.Lit{l})
		}
	}
	return s.Solve()
}
