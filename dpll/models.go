package dpll

import (
	"context"
	"errors"
	"io"
	"iter"
	"math/bits"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/enumerate"
	"github.com/geosat-solver/geosat/internal/count/method"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/reduce"
	"github.com/geosat-solver/geosat/internal/count/simplify"
	"github.com/geosat-solver/geosat/internal/model"
	"github.com/geosat-solver/geosat/internal/sat"
	"github.com/geosat-solver/geosat/internal/tetris"
	"github.com/geosat-solver/geosat/internal/tetris/varorder"
)

// Models yields each model once, as one literal for each variable in ascending
// order; for a projected task, each shown variable. Weights and the multiplier
// play no part. Tetris yields the models in its variable order, false first.
//
// The slice is reused: clone it to keep it, and do not change it. An error comes
// last, with a nil model. Memory does not grow with the number of models.
func Models(ctx context.Context, f *cnf.Formula, opts Options) iter.Seq2[[]cnf.Lit, error] {
	return list(ctx, f, opts, true)
}

// Cubes is [Models] with partial assignments: the cubes are disjoint, and each
// way of completing one is a model.
func Cubes(ctx context.Context, f *cnf.Formula, opts Options) iter.Seq2[[]cnf.Lit, error] {
	return list(ctx, f, opts, false)
}

// ModelsReader reads a DIMACS file and yields its [Models].
func ModelsReader(ctx context.Context, r io.Reader, opts Options) iter.Seq2[[]cnf.Lit, error] {
	return func(yield func([]cnf.Lit, error) bool) {
		if f, err := model.ReadFormula(ctx, r, cnf.ReadOptions{}); err != nil {
			yield(nil, err)
		} else {
			Models(ctx, f, opts)(yield)
		}
	}
}

// listing is one pass over the models.
type listing struct {
	ctx     context.Context
	opts    *Options
	problem *problem.Problem
	whole   bool // models are wanted, not cubes
	lits    []cnf.Lit
	yield   func([]cnf.Lit) bool
}

func list(ctx context.Context, f *cnf.Formula, opts Options, whole bool) iter.Seq2[[]cnf.Lit, error] {
	return func(yield func([]cnf.Lit, error) bool) {
		s, err := opts.settings(f)
		if err == nil && opts.Proof != nil {
			err = errors.New("listing models writes no proof; use Count")
		}
		if err != nil {
			yield(nil, err)
			return
		}
		m, _ := problem.Mix(f)
		p := s.reduce(ctx, m.Assuming(opts.Assume), reduce.Queries, &opts).Given
		l := &listing{ctx: ctx, opts: &opts, problem: p.Showing(f.Own()), whole: whole, lits: []cnf.Lit{}}
		wanted := true
		l.yield = func(lits []cnf.Lit) bool {
			if err = context.Cause(ctx); err == nil {
				wanted = yield(lits, nil)
			}
			return wanted && err == nil
		}
		// Tetris would walk through unconstrained variables one by one, so Auto
		// takes it only for the shape of a join.
		run := l.withKernel
		if opts.Engine == Tetris || opts.Engine != Components && (opts.wantsTetris() || varorder.JoinLike(l.problem)) {
			run = l.withTetris
		}
		if runErr := run(s); err == nil {
			err = runErr
		}
		if wanted && err != nil {
			yield(nil, err)
		}
	}
}

func (l *listing) withTetris(s *settings) error {
	opts := s.tetrisOptions(l.ctx, l.problem, l.opts)
	opts.NoCubes = opts.NoCubes || l.whole
	stats, err := tetris.Cubes(l.ctx, l.problem, opts, func(cube []cnf.Lit) bool {
		l.lits = append(l.lits[:0], cube...)
		slices.SortFunc(l.lits, func(a, b cnf.Lit) int { return a.Var() - b.Var() })
		return l.yield(l.lits)
	})
	if opts.Progress != nil {
		opts.Progress(stats)
	}
	return err
}

// column is a shown variable whose literal can change from one line to the next.
type column struct {
	v      cnf.Lit
	kernel sat.Lit // for a variable that no clause uses 0, which is never set
	place  int     // in a whole model
}

// columns lists the columns in ascending order. For whole models it also fills
// l.lits, all false. Of the unused variables only the last 64 can ever flip.
func (l *listing) columns(reduced simplify.Result) (columns []column) {
	shown := 0
	for v := 1; v <= l.problem.Vars; v++ {
		if l.problem.Shown(v) {
			shown++
		}
	}
	flipping := 0
	if l.whole {
		l.lits, flipping = make([]cnf.Lit, shown), 64
	}
	for v, place := cnf.Lit(l.problem.Vars), shown; v > 0; v-- {
		if !l.problem.Shown(int(v)) {
			continue
		}
		if place--; l.whole {
			l.lits[place] = -v
		}
		if image := reduced.Image(v); image != 0 {
			columns = append(columns, column{v, sat.FromDIMACS(image), place})
		} else if flipping--; flipping >= 0 {
			columns = append(columns, column{v, 0, place})
		}
	}
	slices.Reverse(columns)
	return columns
}

func (l *listing) withKernel(s *settings) error {
	opts := enumerate.Options{NoRepair: s.off.Has(method.Repair), NoCubes: s.tetris.NoCubes, Memory: s.tetris.Memory}
	if report := l.opts.Progress; report != nil {
		opts.Progress = func(stats enumerate.Stats) {
			report(Progress{Engine: Components, Phase: "searching", Stats: Stats{Decisions: stats.Decisions, Conflicts: stats.Conflicts}})
		}
	}
	// Variables that no clause uses stay out of the kernel: a header may declare millions.
	reduced := simplify.Unchanged(l.problem, false)
	l.whole = l.whole || opts.NoCubes
	columns := l.columns(reduced)
	var free []int // places in l.lits
	return enumerate.Cubes(l.ctx, reduced.Problem, opts, func(values []sat.Value) bool {
		lits := l.lits
		if free = free[:0]; !l.whole {
			lits = lits[:0]
		}
		for _, c := range columns {
			switch value := values[c.kernel]; {
			case value == sat.Unset && l.whole:
				free, lits[c.place] = append(free, c.place), -c.v
			case value == sat.Unset:
			case l.whole:
				lits[c.place] = c.v * (cnf.Lit(value) - 1)
			default:
				lits = append(lits, c.v*(cnf.Lit(value)-1))
			}
		}
		l.lits = lits
		// A Gray code flips one free variable a model. No run reaches 2^64 of them.
		for step := uint64(1); l.yield(lits); step++ {
			flip := bits.TrailingZeros64(step)
			if flip >= len(free) {
				return true
			}
			lits[free[len(free)-1-flip]] *= -1
		}
		return false
	})
}
