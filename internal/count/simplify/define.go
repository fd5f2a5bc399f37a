package simplify

import (
	"slices"

	"github.com/geosat-solver/geosat/internal/sat"
)

// ticksPerQuestion bounds one question about definability.
const ticksPerQuestion = 200_000

// definer decides whether the other variables define a shown one whose
// neighbours are all shown. They do unless some model stays one when the
// variable is flipped, that is, unless its clauses can all hold without it.
//
// One kernel serves a whole run of eliminations: they only quantify variables
// away, which changes nothing about the models over those that remain.
type definer struct {
	f      *formula
	solver *sat.Solver // nil until needed
	failed bool        // no model was found
	free   []bool      // by variable: known not to be defined
}

func newDefiner(f *formula) *definer { return &definer{f: f, free: make([]bool, len(f.vars))} }

// mayDefine reports whether it is worth asking about v. d may be nil.
func (d *definer) mayDefine(v sat.Var) bool {
	return d != nil && !d.failed && !d.free[v] && !slices.ContainsFunc(d.clauses(v), func(c int32) bool {
		return slices.ContainsFunc(d.f.clauses[c], func(l sat.Lit) bool { return d.f.vars[l.Var()].hidden })
	})
}

func (d *definer) clauses(v sat.Var) []int32 {
	return slices.Concat(d.f.with(sat.Pos(v)), d.f.with(sat.Pos(v).Not()))
}

func (d *definer) defines(v sat.Var) bool {
	if d.solver == nil {
		d.solver = d.f.solver()
		if d.failed = !d.f.solve(d.solver); d.failed {
			return false
		}
	}
	s := d.solver
	s.Reset()
	selector := sat.Pos(s.AddVars(1))
	for _, c := range d.clauses(v) {
		rest := slices.DeleteFunc(slices.Clone(d.f.clauses[c]), func(l sat.Lit) bool { return l.Var() == v })
		s.Add(append(rest, selector.Not()))
	}
	defined := d.f.ask(s, selector) == sat.Unsat
	d.free[v] = !defined
	s.Retire(selector)
	return defined
}

// ask looks briefly for a model with the given literals.
func (f *formula) ask(s *sat.Solver, lits ...sat.Lit) sat.Result {
	defer s.Reset()
	agreed := len(s.Trail())
	for _, l := range lits {
		if !s.Assume(l) {
			return sat.Unsat
		}
	}
	result := sat.Unknown
	f.work.Within(ticksPerQuestion+20*int64(len(f.vars)), func() { result = s.Extend(agreed, nil) })
	return result
}

// showDefined shows the hidden variables that the shown ones define. That
// changes no count, and lets the search branch on them.
func (f *formula) showDefined() {
	if f.showGates(); f.size().hidden > 0 {
		f.showByPadoa()
	}
}

func (f *formula) showGates() {
	var queue []sat.Var
	queued := make([]bool, len(f.vars))
	enqueue := func(v sat.Var) {
		if info := &f.vars[v]; info.hidden && !info.gone && !queued[v] {
			queued[v], queue = true, append(queue, v)
		}
	}
	for v := 1; v < len(f.vars); v++ {
		enqueue(sat.Var(v))
	}
	for i := 0; i < len(queue) && !f.work.Over(); i++ {
		v := queue[i]
		if queued[v] = false; f.findGate(v, true) == nil {
			continue
		}
		f.vars[v].hidden = false
		for _, c := range slices.Concat(f.occurs[sat.Pos(v)], f.occurs[sat.Pos(v).Not()]) {
			for _, l := range f.clauses[c] {
				enqueue(l.Var())
			}
		}
	}
}

// showByPadoa uses two copies of the formula that share the shown variables: a
// hidden variable is defined if its two copies cannot differ.
func (f *formula) showByPadoa() {
	s := f.solver()
	twin := make([]sat.Lit, len(f.vars))
	var candidates []sat.Var
	for v := range twin {
		if twin[v] = sat.Pos(sat.Var(v)); f.vars[v].hidden && len(f.with(twin[v]))+len(f.with(twin[v].Not())) > 0 {
			twin[v], candidates = sat.Pos(s.AddVars(1)), append(candidates, sat.Var(v))
		}
	}
	var copied []sat.Lit
	for _, clause := range f.all {
		copied = copied[:0]
		for _, l := range clause {
			copied = append(copied, twin[l.Var()]^l&1)
		}
		if !slices.Equal(copied, clause) {
			s.Add(copied)
		}
	}
	if !f.solve(s) {
		return
	}
	s.Reset()
	for _, v := range candidates {
		l, model := sat.Pos(v), s.Model()
		if f.tired() {
			return
		}
		if model[l] == model[twin[v]] && f.ask(s, l, twin[v].Not()) == sat.Unsat {
			f.vars[v].hidden = false
			f.gained()
			s.Add([]sat.Lit{l, twin[v].Not()})
			s.Add([]sat.Lit{l.Not(), twin[v]})
		}
	}
}
