package dpll

import (
	"context"
	"errors"
	"fmt"
	"iter"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/approx"
	"github.com/geosat-solver/geosat/internal/count/problem"
)

// ApproximateSamples yields independent random models without end, written as by
// [Models], and needs no circuit. With probability at least 1-Delta over the Seed,
// every model is drawn with its share of the count as its probability, within a
// factor 1+Epsilon. If the count is 0 it yields nothing.
//
// The slice is reused. An error comes last, with a nil model. Weights are refused
// as by [Approximate], in DNF formulas too.
func ApproximateSamples(ctx context.Context, f *cnf.Formula, tolerance Tolerance, opts Options) iter.Seq2[[]cnf.Lit, error] {
	return func(yield func([]cnf.Lit, error) bool) {
		sampler, err := newSampler(ctx, f, tolerance, &opts)
		if errors.Is(err, approx.ErrNoModel) {
			return
		}
		for lits := []cnf.Lit{}; err == nil; {
			if lits, err = sampler.Next(lits[:0]); err != nil {
				break
			}
			for len(lits) > 0 && lits[len(lits)-1].Var() > f.Vars { // The helpers of terms.
				lits = lits[:len(lits)-1]
			}
			if !yield(lits, nil) {
				return
			}
		}
		yield(nil, err)
	}
}

func newSampler(ctx context.Context, f *cnf.Formula, tolerance Tolerance, opts *Options) (*approx.Sampler, error) {
	s, err := opts.approxSettings(f, tolerance)
	if err != nil {
		return nil, err
	}
	m, scale := problem.Mix(f)
	if err := approx.CheckWeights(m.Rest); err != nil {
		return nil, fmt.Errorf("cannot sample: %w", err)
	}
	for v, w := range f.Weights {
		if f.Task.Weighted() && m.Rest.Shown(v) && w.Pos.Sign() == 0 && w.Neg.Sign() == 0 {
			return nil, approx.ErrNoModel
		}
	}
	s.mergeProgress(opts.Progress, scale)
	return approx.NewSampler(ctx, m.Assuming(opts.Assume), s.approx)
}
