package dpll

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math/big"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/approx"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/question"
	"github.com/geosat-solver/geosat/internal/count/schedule"
)

// ApproximateSamples yields independent random models without end, written as by
// [Models], also where no circuit can be built. With probability at least 1-Delta
// over the Seed, every model is drawn with its share of the count as its
// probability, within a factor 1+Epsilon. If there is no model it yields nothing.
//
// The slice is reused. An error comes last, with a nil model. Weights are refused
// as by [Approximate], in DNF formulas too.
func ApproximateSamples(ctx context.Context, f *cnf.Formula, tolerance Tolerance, opts Options) iter.Seq2[[]cnf.Lit, error] {
	return func(yield func([]cnf.Lit, error) bool) {
		if err := drawApproximately(ctx, f, tolerance, opts, yield); err != nil {
			yield(nil, err)
		}
	}
}

func drawApproximately(ctx context.Context, f *cnf.Formula, tolerance Tolerance, opts Options, yield func([]cnf.Lit, error) bool) error {
	s, err := opts.approxSettings(f, tolerance)
	if err != nil {
		return err
	}
	m, scale := problem.Mix(f)
	if err := approx.CheckWeights(m.Rest); err != nil {
		return fmt.Errorf("cannot sample: %w", err)
	}
	m = m.Assuming(opts.Assume)
	if s.mergeProgress(opts.Progress, scale); !s.off.Has(approx.Exact) {
		s.staged.Threads = 1 // The timing of several would shape the draws.
		defined, _, err := question.CompileDefined(ctx, m, schedule.Brief(m.Rest), s.staged)
		if err == nil {
			samples(ctx, func() (*urn, error) { return newUrn(defined, f, scale, opts.Seed), nil })(yield)
			return nil
		}
		if !errors.Is(err, schedule.ErrBudget) && !errors.Is(err, ErrTooLarge) {
			return err
		}
	}
	sampler, err := approx.NewSampler(ctx, m, s.approx)
	if errors.Is(err, approx.ErrNoModel) && len(m.Rest.Weights) > 0 {
		_, err = approx.NewSampler(ctx, problem.Mixed{Rest: m.Rest.Showing(0), XORs: m.XORs}, s.approx)
		sampler = nil
	}
	switch {
	case errors.Is(err, approx.ErrNoModel):
		return nil
	case err != nil:
		return err
	case sampler == nil || scale.Apply(big.NewInt(1)).Sign() == 0:
		return errors.New("cannot sample: every model weighs 0")
	}
	for lits := []cnf.Lit{}; ; {
		if lits, err = sampler.Next(lits[:0]); err != nil {
			return err
		}
		for len(lits) > 0 && lits[len(lits)-1].Var() > f.Own() { // Auxiliary variables, and the helpers of terms.
			lits = lits[:len(lits)-1]
		}
		if !yield(lits, nil) {
			return nil
		}
	}
}
