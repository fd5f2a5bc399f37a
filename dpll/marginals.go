package dpll

import (
	"context"
	"math/big"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/schedule"
)

// Marginal is one variable's share of a count.
type Marginal struct {
	Var int
	// Value is the count with Var assumed true. Divided by the whole count, unless
	// that is 0, it is the probability of Var.
	Value *big.Rat
	// Core says that Var is true in every model, and Dead that it is false in every
	// one, whatever they weigh. Without a model neither is set.
	Core, Dead bool
}

// Marginals returns what [Circuit.Count] does, and the share of each shown
// variable in ascending order.
func (c *Circuit) Marginals(ctx context.Context, assume ...cnf.Lit) (Result, []Marginal, error) {
	values, err := c.weigh(ctx, assume)
	if err != nil {
		return Result{}, nil, err
	}
	all, err := values.Marginals(ctx)
	if err != nil {
		return Result{}, nil, err
	}
	total, err := c.result(ctx, values)
	if err != nil {
		return Result{}, nil, err
	}
	marginals, err := scaleMarginals(ctx, all, c.shown(), c.scale)
	return total, marginals, err
}

// Marginals is [Compile] and then [Circuit.Marginals]. It can leave defined variables
// out of the circuit, and so finishes on some formulas that Compile does not.
func Marginals(ctx context.Context, f *cnf.Formula, opts Options) (Result, []Marginal, error) {
	s, err := opts.compilerSettings(f)
	if err != nil {
		return Result{}, nil, err
	}
	p, scale := problem.Lower(f)
	count, all, stats, err := schedule.Marginals(ctx, p.Assuming(opts.Assume), s.staged)
	total := Result{Engine: Components, Stats: s.stagedStats(stats)}
	if err != nil {
		return total, nil, err
	}
	total.set(f, count, scale)
	marginals, err := scaleMarginals(ctx, all, shownUpTo(p, f.Vars), scale)
	return total, marginals, err
}

// scaleMarginals empties all as it goes, since the numbers can be many and long.
func scaleMarginals(ctx context.Context, all []ddnnf.Marginal, shown []int, scale problem.Scale) (marginals []Marginal, err error) {
	for _, v := range shown {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		m := &all[v]
		marginals = append(marginals, Marginal{v, scale.Apply(&m.True), m.CanBeTrue && !m.CanBeFalse, m.CanBeFalse && !m.CanBeTrue})
		*m = ddnnf.Marginal{}
	}
	return marginals, nil
}
