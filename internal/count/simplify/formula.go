package simplify

import (
	"math/big"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/sat"
)

// formula is a problem being rewritten. Its variables keep their numbers.
type formula struct {
	opts Options
	work *budget.Budget

	vars    []variable
	value   []sat.Value // by literal
	clauses [][]sat.Lit // each sorted, without repeats; nil once removed
	// occurs lists by literal the clauses that hold it, and some that once did.
	occurs  [][]int32
	stale   []bool // by literal: its list may have some of the latter
	implied [][]sat.Lit
	units   []sat.Lit // clauses of one literal that wait to be propagated
	unsat   bool
	growth  int // clauses that eliminating a hidden variable may add
	factors []*big.Int
	model   []bool // by literal: the last model found, a hint for the next

	// A technique stops once it has spent patience ticks since lastGain.
	patience, lastGain int64

	// These two are as in Result.
	origin      []cnf.Lit
	definitions problem.Definitions

	marks []int64 // by literal
	stamp int64
}

type variable struct {
	hidden   bool
	kept     bool // it must not be eliminated
	gone     bool // fixed, merged or eliminated
	loosened bool
	resisted uint32 // a digest of its clauses when their resolvents were last too many
	weight   problem.Weight
	equals   sat.Lit // the literal that replaced it, or 0
}

func (v *variable) weighted() bool { return v.weight[0] != nil }

func load(p *problem.Problem, opts Options, work *budget.Budget) *formula {
	lits := 2 * (p.Vars + 1)
	f := &formula{
		opts: opts, work: work, vars: make([]variable, p.Vars+1), value: slices.Repeat([]sat.Value{sat.Unset}, lits),
		occurs: make([][]int32, lits), stale: make([]bool, lits), marks: make([]int64, lits),
	}
	for v := 1; v <= p.Vars; v++ {
		f.vars[v] = variable{hidden: !p.Shown(v), kept: opts.KeepShown && p.Shown(v), weight: p.Weights[v]}
	}
	storage := make([]sat.Lit, 0, p.Clauses.Literals()+p.Implied.Literals())
	store := func(clause []sat.Lit) []sat.Lit {
		storage = append(storage, clause...)
		return slices.Clip(storage[len(storage)-len(clause):])
	}
	sat.AddRows(&p.Clauses, func(clause []sat.Lit) { f.add(store(clause)) })
	sat.AddRows(&p.Implied, func(clause []sat.Lit) { f.implied = append(f.implied, store(clause)) })
	return f
}

func (f *formula) gained() { f.lastGain = f.work.Spent() }

// tired reports that the running technique should stop.
func (f *formula) tired() bool { return f.work.Over() || f.work.Spent()-f.lastGain > f.patience }

// add takes a normalised clause over.
func (f *formula) add(clause []sat.Lit) {
	for _, l := range clause {
		f.occurs[l] = append(f.occurs[l], int32(len(f.clauses)))
	}
	f.clauses = append(f.clauses, clause)
	f.noteIfShort(clause)
}

func (f *formula) noteIfShort(clause []sat.Lit) {
	switch len(clause) {
	case 0:
		f.unsat = true
	case 1:
		f.units = append(f.units, clause[0])
	}
}

// remove takes clause c out and returns it, for the caller to keep or change.
func (f *formula) remove(c int) []sat.Lit {
	clause := f.clauses[c]
	for _, l := range clause {
		f.stale[l] = true
	}
	f.clauses[c] = nil
	return clause
}

// restore puts a subset of the removed clause c in its place.
func (f *formula) restore(c int, clause []sat.Lit) {
	f.clauses[c] = clause
	f.noteIfShort(clause)
}

// all yields the clauses with their numbers.
func (f *formula) all(yield func(int, []sat.Lit) bool) {
	for c := 0; c < len(f.clauses); c++ {
		if clause := f.clauses[c]; clause != nil && !yield(c, clause) {
			return
		}
	}
}

// with returns the clauses that hold l.
func (f *formula) with(l sat.Lit) []int32 {
	f.work.Spend(1 + 2*len(f.occurs[l]))
	if f.stale[l] {
		f.stale[l] = false
		f.occurs[l] = slices.DeleteFunc(f.occurs[l], func(c int32) bool {
			_, found := slices.BinarySearch(f.clauses[c], l)
			return !found
		})
	}
	return f.occurs[l]
}

// mark makes marked true of exactly these literals.
func (f *formula) mark(lits []sat.Lit) {
	f.stamp++
	f.markAlso(lits)
}

func (f *formula) markAlso(lits []sat.Lit) {
	for _, l := range lits {
		f.marks[l] = f.stamp
	}
}

func (f *formula) unmark(lits []sat.Lit) {
	for _, l := range lits {
		f.marks[l] = 0
	}
}

func (f *formula) marked(l sat.Lit) bool { return f.marks[l] == f.stamp }

type size struct{ vars, hidden, clauses, literals int }

func (f *formula) size() size {
	var s size
	f.stamp++
	for _, clause := range f.all {
		s.clauses++
		s.literals += len(clause)
		for _, l := range clause {
			if !f.marked(l &^ 1) {
				f.marks[l&^1] = f.stamp
				s.vars++
				if f.vars[l.Var()].hidden {
					s.hidden++
				}
			}
		}
	}
	f.work.Spend(s.literals)
	return s
}

// solver returns a kernel with the clauses.
func (f *formula) solver() *sat.Solver {
	s := f.emptySolver(f.work)
	for _, clause := range f.all {
		s.Add(clause)
	}
	f.gained()
	return s
}

func (f *formula) emptySolver(work *budget.Budget) *sat.Solver {
	s := sat.New(len(f.vars), work)
	work.Spend(10*len(f.vars) + 10*len(f.clauses))
	s.Hint(f.model)
	return s
}

// solve reports whether it found a model within the budget.
func (f *formula) solve(s *sat.Solver) bool {
	var result sat.Result
	f.work.Within(f.patience, func() { result = s.Solve() })
	if f.unsat = f.unsat || result == sat.Unsat; result == sat.Sat {
		f.model = slices.Clone(s.Model()[:len(f.value)])
		f.gained()
	}
	return result == sat.Sat
}

// takeUnits adds the literals that a kernel of the clauses has fixed.
func (f *formula) takeUnits(s *sat.Solver) {
	if s.Reset(); s.Refuted() {
		f.unsat = true
		return
	}
	for _, l := range s.Trail() {
		if int(l.Var()) < len(f.vars) && !f.vars[l.Var()].gone {
			f.add([]sat.Lit{l})
		}
	}
}
