package explain

import (
	"context"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/productline/feature"
	"github.com/geosat-solver/geosat/internal/productline/space"
	"github.com/geosat-solver/geosat/internal/sat"
)

// minimal shrinks a core until it needs each of its assumptions. It tries to do without
// one at a time, and keeps only the new core if that works. If it does not, then
// alsoNeeded, unless nil, may mark more assumptions from the model that showed it.
func minimal(s *sat.Solver, core []sat.Lit, alsoNeeded func(l sat.Lit, core []sat.Lit, needed map[sat.Lit]bool)) []sat.Lit {
	needed := map[sat.Lit]bool{}
	for !s.Work.Over() {
		i := slices.IndexFunc(core, func(l sat.Lit) bool { return !needed[l] })
		if i < 0 {
			break
		}
		switch result, smaller := s.SolveAssuming(slices.Concat(core[:i], core[i+1:])); result {
		case sat.Unsat:
			core = smaller
		case sat.Sat:
			if needed[core[i]] = true; alsoNeeded != nil {
				alsoNeeded(core[i], core, needed)
			}
		}
	}
	return core
}

// rulesAgainst returns a minimal set of rules that forbid the choices. A first core is
// found among all rules, and shrunk in a kernel that holds only its own.
func (e *Explainer) rulesAgainst(ctx context.Context, choices []sat.Lit) ([]int, error) {
	rules := make([]int, len(e.model.Rules))
	for i := range rules {
		rules[i] = i
	}
	g, err := e.guard(ctx, rules)
	if err != nil {
		return nil, err
	}
	_, core := g.solver.SolveAssuming(slices.Concat(g.guards, choices))
	return e.minimalAmong(ctx, g.rulesOf(core), choices)
}

// minimalAmong returns a minimal part of some rules that forbid the choices.
func (e *Explainer) minimalAmong(ctx context.Context, rules []int, choices []sat.Lit) ([]int, error) {
	g, err := e.guard(ctx, rules)
	if err != nil {
		return nil, err
	}
	for _, l := range choices {
		g.solver.Add([]sat.Lit{l})
	}
	return g.rulesOf(minimal(g.solver, g.guards, g.newRotation(choices).mark)), context.Cause(ctx)
}

// guarded is a kernel in which each of some rules holds only while its guard is true.
type guarded struct {
	solver  *sat.Solver
	rules   []int
	guards  []sat.Lit // by place in rules; their variables are consecutive
	clauses []guardedClause
	xors    cnf.Rows
}

type guardedClause struct {
	lits  []sat.Lit
	guard sat.Lit // 0 for a clause that always holds
}

func (e *Explainer) guard(ctx context.Context, rules []int) (*guarded, error) {
	f := e.formula
	s, err := space.NewSolver(ctx, f.Vars+len(rules))
	if err != nil {
		return nil, err
	}
	g := &guarded{solver: s, rules: rules}
	for _, row := range e.definitions() {
		g.add(f.Clauses.At(row), 0)
	}
	for i, index := range rules {
		guard := sat.Pos(sat.Var(f.Vars + 1 + i))
		switch r := &e.model.Rules[index]; r.Kind {
		case feature.XORRow: // A false guard takes up the parity.
			g.xors.Add(append(slices.Clone(f.XORs.At(r.First)), guard.Not().DIMACS())...)
		case feature.Terms:
			s.Add(append(space.Terms(s, &f.Clauses), guard.Not()))
		default:
			for row := r.First; row < r.End; row++ {
				g.add(f.Clauses.At(row), guard)
			}
		}
		g.guards = append(g.guards, guard)
	}
	s.AddXORs(&g.xors, 0)
	return g, nil
}

// definitions returns the clauses that belong to no rule.
func (e *Explainer) definitions() (rows []int) {
	next := 0
	upTo := func(end int) {
		for ; next < end; next++ {
			rows = append(rows, next)
		}
	}
	for i := range e.model.Rules {
		if r := &e.model.Rules[i]; r.Kind != feature.XORRow {
			upTo(r.First)
			next = r.End
		}
	}
	upTo(e.formula.Clauses.Len())
	return rows
}

func (g *guarded) add(row []cnf.Lit, guard sat.Lit) {
	lits, ok := sat.Convert(make([]sat.Lit, 0, len(row)+1), row)
	if !ok {
		return
	}
	if g.clauses = append(g.clauses, guardedClause{lits, guard}); guard != 0 {
		lits = append(lits, guard.Not())
	}
	g.solver.Add(lits)
}

// rulesOf returns the rules whose guards are in a core.
func (g *guarded) rulesOf(core []sat.Lit) (rules []int) {
	for _, l := range core {
		if len(g.guards) > 0 && l >= g.guards[0] {
			rules = append(rules, g.rules[l.Var()-g.guards[0].Var()])
		}
	}
	slices.Sort(rules)
	return rules
}
