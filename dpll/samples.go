package dpll

import (
	"context"
	"errors"
	"fmt"
	"iter"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/question"
)

// Samples yields models without end, spelled as by [Models], or none if there is
// no model. Each is drawn anew, with a probability exactly in proportion to its
// weight, so uniformly for a task without weights. A negative weight is an error,
// and so is a total weight of 0. The options' Seed fixes the sequence, on any
// number of threads.
//
// It has all the reductions of [Count] and compiles only what they leave, and so
// finishes on many formulas that [Compile] does not.
func Samples(ctx context.Context, f *cnf.Formula, opts Options) iter.Seq2[[]cnf.Lit, error] {
	return samples(ctx, func() (*urn, error) {
		s, err := opts.compilerSettings(f)
		if err != nil {
			return nil, err
		}
		if err := checkSigns(f); err != nil {
			return nil, err
		}
		m, scale := problem.Mix(f)
		s.staged.Threads = 1 // The timing of several would shape the circuit, and so the draws.
		defined, _, err := question.CompileDefined(ctx, m.Assuming(opts.Assume), budget.Unlimited, s.staged)
		if err != nil {
			return nil, err
		}
		return newUrn(defined, f, scale, opts.Seed), nil
	})
}

// Samples draws from the models in which the literals are true, as [Samples] does.
// The seed and the circuit fix the sequence.
func (c *Circuit) Samples(ctx context.Context, seed uint64, assume ...cnf.Lit) iter.Seq2[[]cnf.Lit, error] {
	return samples(ctx, func() (*urn, error) {
		shown := shownVars(c.task)
		if err := checkSigns(c.task); err != nil {
			return nil, err
		}
		values, err := c.weigh(ctx, assume)
		if err != nil {
			return nil, err
		}
		count, err := values.Count(ctx)
		sampler, model := values.Sampler(seed), make([]cnf.Lit, c.task.Vars+1)
		return &urn{count, c.scale, shown, func() []cnf.Lit { sampler.Draw(model); return model }}, err
	})
}

func checkSigns(f *cnf.Formula) error {
	if v := negativeWeight(f); v != 0 {
		return fmt.Errorf("cannot sample: variable %d has a negative weight, and a probability cannot be in proportion to that", v)
	}
	return nil
}

// negativeWeight returns the first of the shown variables that has one, or 0.
func negativeWeight(f *cnf.Formula) int {
	all := *f
	all.Auxiliary = 0
	for _, v := range shownVars(&all) {
		if w, ok := f.Weights[v]; ok && f.Task.Weighted() && min(w.Pos.Sign(), w.Neg.Sign()) < 0 {
			return v
		}
	}
	return 0
}

// urn holds models that are ready to be drawn.
type urn struct {
	count problem.Count
	scale problem.Scale
	shown []int
	draw  func() []cnf.Lit // by variable
}

func newUrn(d *question.Defined, f *cnf.Formula, scale problem.Scale, seed uint64) *urn {
	return &urn{d.Count, scale, shownVars(f), d.Sampler(seed)}
}

func samples(ctx context.Context, fill func() (*urn, error)) iter.Seq2[[]cnf.Lit, error] {
	return func(yield func([]cnf.Lit, error) bool) {
		switch u, err := fill(); {
		case err != nil:
			yield(nil, err)
		case !u.count.Satisfiable:
		case u.scale.Apply(u.count.Value).Sign() == 0:
			yield(nil, errors.New("cannot sample: every model weighs 0"))
		default:
			spell(ctx, u.draws, u.shown, yield)
		}
	}
}

func (u *urn) draws(yield func([]cnf.Lit) bool) {
	for more := true; more; {
		more = yield(u.draw())
	}
}
