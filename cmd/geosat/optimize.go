package main

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"os"
	"slices"
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/cli/input"
	"github.com/geosat-solver/geosat/internal/cli/limits"
	"github.com/geosat-solver/geosat/internal/cli/output"
)

type optimizeFlags struct {
	sourceFlags
	modelFlags
	minimize, maximize string
	top                int
}

func newOptimize() *cobra.Command {
	var o optimizeFlags
	cmd := &cobra.Command{
		Use:   "optimize [FILE]",
		Short: "Find the heaviest or cheapest model, or the most probable explanation",
		Long: `Find the heaviest model of a weighted formula, which for a network is the most
probable explanation of the evidence. With COSTS, find the model whose selected
features cost the least or the most in all. COSTS is a numeric attribute of a
feature model, or a file with a name or literal and a number on each line.

Each model is printed as a line "o VALUE" and a line "v 1 -2 3 0". A run that
is stopped prints its best model, under "s SATISFIABLE" in place of
"s OPTIMUM FOUND".

` + circuitHelp,
		Example: `  geosat optimize garden.bif --assume Grass=wet --top 3
  geosat optimize camper.uvl --minimize Price
  geosat optimize features.cnf --maximize benefits.csv --timeout 10s`,
		Args: cobra.MaximumNArgs(1),
		RunE: o.run,
	}
	o.sourceFlags.register(cmd)
	o.engine.alwaysCompiles(cmd)
	o.numbers.register(cmd)
	o.bytesPerShown, o.tables = nodeBytes, true
	o.modelFlags.register(cmd)
	flags := cmd.Flags()
	flags.StringVar(&o.minimize, "minimize", "", "find the least sum of `COSTS`: an attribute, or a file of names and numbers")
	flags.StringVar(&o.maximize, "maximize", "", "find the greatest sum of `COSTS`")
	flags.IntVar(&o.top, "top", 1, "print the `K` best models, the best first")
	cmd.MarkFlagsMutuallyExclusive("minimize", "maximize")
	return cmd
}

func (o *optimizeFlags) run(cmd *cobra.Command, args []string) error {
	costs, flag := o.minimize, "minimize"
	if cmd.Flags().Changed("maximize") {
		costs, flag = o.maximize, "maximize"
	}
	switch {
	case o.top < 1:
		return usageError{errors.New("--top must be at least 1")}
	case costs == "" && cmd.Flags().Changed(flag):
		return usageError{fmt.Errorf("--%s needs an attribute or a file", flag)}
	case costs == "-" && readsStandardInput(args):
		return usageError{fmt.Errorf("the formula and --%s cannot both be standard input", flag)}
	}
	// The work may outlive a stop, so it hands over what it has atomically.
	var outcome atomic.Pointer[output.Best]
	outcome.Store(&output.Best{})
	err := o.stream(cmd, args, o.stats, false, func(ctx context.Context, s *source) (err error) {
		report := output.Best{Format: o.format(cmd, s), Weights: costs == "", Rounded: s.opts.Numbers == dpll.Float}
		goal := dpll.Goal{Top: o.top, Maximize: flag == "maximize", Improved: func(models []dpll.Ranked) {
			next := report
			next.Models = models
			outcome.Store(&next)
		}}
		if costs != "" {
			if goal.Costs, err = s.costs(ctx, cmd, costs); err != nil {
				return fmt.Errorf("--%s: %w", flag, err)
			}
		} else if !s.formula.Task.Weighted() {
			output.Note(cmd.ErrOrStderr(), "the file has no weights, so every model is as heavy as any other; --minimize and --maximize take costs")
		}
		models, err := s.optimize(ctx, goal)
		if err == nil || len(models) > 0 {
			goal.Improved(models)
		}
		return err
	})
	if err != nil && !limits.Stopped(err) {
		return err
	}
	return errors.Join(err, outcome.Load().Print(cmd.OutOrStdout(), err == nil, o.json))
}

// costs returns those of an attribute of the source's features, or else those in a file.
func (s *source) costs(ctx context.Context, cmd *cobra.Command, from string) (map[cnf.Lit]*big.Rat, error) {
	_, missing := os.Stat(from)
	if s.features != nil && from != "-" && (missing != nil || slices.Contains(s.features.Attributes(), from)) {
		if missing == nil {
			warn(cmd, fmt.Sprintf("%s is taken for the attribute; write ./%[1]s for the file", from))
		}
		byVariable, err := s.features.Costs(from)
		if err != nil && missing != nil {
			return nil, fmt.Errorf("%w; nor is there such a file", err)
		}
		costs := map[cnf.Lit]*big.Rat{}
		for v, cost := range byVariable {
			costs[cnf.Lit(v)] = cost
		}
		return costs, err
	}
	in, name, err := input.Open(from)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	return s.table().ReadCosts(ctx, in, name, warner(cmd))
}
