package dpll

import (
	"context"
	"fmt"
	"math/big"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/approx"
	"github.com/geosat-solver/geosat/internal/count/problem"
)

// Tolerance asks for an answer within a factor 1+Epsilon of the truth, with
// probability at least 1-Delta over the choice of Options.Seed. Epsilon is from
// 0.001 to a million, and Delta from 1e-30 to less than 1. It is usual to take 0.8 and 0.2.
type Tolerance struct{ Epsilon, Delta float64 }

// Validate reports a tolerance that is out of range.
func (t Tolerance) Validate() error { return approx.Tolerance(t).Check() }

// Estimate is an answer that need not be exact.
type Estimate struct {
	// Satisfiable says whether there is a model, and is certain.
	Satisfiable bool
	// Value is the answer to the task, times the formula's multiplier. It is within
	// the tolerance, or exact if Exact is set.
	Value *big.Rat
	Exact bool
	// Engine and Stats are those of the exact count, if that gave the answer.
	Engine Engine
	Stats  Stats
}

// Approximate answers the formula's task within a tolerance. It shares its time
// with an exact count and returns whichever answer comes first. On one thread, the
// same Seed gives the same answer.
//
// It refuses negative weights and, except in a DNF formula, weights that take more
// than 128 bits for a variable or 16,384 in all.
func Approximate(ctx context.Context, f *cnf.Formula, tolerance Tolerance, opts Options) (Estimate, error) {
	s, err := opts.approxSettings(f, tolerance)
	if err != nil {
		return Estimate{}, err
	}
	m, scale := problem.Mix(f)
	byTerms, check := f.DNF && f.XORs.Len() == 0 && !s.off.Has(termSampling), approx.CheckWeights
	if byTerms {
		check = approx.CheckSigns
	}
	if err := check(m.Rest); err != nil {
		return Estimate{}, fmt.Errorf("cannot estimate: %w", err)
	}
	s.mergeProgress(opts.Progress, scale)
	var estimated Estimate
	estimate := func(ctx context.Context, pause func(int64)) (err error) {
		own := s.approx
		if own.Pause = pause; byTerms {
			if estimated, err = estimateTerms(ctx, f, opts.Assume, own); err != nil || estimated.Value != nil {
				return err
			}
		}
		count, err := approx.Count(ctx, m.Assuming(opts.Assume), own)
		if err == nil {
			estimated = Estimate{Satisfiable: count.Satisfiable, Value: scale.Apply(count.Value), Exact: count.Exact}
		}
		return err
	}
	if s.off.Has(approx.Exact) {
		err = estimate(ctx, nil)
		return estimated, err
	}
	var counted Result
	exact := func(ctx context.Context, pause func(int64)) (err error) {
		s.staged.Pause = pause
		counted, err = s.countFormula(ctx, f, &opts)
		return err
	}
	if isExact, err := approx.Race(ctx, s.share(), exact, estimate); isExact || err != nil {
		return Estimate{counted.Satisfiable, counted.Value, isExact, counted.Engine, counted.Stats}, err
	}
	return estimated, nil
}

// estimateTerms leaves Value nil where the count is better found by hashing.
func estimateTerms(ctx context.Context, f *cnf.Formula, assume []cnf.Lit, opts approx.Options) (Estimate, error) {
	p, scale := problem.Complement(f, assume)
	whole := !f.Task.Weighted()
	count, err := approx.CountTerms(ctx, p, assume, whole, opts)
	if count == nil {
		return Estimate{}, err
	}
	if whole {
		count.SetInt(new(big.Int).Quo(count.Num(), count.Denom()))
	}
	return Estimate{Satisfiable: p.Clauses.Len() > 0, Value: scale.Times(count), Exact: count.Sign() == 0}, nil
}
