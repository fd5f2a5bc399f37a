package serve

import (
	"context"
	"errors"
	"iter"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
)

// engine answers questions about one kind of model.
type engine interface {
	count(ctx context.Context, assume []cnf.Lit) (dpll.Result, error)
	// marginals gives the shares of some variables, or for nil of all that are shown.
	marginals(ctx context.Context, assume []cnf.Lit, only []int) (dpll.Result, []dpll.Marginal, error)
	samples(ctx context.Context, assume []cnf.Lit, seed uint64) iter.Seq2[[]cnf.Lit, error]
	optimize(ctx context.Context, assume []cnf.Lit, goal dpll.Goal) ([]dpll.Ranked, error)
	// compiled reports that a circuit gives the answers.
	compiled() bool
	// forget ends any work in the background, and lets go of all that can be made again.
	forget()
}

// afresh is part of an engine that keeps nothing between questions.
type afresh struct{ opts dpll.Options }

func (afresh) compiled() bool { return false }

func (afresh) forget() {}

func (a afresh) with(assume []cnf.Lit, only []int, seed uint64) dpll.Options {
	a.opts.Assume, a.opts.Only, a.opts.Seed = assume, only, seed
	return a.opts
}

// networkEngine infers anew for each question, since the evidence decides how much of a network matters.
type networkEngine struct {
	network *cnf.Network
	afresh
}

func (e *networkEngine) count(ctx context.Context, assume []cnf.Lit) (dpll.Result, error) {
	return dpll.CountNetwork(ctx, e.network, e.with(assume, nil, 0))
}

// marginals gives posteriors in place of shares.
func (e *networkEngine) marginals(ctx context.Context, assume []cnf.Lit, only []int) (dpll.Result, []dpll.Marginal, error) {
	total, posteriors, err := dpll.Posteriors(ctx, e.network, e.with(assume, only, 0))
	shares := make([]dpll.Marginal, len(posteriors))
	for i, p := range posteriors {
		shares[i] = dpll.Marginal{Var: p.State.Var(), Value: p.Probability}
	}
	return total, shares, err
}

func (e *networkEngine) samples(ctx context.Context, assume []cnf.Lit, seed uint64) iter.Seq2[[]cnf.Lit, error] {
	return dpll.SampleNetwork(ctx, e.network, e.with(assume, nil, seed))
}

func (e *networkEngine) optimize(ctx context.Context, assume []cnf.Lit, goal dpll.Goal) ([]dpll.Ranked, error) {
	return dpll.OptimizeNetwork(ctx, e.network, goal, e.with(assume, nil, 0))
}

// complexEngine counts a formula with complex weights.
type complexEngine struct {
	formula *cnf.Formula
	afresh
}

var errComplex = errors.New(`complex weights can only be counted; load the file with "mode" "mc" to ask about its models`)

func (e *complexEngine) count(ctx context.Context, assume []cnf.Lit) (dpll.Result, error) {
	return dpll.CountComplex(ctx, e.formula, e.with(assume, nil, 0))
}

func (*complexEngine) marginals(context.Context, []cnf.Lit, []int) (dpll.Result, []dpll.Marginal, error) {
	return dpll.Result{}, nil, errComplex
}

func (*complexEngine) samples(context.Context, []cnf.Lit, uint64) iter.Seq2[[]cnf.Lit, error] {
	return func(yield func([]cnf.Lit, error) bool) { yield(nil, errComplex) }
}

func (*complexEngine) optimize(context.Context, []cnf.Lit, dpll.Goal) ([]dpll.Ranked, error) {
	return nil, errComplex
}
