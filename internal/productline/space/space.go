// Package space puts a formula's configurations into the SAT kernel, and finds what
// they all share: the variables that never change, and those that change together.
package space

import (
	"context"
	"fmt"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/memory"
	"github.com/geosat-solver/geosat/internal/sat"
)

// kernelBytes is about what the kernel keeps for each variable.
const kernelBytes = 200

// NewSolver returns a kernel without clauses for the variables up to vars.
func NewSolver(ctx context.Context, vars int) (*sat.Solver, error) {
	if err := memory.Reserve(kernelBytes * memory.Size(vars)); err != nil {
		return nil, err
	}
	return sat.New(vars+1, budget.New(ctx, budget.Unlimited)), nil
}

// Load returns a kernel that holds f and, as unit clauses, the choices.
func Load(ctx context.Context, f *cnf.Formula, choices []cnf.Lit) (*sat.Solver, error) {
	s, err := NewSolver(ctx, f.Vars)
	if err != nil {
		return nil, err
	}
	for _, l := range choices {
		s.Add([]sat.Lit{sat.FromDIMACS(l)})
	}
	if f.DNF {
		s.Add(Terms(s, &f.Clauses))
	} else {
		sat.AddRows(&f.Clauses, s.Add)
	}
	s.AddXORs(&f.XORs, 0)
	return s, nil
}

// Terms gives each term a new variable that implies it, and returns their clause.
func Terms(s *sat.Solver, terms *cnf.Rows) (clause []sat.Lit) {
	for term := range terms.All() {
		holds := sat.Pos(s.AddVars(1))
		for _, l := range term {
			s.Add([]sat.Lit{holds.Not(), sat.FromDIMACS(l)})
		}
		clause = append(clause, holds)
	}
	return clause
}

// Check returns an error if a choice is no literal of f's own variables.
func Check(f *cnf.Formula, choices []cnf.Lit) error {
	for _, l := range choices {
		if l == 0 || l.Var() > f.Own() {
			return fmt.Errorf("literal %d is outside the variables 1 to %d", l, f.Own())
		}
	}
	return nil
}

// Shown returns, ascending, the variables that a configuration of f consists of.
func Shown(f *cnf.Formula) []int {
	if f.Task.Projected() {
		return slices.Compact(slices.Sorted(slices.Values(f.Shown)))
	}
	shown := make([]int, f.Own())
	for i := range shown {
		shown[i] = i + 1
	}
	return shown
}

// Features is Shown without the variables that a DIMACS file marks as no features.
func Features(f *cnf.Formula) []int {
	return slices.DeleteFunc(Shown(f), func(v int) bool { return f.Helpers[v] })
}

// Possible reports whether a model has the literals as well as the trail, and if so
// leaves it in the kernel. The kernel's model must agree with the trail. After the
// context has ended the answer means nothing.
func Possible(s *sat.Solver, lits ...sat.Lit) bool {
	level := s.Level()
	defer s.Backtrack(level)
	return Take(s, lits...)
}

// Take is Possible that keeps the literals on the trail if they are possible.
func Take(s *sat.Solver, lits ...sat.Lit) bool {
	level, agreed := s.Level(), len(s.Trail())
	if s.AssumeAll(lits) && s.Extend(agreed, nil) == sat.Sat {
		return true
	}
	s.Backtrack(level)
	return false
}
