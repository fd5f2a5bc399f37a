package question

import (
	"context"
	"math/big"

	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/wide"
	"github.com/geosat-solver/geosat/internal/count/algebra"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/reduce"
	"github.com/geosat-solver/geosat/internal/count/schedule"
)

// Rounded is a formula's count as a float. It is within [wide.Bound] of its roundings.
type Rounded struct {
	algebra.Rounded
	Satisfiable bool
}

// Signed reports a negative weight, by which a sum can cancel. Floats then have no bound.
func Signed(p *problem.Problem) bool {
	for _, w := range p.Weights {
		if w[0].Sign() < 0 || w[1].Sign() < 0 {
			return true
		}
	}
	return false
}

// CountRounded counts in floats, and applies the scale. The problem must not be [Signed].
func CountRounded(ctx context.Context, m problem.Mixed, scale problem.Scale, opts schedule.Options) (Rounded, schedule.Stats, error) {
	// What the reductions set aside is soon counted, and stays exact.
	run := schedule.New(reduce.Begin(ctx, m, reduce.Count, algebra.Integers, opts.Off).In(algebra.Floats), opts)
	result, err := run.Answer(ctx, budget.Unlimited)
	if err != nil {
		return Rounded{}, run.Stats(), err
	}
	factor := algebra.Rounded{Float: wide.FromQuo(scale.Of(result.Of.Weight(big.NewInt(1)))), Roundings: 1}
	return Rounded{algebra.Unpack(result.Value).Times(factor), result.Satisfiable}, run.Stats(), nil
}
