package dpll

import (
	"context"
	"io"
	"math/big"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/linear"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/schedule"
	"github.com/geosat-solver/geosat/internal/tetris"
	"github.com/geosat-solver/geosat/internal/tetris/varorder"
)

// Result is an exact answer.
type Result struct {
	// Satisfiable says whether there is a model. Weights can sum to 0 although there is.
	Satisfiable bool
	// Value is the answer to the task, times the formula's multiplier.
	Value *big.Rat
	// Count is Value as an integer. It is nil for a weighted task, and where a
	// multiplier leaves a fraction.
	Count *big.Int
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
	return s.countFormula(ctx, f, &opts)
}

func (s *settings) countFormula(ctx context.Context, f *cnf.Formula, opts *Options) (Result, error) {
	if f.DNF && f.XORs.Len() == 0 && !s.noComplement {
		return countTerms(ctx, f, opts, s)
	}
	m, scale := problem.Mix(f)
	count, result, err := s.count(ctx, s.solveXORs(ctx, m.Assuming(opts.Assume), opts).Lower(), opts)
	if err == nil {
		result.set(f, count, scale)
	}
	return result, err
}

// CountReader reads a DIMACS file and counts it. Use [cnf.Read] and [Count] to
// see the reader's warnings.
func CountReader(ctx context.Context, r io.Reader, opts Options) (Result, error) {
	f, err := cnf.Read(ctx, r, cnf.ReadOptions{})
	if err != nil {
		return Result{}, err
	}
	return Count(ctx, f, opts)
}

// solveXORs reduces a problem by Gaussian elimination, unless Tetris has been
// asked for: its proofs and statistics are about the clauses as given.
func (s *settings) solveXORs(ctx context.Context, m problem.Mixed, opts *Options) problem.Mixed {
	if s.noGauss || opts.Engine == Tetris || opts.Engine != Components && opts.wantsTetris() {
		return m
	}
	return linear.Reduce(ctx, m, s.linear)
}

// countTerms counts a DNF formula as everything less its non-models.
func countTerms(ctx context.Context, f *cnf.Formula, opts *Options, s *settings) (Result, error) {
	p, scale := problem.Complement(f, opts.Assume)
	everything := &problem.Problem{Vars: p.Vars, Hidden: p.Hidden, Weights: p.Weights}
	all, result, err := s.count(ctx, everything.Assuming(opts.Assume), opts)
	if err != nil {
		return result, err
	}
	outside, result, err := s.count(ctx, p.Assuming(opts.Assume), opts)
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

// manyVars is the size from which small parts are worth counting before an engine
// starts. Looking for them costs bytes for unused variables too, so those must be few.
const manyVars = 10_000

func (s *settings) count(ctx context.Context, p *problem.Problem, opts *Options) (problem.Count, Result, error) {
	if opts.engineFor(p) == Tetris {
		own := *s // Another problem may want another order.
		if s.pause != nil {
			own.tetris.Progress = s.pausingTetris()
		}
		return own.countBoxes(ctx, p, p, opts)
	}
	factor := big.NewInt(1)
	if !s.noIslands && p.Vars >= manyVars && p.Clauses.Literals() >= p.Vars/2 {
		p, factor = p.WithoutIslands()
	}
	run := schedule.New(p, s.staged)
	var count problem.Count
	var err error
	if s.pause == nil {
		count, err = run.Count(ctx, nil)
	} else {
		count, err = run.CountInTurns(ctx, s.pause)
	}
	if err == nil {
		count.Value.Mul(count.Value, factor)
	}
	return count, Result{Engine: Components, Stats: s.stagedStats(run.Stats())}, err
}
