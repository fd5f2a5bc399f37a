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
// clauses over p's own variables. The circuit is to those as AsGiven describes.
func CompileEquivalent(ctx context.Context, p *problem.Problem, opts Options) (*ddnnf.Circuit, *cnf.Rows, Stats, error) {
	p = &problem.Problem{Vars: p.Vars, Clauses: p.Clauses, Hidden: p.Hidden}
	s := &opts.Simplify
	s.KeepShown, s.NoElimination, s.NoDefinability, s.NoBlockedClauses = true, true, true, true
	// The circuit would not show that a hidden variable depends on a free one.
	s.NoEquivalences = s.NoEquivalences || slices.Contains(p.Hidden, true)
	opts.Search.NoPure, opts.NoDynamic = true, true
	c, stats, err := compile(ctx, p, CompileOptions{Options: opts})
	if err != nil {
		return nil, nil, stats, err
	}
	return c.of.Restore(p, c.circuit), c.of.Equivalent(), stats, nil
}
