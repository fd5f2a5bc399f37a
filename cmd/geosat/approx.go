package main

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/base/memory"
	"github.com/geosat-solver/geosat/internal/cli/limits"
	"github.com/geosat-solver/geosat/internal/cli/output"
)

// approxFlags let a command give up exactness for a guarantee.
type approxFlags struct {
	on        bool
	tolerance dpll.Tolerance
}

// exactFlags ask for what only an exact count gives.
var exactFlags = []string{"queries", "proof", "certificate"}

func (a *approxFlags) register(cmd *cobra.Command, usage string) {
	flags := cmd.Flags()
	flags.BoolVar(&a.on, "approx", false, usage)
	flags.Float64Var(&a.tolerance.Epsilon, "epsilon", 0.8, "with --approx, be within a factor of 1 + `E`")
	flags.Float64Var(&a.tolerance.Delta, "delta", 0.2, "with --approx, miss that with probability at most `D`")
}

// exactFlag returns one of exactFlags that was given, or "".
func exactFlag(cmd *cobra.Command) string {
	for _, name := range exactFlags {
		if cmd.Flags().Changed(name) {
			return name
		}
	}
	return ""
}

func (a *approxFlags) validate(cmd *cobra.Command) error {
	if !a.on && (cmd.Flags().Changed("epsilon") || cmd.Flags().Changed("delta")) {
		return usageError{errors.New("--epsilon and --delta need --approx")}
	}
	if name := exactFlag(cmd); a.on && name != "" {
		return usageError{fmt.Errorf("--%s is for exact counts, and cannot go with --approx: an estimate has no proof and no circuit", name)}
	}
	if err := a.tolerance.Validate(); err != nil {
		return usageError{fmt.Errorf("--%w", err)}
	}
	return nil
}

// suggest returns err, after naming --approx if a limit or a signal ended the exact
// work on a formula, and the same command would take that flag.
func (a *approxFlags) suggest(cmd *cobra.Command, flags *sourceFlags, err error) error {
	_, unread := errors.AsType[memory.LimitError](err)
	if limits.Stopped(err) && !unread && !a.on && exactFlag(cmd) == "" && !flags.noEstimate.Load() && a.takesWeights(flags.searched.Load(), !flags.engine.compiles) {
		output.Note(cmd.ErrOrStderr(), "--approx gives an answer with a guarantee where an exact one is out of reach")
	}
	return err
}

// takesWeights asks the estimator about f's weights, with no clauses and no time
// to estimate. Only a count can take a DNF's terms as they are.
func (a *approxFlags) takesWeights(f *cnf.Formula, counting bool) bool {
	const quicklyAsked = 1 << 15
	switch {
	case f == nil || len(f.Weights) == 0:
		return true
	case len(f.Weights) > quicklyAsked:
		return false
	}
	alone := &cnf.Formula{Task: cnf.WMC, DNF: counting && f.DNF && f.XORs.Len() == 0, Weights: map[int]cnf.Weight{}}
	for _, w := range f.Weights {
		alone.Vars++
		alone.Weights[alone.Vars] = w
	}
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	_, err := dpll.Approximate(ctx, alone, a.tolerance, dpll.Options{Threads: 1, Memory: int64(memory.MiB)})
	return err == nil || errors.Is(err, context.Canceled)
}

// count estimates the source under the limits, and prints the answer or that it is unknown.
func (a *approxFlags) count(cmd *cobra.Command, args []string, flags *sourceFlags, asJSON, stats bool) error {
	// The work may outlive a stop, so it hands over what it has atomically.
	var outcome atomic.Pointer[output.Answer]
	outcome.Store(&output.Answer{Status: output.Unknown})
	meter := output.StartEngineProgress(true)
	err := flags.engine.run(cmd, func(ctx context.Context) error {
		src, err := flags.read(ctx, cmd, args, meter)
		if err != nil {
			return err
		}
		outcome.Store(&output.Answer{Status: output.Unknown, Type: src.formula.Task.String()})
		estimate, err := a.estimate(ctx, src)
		if err == nil {
			answer := output.NewEstimate(src.formula.Task, estimate, a.tolerance)
			outcome.Store(&answer)
		}
		return asLimit(err)
	})
	_, elapsed := meter.Stop()
	answer := *outcome.Load()
	if limits.Stopped(err) {
		answer = output.Answer{Status: output.Unknown, Type: answer.Type}
	} else if err != nil {
		return err
	}
	answer.Seconds = elapsed.Seconds()
	return errors.Join(err, answer.Print(cmd.OutOrStdout(), asJSON, stats))
}

func (a *approxFlags) estimate(ctx context.Context, src *source) (dpll.Estimate, error) {
	if src.circuit == nil {
		return dpll.Approximate(ctx, src.formula, a.tolerance, src.opts)
	}
	result, err := src.circuit.Count(ctx, src.opts.Assume...)
	return dpll.Estimate{Satisfiable: result.Satisfiable, Value: result.Value, Exact: true, Engine: noSearch}, err
}

// samples returns the stream of draws, which is empty if there is no model.
func (a *approxFlags) samples(ctx context.Context, src *source) (iter.Seq2[[]cnf.Lit, error], error) {
	if !a.on || src.circuit != nil {
		return src.exactSamples(ctx)
	}
	opts, err := src.compilerOptions()
	return dpll.ApproximateSamples(ctx, src.formula, a.tolerance, opts), err
}
