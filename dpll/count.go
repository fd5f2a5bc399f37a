package dpll

import (
	"context"
	"io"
	"math/big"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/wide"
	"github.com/geosat-solver/geosat/internal/count/algebra"
	"github.com/geosat-solver/geosat/internal/count/linear"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/question"
	"github.com/geosat-solver/geosat/internal/count/reduce"
	"github.com/geosat-solver/geosat/internal/count/schedule"
	"github.com/geosat-solver/geosat/internal/model"
	"github.com/geosat-solver/geosat/internal/tetris"
	"github.com/geosat-solver/geosat/internal/tetris/varorder"
)

// Result is an answer, which is exact unless floats were asked for.
type Result struct {
	// Satisfiable says whether there is a model. Weights can sum to 0 although there is.
	Satisfiable bool
	// Value is the answer to the task, times the formula's multiplier.
	Value *big.Rat
	// Count is Value as an integer. It is nil for a weighted task, and where a
	// multiplier leaves a fraction.
	Count *big.Int
	// Imaginary is nil unless the weights are complex.
	Imaginary *big.Rat
	// Rounded says that Value is a float. It then differs from the truth by no more than
	// Error times the size of that. So it is 0 only if the truth is.
	Rounded bool
	Error   float64
	// Engine is the engine that ran, never Auto.
	Engine Engine
	Stats  Stats
}

// Count answers the formula's task. If the context ends first, the result has
// no value but still names the engine and says what it did.
func Count(ctx context.Context, f *cnf.Formula, opts Options) (Result, error) {
	s, err := opts.settings(f)
	if err != nil {
		return Result{}, err
	}
	if opts.Numbers == Float {
		return s.countRounded(ctx, f, &opts)
	}
	return s.countFormula(ctx, f, &opts)
}

// countRounded counts in floats. Where a sum may cancel, where there are no weights to make
// numbers long, and under Tetris, it rounds the exact count instead.
func (s *settings) countRounded(ctx context.Context, f *cnf.Formula, opts *Options) (Result, error) {
	m, scale := problem.Mix(f)
	if m = m.Assuming(opts.Assume); f.DNF || len(m.Rest.Weights) == 0 || question.Signed(m.Rest) || opts.engineFor(m.Rest) == Tetris {
		result, err := s.countFormula(ctx, f, opts)
		if err == nil {
			result.Value, result.Count, result.Rounded, result.Error = wide.FromRat(result.Value).Rat(), nil, true, wide.Bound(1)
		}
		return result, err
	}
	count, stats, err := question.CountRounded(ctx, m, scale, s.staged)
	result := s.result(stats)
	if err == nil {
		result.Satisfiable, result.Value, result.Rounded, result.Error = count.Satisfiable, count.Rat(), true, wide.Bound(count.Roundings)
	}
	return result, err
}

func (s *settings) countFormula(ctx context.Context, f *cnf.Formula, opts *Options) (Result, error) {
	if f.DNF && f.XORs.Len() == 0 && !s.off.Has(complement) {
		return countTerms(ctx, f, opts, s)
	}
	m, scale := problem.Mix(f)
	count, result, err := s.count(ctx, m.Assuming(opts.Assume), opts)
	if err == nil {
		result.set(f, count, scale)
	}
	return result, err
}

// CountReader reads a DIMACS file and counts it. Use [cnf.Read] and [Count] to
// see the reader's warnings.
func CountReader(ctx context.Context, r io.Reader, opts Options) (Result, error) {
	f, err := model.ReadFormula(ctx, r, cnf.ReadOptions{})
	if err != nil {
		return Result{}, err
	}
	return Count(ctx, f, opts)
}

// reduce begins the chain of reductions, which has none if Tetris has been asked for: its
// proofs and statistics are about the clauses as given.
func (s *settings) reduce(ctx context.Context, m problem.Mixed, need reduce.Need, opts *Options) reduce.Chain {
	off := s.off
	if opts.Engine == Tetris || opts.Engine != Components && opts.wantsTetris() {
		off |= linear.Gauss | reduce.Islands
	}
	return reduce.Begin(ctx, m, need, algebra.Integers, off)
}

// countTerms counts a DNF formula as everything less its non-models.
func countTerms(ctx context.Context, f *cnf.Formula, opts *Options, s *settings) (Result, error) {
	p, scale := problem.Complement(f, opts.Assume)
	everything := &problem.Problem{Vars: p.Vars, Hidden: p.Hidden, Weights: p.Weights}
	all, result, err := s.count(ctx, problem.Mixed{Rest: everything.Assuming(opts.Assume)}, opts)
	if err != nil {
		return result, err
	}
	outside, result, err := s.count(ctx, problem.Mixed{Rest: p.Assuming(opts.Assume)}, opts)
	if err == nil {
		result.set(f, problem.Count{Value: all.Value.Sub(all.Value, outside.Value), Satisfiable: p.Clauses.Len() > 0}, scale)
	}
	return result, err
}

func (r *Result) set(f *cnf.Formula, count problem.Count, scale problem.Scale) {
	r.Satisfiable, r.Value = count.Satisfiable, scale.Apply(count.Value)
	if !f.Task.Weighted() && r.Value.IsInt() {
		r.Count = new(big.Int).Set(r.Value.Num())
	}
}

// engineFor settles Auto.
func (o *Options) engineFor(p *problem.Problem) Engine {
	switch {
	case o.Engine == Tetris || o.Engine == Components:
		return o.Engine
	case o.wantsTetris() || varorder.SuitsTetris(p):
		return Tetris
	}
	return Components
}

// tetrisOptions settles the order, once.
func (s *settings) tetrisOptions(ctx context.Context, p *problem.Problem, opts *Options) tetris.Options {
	if s.tetris.Order == nil && !opts.NaturalOrder {
		s.tetris.Order = varorder.Choose(ctx, p)
	}
	return s.tetris
}

// countBoxes counts p with Tetris, in the order that suits like.
func (s *settings) countBoxes(ctx context.Context, p, like *problem.Problem, opts *Options) (problem.Count, Result, error) {
	count, stats, err := tetris.Count(ctx, p, s.tetrisOptions(ctx, like, opts))
	return problem.Count(count), Result{Engine: Tetris, Stats: tetrisStats(stats)}, err
}

func (s *settings) count(ctx context.Context, m problem.Mixed, opts *Options) (problem.Count, Result, error) {
	chain := s.reduce(ctx, m, reduce.Count, opts)
	if opts.engineFor(chain.Given) == Components {
		count, stats, err := question.Count(ctx, chain, budget.Unlimited, s.staged)
		return count, s.result(stats), err
	}
	own := *s // Another problem may want another order.
	if s.staged.Pause != nil {
		own.tetris.Progress = s.pausingTetris()
	}
	count, result, err := own.countBoxes(ctx, chain.Given, chain.Given, opts)
	if err == nil {
		chain.TimesAside(count.Value)
	}
	return count, result, err
}

// result returns a result of the components engine that has no value yet.
func (s *settings) result(stats schedule.Stats) Result {
	return Result{Engine: Components, Stats: s.stagedStats(stats)}
}
