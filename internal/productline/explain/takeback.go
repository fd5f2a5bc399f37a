package explain

import (
	"context"
	"math/big"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/best"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/sat"
)

// fewestToDrop returns the choices that a model with the most of them lacks. The formula
// must have a model.
func (e *Explainer) fewestToDrop(ctx context.Context, choices []sat.Lit) (dropped []cnf.Lit) {
	f, kept := e.formula, best.Objective{Adds: true, Worths: map[int]problem.Weight{}}
	for _, l := range choices {
		v := int(l.Var())
		if kept.Worths[v][0] == nil {
			kept.Worths[v] = problem.Weight{new(big.Int), new(big.Int)}
		}
		kept.Worths[v].Of(l.DIMACS()).SetInt64(1)
	}
	p, _ := problem.Lower(&cnf.Formula{Vars: f.Vars, Clauses: f.Clauses, DNF: f.DNF, XORs: f.XORs})
	search := best.NewCores(p, nil, kept, 1)
	if !search.Run(ctx, budget.Unlimited, func() {}) || len(search.Found) == 0 {
		return nil // The context has ended.
	}
	for _, l := range choices {
		if search.Found[0].Model[l.Var()] != l.DIMACS() {
			dropped = append(dropped, l.DIMACS())
		}
	}
	return dropped
}
