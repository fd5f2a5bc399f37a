package dpll

import (
	"cmp"
	"context"
	"math/big"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/question"
)

// CountComplex is [Count] for a formula whose weights may be complex. The result's Value is the
// real part. It builds a circuit of what the reductions leave, so it can return [ErrTooLarge].
func CountComplex(ctx context.Context, f *cnf.Formula, opts Options) (Result, error) {
	if err := f.Validate(); err != nil {
		return Result{}, err
	}
	plain, imaginary := *f, cmp.Or(f.Imaginary, &cnf.Imaginary{})
	plain.Imaginary, plain.Weights, plain.Multiplier = nil, nil, nil
	s, err := opts.compilerSettings(&plain)
	if err != nil {
		return Result{}, err
	}
	m, _ := problem.Mix(&plain)
	zero, one := new(big.Rat), big.NewRat(1, 1)
	weights, factor := map[int][2]question.Complex{}, question.Complex{cmp.Or(f.Multiplier, one), zero}
	if f.Task.Weighted() {
		factor[1] = cmp.Or(imaginary.Multiplier, zero)
		for _, part := range []map[int]cnf.Weight{f.Weights, imaginary.Weights} {
			for v := range part {
				re, im := cmp.Or(f.Weights[v], cnf.Weight{Pos: one, Neg: one}), cmp.Or(imaginary.Weights[v], cnf.Weight{Pos: zero, Neg: zero})
				if m.Rest.Shown(v) {
					weights[v] = [2]question.Complex{{re.Neg, im.Neg}, {re.Pos, im.Pos}}
				}
			}
		}
	}
	count, stats, err := question.CountComplex(ctx, m.Assuming(opts.Assume), weights, factor, opts.Numbers == Float, s.staged)
	result := s.result(stats)
	if err == nil {
		result.Satisfiable, result.Value, result.Imaginary = count.Satisfiable, count.Value[0], count.Value[1]
		result.Rounded, result.Error = opts.Numbers == Float, count.Error
	}
	return result, err
}
