package simplify

import (
	"iter"
	"slices"

	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/sat"
)

const (
	vivifyConflicts = 10   // in the search for a proof about one clause
	maxVivified     = 1000 // literals in a clause that is looked at
	keepImplied     = 3    // literals in a removed clause that still serves propagation
)

// vivify takes each clause out and assumes it false (Piette, Hamadi and Saïs,
// ECAI 2008). If the others refute that, it is implied and stays out; if they
// refute a part of that, it is shortened. Either way the graph loses edges. With
// deep set a short search follows propagation.
func (f *formula) vivify(deep bool) {
	v := f.newVivifier(f.work)
	if deep {
		// A kernel with removable clauses must not keep what a search learns.
		finder := f.solver()
		if v.deep = f.solve(finder); v.deep {
			v.solver.SetModel(finder.Model())
		}
	}
	order := f.vivifyOrder()
	f.gained()
	if v.deep && f.opts.Threads != nil {
		f.opts.Threads(func(threads int) { v.improve(v.screened(order, threads-1)) })
	} else {
		v.improve(slices.Values(order))
	}
	f.takeUnits(v.solver)
}

func (f *formula) vivifyOrder() (order []int) {
	// Long clauses and those on busy variables cost the most width, so they get
	// the first chance to go.
	load := make([]int, len(f.clauses))
	for c, clause := range f.all {
		order = append(order, c)
		for _, l := range clause {
			load[c] += 1<<20 + f.occurrences(l)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return load[b] - load[a] })
	return order
}

// vivifier is a kernel from which each clause can be removed.
type vivifier struct {
	f       *formula
	solver  *sat.Solver
	handles []sat.Handle // by clause
	deep    bool
}

func (f *formula) newVivifier(work *budget.Budget) *vivifier {
	v := &vivifier{f: f, solver: f.emptySolver(work), handles: make([]sat.Handle, len(f.clauses))}
	for c, clause := range f.all {
		v.handles[c] = v.solver.AddRemovable(clause)
	}
	return v
}

func (v *vivifier) suits(clause []sat.Lit) bool {
	return len(clause) <= maxVivified && !slices.ContainsFunc(clause, func(l sat.Lit) bool { return v.solver.Values()[l] != sat.Unset })
}

// improve removes or shortens those of the clauses that it can.
func (v *vivifier) improve(clauses iter.Seq[int]) {
	f, s := v.f, v.solver
	for c := range clauses {
		if f.unsat || s.Refuted() || f.tired() {
			break
		}
		clause := f.clauses[c]
		if !v.suits(clause) {
			continue
		}
		s.Remove(v.handles[c])
		short, implied := v.try(clause)
		if implied || len(short) < len(clause) {
			f.gained()
		}
		if implied && len(short) == len(clause) {
			if f.remove(c); len(clause) <= keepImplied {
				f.implied = append(f.implied, clause)
			}
			continue
		}
		if len(short) < len(clause) {
			slices.Sort(short)
			f.remove(c)
			f.restore(c, short)
		}
		s.AddRemovable(f.clauses[c])
	}
}

// try returns a subset of a removed clause that may replace it, and whether the
// other clauses imply that subset.
func (v *vivifier) try(clause []sat.Lit) (short []sat.Lit, implied bool) {
	f, s, deep := v.f, v.solver, v.deep
	agreed := len(s.Trail())
	lits := slices.Clone(clause)
	slices.SortFunc(lits, func(a, b sat.Lit) int { return f.occurrences(a) - f.occurrences(b) })
	defer s.Backtrack(0)
	for _, l := range lits {
		switch s.Values()[l] {
		case sat.False:
			continue
		case sat.True:
			return clause, true
		}
		if short = append(short, l); !s.Probe(l.Not()) {
			return short, true
		}
	}
	if deep && len(short) == len(clause) && s.Entails(agreed, vivifyConflicts) {
		return clause, true
	}
	s.Backtrack(0)
	if len(short) < len(clause) || len(clause) < 3 || len(clause) > 30 {
		return short, false
	}
	// A literal can go if it alone cannot satisfy the clause.
	for i := len(lits) - 1; i >= 0 && len(lits) > 2; i-- {
		refuted := false
		for k := 0; k < len(lits) && !refuted; k++ {
			if k == i {
				refuted = !s.Probe(lits[k])
			} else {
				refuted = !s.Probe(lits[k].Not())
			}
		}
		if refuted || deep && s.Entails(agreed, vivifyConflicts) {
			lits = slices.Delete(lits, i, i+1)
		}
		s.Backtrack(0)
	}
	return lits, false
}
