package dpll

import (
	"context"
	"errors"
	"fmt"
	"iter"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/schedule"
)

// Samples yields models without end, spelled as by [Models], or none if there is
// no model. Each is drawn anew, with a probability exactly in proportion to its
// weight, so uniformly for a task without weights. A negative weight is an error,
// and so is a total weight of 0. The options' Seed fixes the sequence, on any
// number of threads.
//
// It compiles only what is left of f once its defined variables are gone, and so
// finishes on some formulas that [Compile] does not.
func Samples(ctx context.Context, f *cnf.Formula, opts Options) iter.Seq2[[]cnf.Lit, error] {
	return samples(ctx, func() (*urn, error) {
		s, err := opts.compilerSettings(f)
		if err != nil {
			return nil, err
		}
		p, scale := problem.Lower(f)
		shown := shownUpTo(p, f.Vars)
		if err := checkSigns(f, shown); err != nil {
			return nil, err
		}
		defined, _, err := schedule.CompileDefined(ctx, p.Assuming(opts.Assume), s.staged)
		if err != nil {
			return nil, err
		}
		return &urn{defined.Count, scale, p.Vars, shown, defined.Sampler(opts.Seed)}, nil
	})
}

// Samples draws from the models in which the literals are true, as [Samples] does.
// The seed and the circuit fix the sequence.
func (c *Circuit) Samples(ctx context.Context, seed uint64, assume ...cnf.Lit) iter.Seq2[[]cnf.Lit, error] {
	return samples(ctx, func() (*urn, error) {
		shown := c.shown()
		if err := checkSigns(c.task, shown); err != nil {
			return nil, err
		}
		values, err := c.weigh(ctx, assume)
		if err != nil {
			return nil, err
		}
		count, err := values.Count(ctx)
		return &urn{count, c.scale, c.task.Vars, shown, values.Sampler(seed).Draw}, err
	})
}

func checkSigns(f *cnf.Formula, shown []int) error {
	for _, v := range shown {
		if w, ok := f.Weights[v]; ok && f.Task.Weighted() && min(w.Pos.Sign(), w.Neg.Sign()) < 0 {
			return fmt.Errorf("cannot sample: variable %d has a negative weight, and a probability cannot be in proportion to that", v)
		}
	}
	return nil
}

// urn holds models that are ready to be drawn.
type urn struct {
	count problem.Count
	scale problem.Scale
	vars  int
	shown []int
	draw  func(model []cnf.Lit) // sets each variable's entry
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
	model := make([]cnf.Lit, u.vars+1)
	for more := true; more; more = yield(model) {
		u.draw(model)
	}
}
