package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/cli/limits"
	"github.com/geosat-solver/geosat/internal/cli/names"
	"github.com/geosat-solver/geosat/internal/cli/output"
	"github.com/geosat-solver/geosat/internal/model"
	"github.com/geosat-solver/geosat/internal/productline/space"
	"github.com/geosat-solver/geosat/internal/productline/suite"
)

type suiteFlags struct {
	taskFlags
	limitFlags
	modelFlags
	strength      int
	only          []string
	leaves, first bool
	seed          uint64
}

func newSuite() *cobra.Command {
	var s suiteFlags
	cmd := &cobra.Command{
		Use:   "suite [FILE]",
		Short: "Find few configurations that cover every pair of choices",
		Long: `Print few valid configurations that together hold every possible pair of choices.
A choice is a feature that is selected or left out. Each configuration is a "v"
line, as in "geosat enumerate". The number of pairs, and a size below which no
suite can go, are printed on standard error.

A first suite comes quickly, and is then shrunk until it meets that lower bound
or until --timeout. Without --timeout, shrinking ends when about a second's work
has gained nothing, and a run repeats exactly. Ctrl-C prints the best suite so far.

FILE is a feature model, an OPB file or a DIMACS file.`,
		Example: `  geosat suite examples/camper.uvl
  geosat suite model.xml --leaves --timeout 1m
  geosat suite formula.cnf -t 3 --only 1-20`,
		Args: cobra.MaximumNArgs(1),
		RunE: s.run,
	}
	flags := cmd.Flags()
	flags.IntVarP(&s.strength, "strength", "t", 2, "cover each possible choice (1), pair (2) or triple (3)")
	flags.StringArrayVar(&s.only, "only", nil, "cover only these variables or features, such as 1-4,7 or USB,WIFI")
	flags.BoolVar(&s.leaves, "leaves", false, "cover only the features that have no children")
	flags.StringArrayVar(&s.assume, "assume", nil, "give each configuration these literals or features, such as 3,-7 or USB,-WIFI")
	flags.StringArrayVar(&s.show, "show", nil, "cover and print only these variables or features")
	flags.BoolVar(&s.first, "first", false, "print the first suite, without shrinking it")
	flags.Uint64Var(&s.seed, "seed", 0, "seed for the search")
	s.modelFlags.register(cmd)
	s.limitFlags.register(cmd)
	flags.Lookup("stats").Usage = "print each gain on standard error"
	flags.Lookup("timeout").Usage = "shrink the suite for this long, such as 30s or 2h, and then print it"
	return cmd
}

func (s *suiteFlags) run(cmd *cobra.Command, args []string) error {
	if s.strength < 1 || s.strength > suite.MaxStrength {
		return usageError{fmt.Errorf("-t is %d; want 1, 2 or 3", s.strength)}
	}
	if hasEmptyList(s.only) {
		return usageError{errors.New("--only needs variables or features")}
	}
	var m namedModel
	var result *suite.Suite
	// The timeout ends only the search. A suite that it leaves is printed whole.
	untimed := limitFlags{memory: s.memory}
	err := untimed.run(cmd, func(ctx context.Context) (err error) {
		if s.timeout > 0 {
			var cancel context.CancelFunc
			ctx, cancel = context.WithTimeoutCause(ctx, time.Duration(s.timeout), limits.Stop(fmt.Errorf("stopped by --timeout after %v, before a first suite", &s.timeout)))
			defer cancel()
		}
		var choices []cnf.Lit
		if m, choices, err = s.readUntil(ctx, cmd, args); err != nil {
			return err
		}
		opts, err := s.options(cmd, m, choices)
		if err == nil {
			result, err = suite.Build(ctx, m.Formula, opts)
		}
		return err
	})
	if err != nil {
		return err
	}
	shown := space.Shown(m.Formula)
	configurations := func(yield func([]cnf.Lit, error) bool) {
		for i := range result.Len() {
			if !yield(result.Configuration(i, shown), nil) {
				return
			}
		}
	}
	if _, err := s.print(cmd, &source{formula: m.Formula, features: m.Features}, configurations, math.MaxUint64); err != nil {
		return err
	}
	output.SuiteSummary(cmd.ErrOrStderr(), result)
	return nil
}

// readUntil returns when ctx ends, even if the input is a pipe on which nothing comes.
func (s *suiteFlags) readUntil(ctx context.Context, cmd *cobra.Command, args []string) (namedModel, []cnf.Lit, error) {
	var m namedModel
	var choices []cnf.Lit
	finished, err := limits.Race(ctx, func() (err error) {
		m, choices, err = s.readProductLine(ctx, cmd, args, model.Read)
		return err
	})
	if !finished {
		return namedModel{}, nil, err
	}
	return m, choices, err
}

func (s *suiteFlags) options(cmd *cobra.Command, m namedModel, choices []cnf.Lit) (opts suite.Options, err error) {
	opts = suite.Options{Strength: s.strength, Assume: choices, Seed: s.seed, Patience: suite.DefaultPatience}
	if s.first {
		opts.Patience = 0
	} else if s.timeout > 0 {
		opts.Patience = math.MaxInt64
	}
	if began := time.Now(); s.stats {
		opts.Progress = func(size, lowerBound int) {
			fmt.Fprintf(cmd.ErrOrStderr(), "c o %.2f s: size %d, lower bound %d\n", time.Since(began).Seconds(), size, lowerBound)
		}
	}
	opts.Vars, err = s.covered(cmd, m)
	return opts, err
}

// covered returns the variables whose tuples the suite is to cover.
func (s *suiteFlags) covered(cmd *cobra.Command, m namedModel) (vars []int, err error) {
	if vars = space.Features(m.Formula); s.only != nil {
		if vars, err = names.ResolveVariables(m.Formula, m.name, "--only", s.only, warner(cmd)); err != nil {
			return nil, err
		}
	}
	if !s.leaves {
		return vars, nil
	}
	if m.Features == nil || len(m.Features.Features) == 0 {
		return nil, fmt.Errorf("%s: --leaves needs a tree of features, and this file has none; --only picks variables", m.name)
	}
	return m.Features.LeavesAmong(vars), nil
}
