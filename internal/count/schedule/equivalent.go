package schedule

import (
	"context"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
)

// CompileEquivalent is Compile by those steps alone that keep every model, hidden
// variables included, as a certificate needs. It also returns the simplified
// clauses over p's own variables.
//
// Each sum of the circuit is a decision between two products, which set one variable
// both ways. A product's other literals follow from the clauses of its component: by
// propagation, or because the search has refuted the opposite branch. Hidden
// variables, and components with nothing else, are left out.
func CompileEquivalent(ctx context.Context, p *problem.Problem, opts Options) (*ddnnf.Circuit, *cnf.Rows, Stats, error) {
	p = &problem.Problem{Vars: p.Vars, Clauses: p.Clauses, Hidden: p.Hidden}
	s := &opts.Simplify
	s.KeepShown, s.NoElimination, s.NoDefinability, s.NoBlockedClauses = true, true, true, true
	// The circuit would not show that a hidden variable depends on a free one.
	s.NoEquivalences = s.NoEquivalences || slices.Contains(p.Hidden, true)
	opts.Search.NoPure, opts.NoDynamic = true, true
	c, stats, err := compile(ctx, p, opts)
	if err != nil {
		return nil, nil, stats, err
	}
	circuit, err := c.restore(ctx, p, opts.Search.Memory)
	return circuit, c.of.Equivalent(), stats, err
}
