package dpll

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/question"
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
	return c.MarginalsOf(ctx, nil, assume...)
}

// MarginalsOf is [Circuit.Marginals] for only some of the shown variables, or for nil all.
func (c *Circuit) MarginalsOf(ctx context.Context, only []int, assume ...cnf.Lit) (Result, []Marginal, error) {
	wanted, err := pick(shownVars(c.task), only)
	if err != nil {
		return Result{}, nil, err
	}
	values, err := c.weigh(ctx, assume)
	if err != nil {
		return Result{}, nil, err
	}
	all, err := values.MarginalsOf(ctx, wanted)
	if err != nil {
		return Result{}, nil, err
	}
	total, err := c.result(ctx, values)
	if err != nil {
		return Result{}, nil, err
	}
	marginals, err := scaleMarginals(ctx, all, wanted, c.scale)
	return total, marginals, err
}

// Marginals is [Compile] and then [Circuit.Marginals], for the variables of the options'
// Only if that is set. It has all the reductions of [Count], and so finishes on many
// formulas that Compile does not.
func Marginals(ctx context.Context, f *cnf.Formula, opts Options) (Result, []Marginal, error) {
	s, err := opts.compilerSettings(f)
	if err != nil {
		return Result{}, nil, err
	}
	wanted, err := pick(shownVars(f), opts.Only)
	if err != nil {
		return Result{}, nil, err
	}
	m, scale := problem.Mix(f)
	count, all, stats, err := question.Marginals(ctx, m.Assuming(opts.Assume), wanted, s.staged)
	total := s.result(stats)
	if err != nil {
		return total, nil, err
	}
	total.set(f, count, scale)
	marginals, err := scaleMarginals(ctx, all, wanted, scale)
	return total, marginals, err
}

// pick returns the variables of only in ascending order, or for nil all that are shown.
func pick(shown, only []int) ([]int, error) {
	if only == nil {
		return shown, nil
	}
	for _, v := range only {
		if _, found := slices.BinarySearch(shown, v); !found {
			return nil, fmt.Errorf("variable %d is not shown, so it has no marginal", v)
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(only))), nil
}

// scaleMarginals empties all as it goes, since the numbers can be many and long.
func scaleMarginals(ctx context.Context, all []ddnnf.Marginal, shown []int, scale problem.Scale) (marginals []Marginal, err error) {
	for i, v := range shown {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		m := &all[i]
		marginals = append(marginals, Marginal{v, scale.Apply(&m.True), m.CanBeTrue && !m.CanBeFalse, m.CanBeFalse && !m.CanBeTrue})
		*m = ddnnf.Marginal{}
	}
	return marginals, nil
}
