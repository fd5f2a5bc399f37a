// Package simplify rewrites a problem into a smaller and narrower one with the
// same count, up to a known factor.
//
// One file holds one technique. Each keeps the set of models over the shown
// variables, removes a variable whose value the others fix, or keeps one of
// several sets of models that have the same count. Every technique
// works within a budget and leaves a valid problem when that ends.
package simplify

import (
	"math/big"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/bignum"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/technique"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/sat"
)

// The techniques.
var (
	Units        = technique.New("units")
	Equivalences = technique.New("equivalences")
	Subsumption  = technique.New("subsumption")
	Pigeonhole   = technique.New("pigeonhole")
	Symmetry     = technique.New("symmetry")
	Probing      = technique.New("probing")
	Backbone     = technique.New("backbone")
	Elimination  = technique.New("elimination")
	Definability = technique.New("definability")
	Blocked      = technique.New("blocked")
	Vivification = technique.New("vivification")
)

// Options adjusts a simplification.
type Options struct {
	Off technique.Set
	// KeepFree keeps shown variables that no clause uses within reach of
	// Result.Assume, and KeepShown forbids eliminating the others.
	KeepFree, KeepShown bool
	// CountOnly allows models to be dropped where Result.Factor makes up for them.
	// Result.Assume then means nothing.
	CountOnly bool
	// Record keeps Result.Definitions.
	Record  bool
	Threads budget.Threads // nil for one
}

// Result is a simplified problem.
type Result struct {
	Problem *problem.Problem
	// Factor times the count of Problem is the count of the original.
	Factor *big.Int
	// Model, unless nil, says by kernel literal what is true in an assignment that
	// is likely to be a model of Problem. It spares the search for a first one.
	Model []bool
	// image holds, by original variable, its literal in Problem or a constant.
	image []cnf.Lit
	// Origin holds, by variable of Problem, the original one that it was.
	Origin []cnf.Lit
	// Definitions give the shown variables that are gone, by their original numbers.
	Definitions problem.Definitions
}

// Constants in an image.
const (
	alwaysTrue  = cnf.Lit(1 << 30)
	alwaysFalse = -alwaysTrue
)

// Unchanged returns p as a result, without the variables that no clause uses
// unless keepFree is set.
func Unchanged(p *problem.Problem, keepFree bool) Result {
	kept := p.Constrained()
	r := Result{Problem: &problem.Problem{Weights: map[int]problem.Weight{}}, image: make([]cnf.Lit, p.Vars+1), Origin: []cnf.Lit{0}}
	q := r.Problem
	hidden := []bool{false}
	for v := 1; v <= p.Vars; v++ {
		if kept[v] = kept[v] || keepFree && p.Shown(v); !kept[v] {
			continue
		}
		q.Vars++
		r.Origin = append(r.Origin, cnf.Lit(v))
		r.image[v], hidden = cnf.Lit(q.Vars), append(hidden, !p.Shown(v))
		if w, ok := p.Weights[v]; ok {
			q.Weights[q.Vars] = w
		}
	}
	if slices.Contains(hidden, true) {
		q.Hidden = hidden
	}
	r.Factor = p.FreeFactor(kept)
	if q.Vars == p.Vars {
		q.Clauses, q.Implied = p.Clauses, p.Implied
		return r
	}
	var lits []cnf.Lit
	carry := func(from, to *cnf.Rows) {
		for clause := range from.All() {
			lits = lits[:0]
			for _, l := range clause {
				lits = append(lits, r.Image(l))
			}
			if !slices.Contains(lits, 0) {
				to.Add(lits...)
			}
		}
	}
	carry(&p.Clauses, &q.Clauses)
	carry(&p.Implied, &q.Implied)
	return r
}

// Image returns the literal of Problem that stands for one of the original, or 0
// if none does. For a literal that has been fixed, it lies past all variables.
func (r Result) Image(l cnf.Lit) cnf.Lit {
	switch {
	case l.Var() == int(alwaysTrue):
		return l
	case l < 0:
		return -r.image[-l]
	}
	return r.image[l]
}

// then returns the result of simplifying r's problem further into next.
func (r Result) then(next Result) Result {
	image := make([]cnf.Lit, len(r.image))
	for v, l := range r.image {
		image[v] = next.Image(l)
	}
	out := Result{Problem: next.Problem, Factor: new(big.Int).Mul(r.Factor, next.Factor), Model: next.Model, image: image}
	if out.Model == nil && r.Model != nil {
		out.Model = make([]bool, 2*(next.Problem.Vars+1))
		for l, holds := range r.Model {
			if to := next.Image(sat.Lit(l).DIMACS()); holds && to.Var() <= next.Problem.Vars {
				out.Model[sat.FromDIMACS(to)] = true
			}
		}
	}
	return out
}

