// Package suite finds few configurations that together hold every possible combination
// of t choices: a covering array under constraints.
//
// Variables that never change are set aside, and those that change together become one
// column. A greedy pass (first.go) makes a suite, and finds out which tuples are possible.
// A local search (shrink.go) then takes a row away and mends the others, again and again.
// Beside it a second search (bound.go) gathers tuples that exclude each other, as in
// Krupke and others, "How Low Can We Go? Minimizing Interaction Samples for Configurable
// Systems" (2025). Their number is a lower bound.
package suite

import (
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/productline/space"
	"github.com/geosat-solver/geosat/internal/sat"
)

// MaxStrength is the most choices in a tuple.
const MaxStrength = 3

// Options say what a suite is to cover.
type Options struct {
	// Strength is the number of choices in a tuple, from 1 to MaxStrength.
	Strength int
	// Vars are the variables whose tuples are covered.
	Vars []int
	// Assume holds in every configuration.
	Assume []cnf.Lit
	Seed   uint64
	// Patience is the work, in ticks, after which a search that has gained nothing ends.
	// With 0 the first suite is returned.
	Patience int64
	// Progress, unless nil, hears of the first suite and of each gain.
	Progress func(size, lowerBound int)
}

// DefaultPatience lasts about a second.
const DefaultPatience = 1 << 28

// Suite is a complete set of configurations. It is empty only if the model has none.
type Suite struct {
	// Strength is that of the options, or the number of their variables if that is less.
	Strength int
	// Tuples is the number of possible tuples, which are all covered.
	Tuples *big.Int
	// LowerBound is a size below which no suite is complete.
	LowerBound int
	models     [][]bool // by literal of the kernel
}

// Len returns the number of configurations.
func (s *Suite) Len() int { return len(s.models) }

// Configuration returns the values that the i-th configuration gives to some variables.
func (s *Suite) Configuration(i int, vars []int) []cnf.Lit {
	lits := make([]cnf.Lit, len(vars))
	for j, v := range vars {
		if lits[j] = cnf.Lit(v); !s.models[i][sat.Pos(sat.Var(v))] {
			lits[j] = -lits[j]
		}
	}
	return lits
}

// Build makes a suite, and shrinks it until it meets its lower bound, the patience runs
// out or ctx ends. Only if ctx ends before there is a suite is that an error.
func Build(ctx context.Context, f *cnf.Formula, opts Options) (*Suite, error) {
	vars := slices.Compact(slices.Sorted(slices.Values(opts.Vars)))
	if err := check(f, vars, opts); err != nil {
		return nil, err
	}
	s := &Suite{Strength: min(opts.Strength, len(vars)), Tuples: new(big.Int)}
	solver, err := space.Load(ctx, f, opts.Assume)
	if err != nil {
		return nil, err
	}
	if solver.Solve() != sat.Sat {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		return s, nil
	}
	var survey space.Survey
	if err := survey.Take(solver, vars); err != nil {
		return nil, err
	}
	// The second kernel answers questions while the first has a row on its trail.
	second, err := space.Load(ctx, f, opts.Assume)
	if err != nil {
		return nil, err
	}
	second.SetModel(solver.Model())
	second.Work = solver.Work
	t := newTable(solver, survey.Classes, opts.Strength, rand.New(rand.NewPCG(opts.Seed, 0)))
	if err := t.fill(second); err != nil {
		return nil, err
	}
	s.Tuples, s.LowerBound, s.models = t.countTuples(&survey, s.Strength), 1, t.snapshot()
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	if t.strength > 0 {
		s.improve(t, second, opts)
	}
	return s, nil
}

func check(f *cnf.Formula, vars []int, opts Options) error {
	if opts.Strength < 1 || opts.Strength > MaxStrength {
		return fmt.Errorf("the strength is %d; want 1 to %d", opts.Strength, MaxStrength)
	}
	if err := f.Validate(); err != nil {
		return err
	}
	shown := space.Shown(f)
	for _, v := range vars {
		if _, ok := slices.BinarySearch(shown, v); !ok {
			return fmt.Errorf("variable %d is not among the shown ones, so no configuration can cover it", v)
		}
	}
	return space.Check(f, opts.Assume)
}

// improve gives turns to the two searches. The bound gets a third of what the rows get,
// or as much as they if it made the last gain.
func (s *Suite) improve(t *table, second *sat.Solver, opts Options) {
	work, rows, bound := t.solver.Work, newShrinker(t), newClique(t, second)
	var gainedAt, credit, price int64 // The rows earn credit, which the bound spends at a price.
	gain := func(newPrice int64) {
		if gainedAt, price = work.Spent(), newPrice; opts.Progress != nil {
			opts.Progress(s.Len(), s.LowerBound)
		}
	}
	bound.begin()
	s.LowerBound = bound.largest
	for gain(3); s.Len() > s.LowerBound && work.Spent()-gainedAt < opts.Patience && !work.Over(); {
		before := work.Spent()
		if credit > 0 {
			bound.step(rows.gaps)
			if credit -= price * (work.Spent() - before); bound.largest > s.LowerBound {
				s.LowerBound = bound.largest
				gain(1)
			}
			continue
		}
		shrunk := rows.step()
		if credit += work.Spent() - before; shrunk {
			s.models = t.snapshot()
			gain(3)
		}
	}
}
