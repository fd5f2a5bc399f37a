package approx

import (
	"slices"

	"github.com/geosat-solver/geosat/internal/count/method"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/simplify"
	"github.com/geosat-solver/geosat/internal/sat"
)

// ticksPerQuestion bounds one question about definability, besides what a model costs.
const ticksPerQuestion = 1 << 20

// hideDefined leaves only an independent support shown: variables whose values fix
// those of the other shown ones. The count stays, and the XORs get shorter. What
// the clauses alone define is defined with the rows too.
func (r *run) hideDefined(m problem.Mixed) problem.Mixed {
	if r.opts.Off.Has(Support) {
		return m
	}
	r.report(Progress{Phase: "finding a support"})
	var support []int
	r.work.Within(effort(m.Rest), func() { support = simplify.Inputs(m.Rest, r.work) })
	r.pause()
	r.work.Within(8*effort(m.Rest), func() { support = r.shrink(m.Rest, support) })
	return showing(m, support)
}

// padoa has two copies of the clauses. A variable is defined by some others if its
// copies cannot differ while theirs are equal.
type padoa struct {
	run      *run
	solver   *sat.Solver
	twin     sat.Lit   // added to a literal, gives its copy
	equal    []sat.Lit // by variable: makes its copies equal
	defined  []bool    // by variable
	patience int64     // ticks that may pass without a gain
	lastGain int64
}

// shrink drops the variables of a support that the rest define, trying the last first.
func (r *run) shrink(p *problem.Problem, support []int) []int {
	s := sat.New(2*p.Vars+1, r.work)
	s.NoRepair, s.Poll = r.opts.Off.Has(method.Repair), r.poll
	t := &padoa{run: r, solver: s, twin: sat.Pos(sat.Var(p.Vars)), equal: make([]sat.Lit, p.Vars+1), defined: make([]bool, p.Vars+1), patience: effort(p)}
	sat.AddRows(&p.Clauses, s.Add)
	var result sat.Result
	if r.work.Within(t.patience, func() { result = s.Solve() }); result != sat.Sat {
		return support
	}
	model := slices.Clone(s.Model())
	copy(model[t.twin+2:], model[2:t.twin+2])
	s.SetModel(model)
	sat.AddRows(&p.Clauses, func(clause []sat.Lit) {
		for i := range clause {
			clause[i] += t.twin
		}
		s.Add(clause)
	})
	for _, v := range support {
		l, equal := sat.Pos(sat.Var(v)), sat.Pos(s.AddVars(1))
		s.Add([]sat.Lit{equal.Not(), l, (l + t.twin).Not()})
		s.Add([]sat.Lit{equal.Not(), l.Not(), l + t.twin})
		t.equal[v] = equal
	}
	slices.Reverse(support)
	t.lastGain = r.work.Spent()
	t.sift(support)
	return slices.DeleteFunc(support, func(v int) bool { return t.defined[v] })
}

// sift asks about each variable in turn, given that the trail makes the copies of
// the rest of the support equal. Halving keeps most of the trail between questions.
func (t *padoa) sift(vars []int) {
	s, work := t.solver, t.run.work
	if len(vars) == 0 || work.Over() || work.Spent()-t.lastGain > t.patience {
		return
	}
	if len(vars) == 1 {
		t.ask(vars[0])
		return
	}
	halves, level := [2][]int{vars[:len(vars)/2], vars[len(vars)/2:]}, s.Level()
	for i, half := range halves {
		for _, v := range halves[1-i] {
			if !t.defined[v] {
				s.Assume(t.equal[v]) // Two copies of one model show that there is no conflict.
			}
		}
		t.sift(half)
		s.Backtrack(level)
	}
}

func (t *padoa) ask(v int) {
	s, work, l := t.solver, t.run.work, sat.Pos(sat.Var(v))
	defer s.Backtrack(s.Level())
	result := sat.Unsat
	if s.Assume(l) && s.Assume((l + t.twin).Not()) {
		work.Within(ticksPerQuestion+20*int64(t.twin), func() { result = s.Solve() })
	}
	if result == sat.Unsat {
		t.defined[v], t.lastGain = true, work.Spent()
	}
	t.run.pause()
}

// poll is a kernel's Poll that pauses and never gives up.
func (r *run) poll() bool {
	r.pause()
	return false
}