// Assume translates literals of shown variables into Problem's. It reports
// whether they may hold, which they cannot if one is false in every model, and
// whether all are within reach.
func (r Result) Assume(lits []cnf.Lit) (images []cnf.Lit, possible, reached bool) {
	reached = true
	for _, l := range lits {
		switch image := r.Image(l); image {
		case alwaysFalse:
			return nil, false, true
		case alwaysTrue:
		case 0:
			reached = false
		default:
			images = append(images, image)
		}
	}
	return images, true, reached
}

// leastPatience is about a tenth of a second, which a deep pass can always spare.
const leastPatience = 12 << 20

// step is one part of a round.
type step struct {
	run       func()
	technique technique.Set
	skip      bool
}

// Simplify works on r's problem within the budget. Unless deep is set it leaves
// out the techniques that ask the SAT kernel many questions. It reports whether
// each technique ran to its end.
func (r Result) Simplify(opts Options, deep bool, work *budget.Budget) (_ Result, complete bool) {
	f := load(r.Problem, opts, work)
	f.model, f.origin, f.definitions = r.Model, r.Origin, slices.Clip(r.Definitions)
	share := work.Left() / 3
	f.patience, complete = share/6, true
	if deep {
		f.patience = max(f.patience, min(share, leastPatience))
	}
	f.propagateUnits()
	for round, before := 0, f.size(); !f.unsat && !work.Over(); round++ {
		for _, t := range []step{
			// The other techniques treat like variables differently, which hides symmetries.
			{f.breakSymmetries, Symmetry, !opts.CountOnly || round > 0 || opts.Off.Has(Units)},
			{f.mergeEquivalences, Equivalences, false},
			{f.subsume, Subsumption, false},
			{f.countPigeons, Pigeonhole, round > 0},
			{f.probe, Probing, false},
			{f.findBackbone, Backbone, !deep || round > 0},
			{f.mergeEquivalences, Equivalences, false},
			{func() { f.eliminate(deep) }, Elimination, false},
			{f.showDefined, Definability, false},
			// Dropping a gate's clauses hides the gate, so definitions are sought first.
			{f.dropBlocked, Blocked, false},
			{func() { f.vivify(deep) }, Vivification, false},
		} {
			if t.skip || opts.Off.Has(t.technique) || f.unsat || work.Over() {
				continue
			}
			work.Within(share, func() {
				f.gained()
				t.run()
				complete = complete && !f.tired()
			})
			f.propagateUnits()
		}
		after := f.size()
		if after.vars+after.hidden+after.clauses >= (before.vars+before.hidden+before.clauses)*99/100 {
			break
		}
		before = after
	}
	next := f.result()
	compact := Unchanged(next.Problem, opts.KeepFree)
	out := r.then(next.then(compact))
	out.Origin, out.Definitions = compact.Origin, f.definitions
	for v, l := range out.Origin {
		out.Origin[v] = r.Origin[l]
	}
	return out, complete && !work.Over()
}

// result returns the formula as it stands. Variables that are gone stay in it as
// hidden ones that no clause uses.
func (f *formula) result() Result {
	p := &problem.Problem{Vars: len(f.vars) - 1, Hidden: make([]bool, len(f.vars)), Weights: map[int]problem.Weight{}}
	r := Result{Problem: p, Factor: bignum.Product(f.factors), Model: f.model, image: make([]cnf.Lit, len(f.vars))}
	for v := 1; v < len(f.vars); v++ {
		info := &f.vars[v]
		if p.Hidden[v] = info.hidden || info.gone; !p.Hidden[v] && info.weighted() {
			p.Weights[v] = info.weight
		}
		l := f.representative(sat.Pos(sat.Var(v)))
		r.image[v] = [...]cnf.Lit{sat.False: alwaysFalse, sat.Unset: l.DIMACS(), sat.True: alwaysTrue}[f.value[l]]
	}
	if f.unsat {
		p.Clauses.Add()
		return r
	}
	var lits []cnf.Lit
	add := func(rows *cnf.Rows, clause []sat.Lit) {
		lits = lits[:0]
		for _, l := range clause {
			lits = append(lits, l.DIMACS())
		}
		rows.Add(lits...)
	}
	for _, clause := range f.all {
		add(&p.Clauses, clause)
	}
	for _, clause := range f.implied {
		if clause, ok := f.rewrite(clause); ok && len(clause) > 1 && !slices.ContainsFunc(clause, f.loosened) {
			add(&p.Implied, clause)
		}
	}
	return r
}

// loosened reports a variable that has lost clauses, so that what was implied
// about it may not be any more.
func (f *formula) loosened(l sat.Lit) bool { return f.vars[l.Var()].loosened }
