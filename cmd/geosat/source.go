package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"slices"
	"sync/atomic"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/base/memory"
	"github.com/geosat-solver/geosat/internal/cli/limits"
	"github.com/geosat-solver/geosat/internal/cli/output"
	"github.com/geosat-solver/geosat/internal/model"
	"github.com/geosat-solver/geosat/internal/productline/feature"
)

const circuitHelp = `FILE is DIMACS, a feature model, or a Bayesian or Markov network in BIF or UAI's
format, whose states are written VARIABLE=STATE.

FILE may also be a d-DNNF circuit in d4's or c2d's format, from "geosat compile"
or another compiler. It is checked for cuts, cycles and decomposability; that it
is deterministic is trusted. --formula gives it names and weights, and a warning
if the circuit is found not to be that formula's.`

// noSearch stands for the engine where a circuit's file gives the answer.
const noSearch dpll.Engine = "circuit"

// What a shown variable costs at least: as a word of a model, or as a node of a circuit.
const (
	wordBytes = 32
	nodeBytes = 128
)

// sourceFlags are those of a command that takes a formula or a circuit.
type sourceFlags struct {
	task    taskFlags
	engine  engineFlags
	circuit circuitFlags
	numbers numbersFlag
	// tables says that the command takes a network as it is, and needs no clauses of it.
	tables bool
	// bytesPerShown is the least that each shown variable costs the command, used or not.
	bytesPerShown memory.Size
	// What has been read so far, by work that may outlive a stop.
	searched   atomic.Pointer[cnf.Formula]
	noEstimate atomic.Bool // --approx would not help
}

// source is what such a command has read.
type source struct {
	name     string
	formula  *cnf.Formula   // for a circuit, its task, without clauses
	circuit  *dpll.Circuit  // nil for a formula
	network  *cnf.Network   // nil for a formula; otherwise that is its task or its clauses, as the command asks
	features *feature.Model // nil unless the formula was made of one
	opts     dpll.Options   // with the assumptions
	meter    *output.EngineProgress
}

func (s *sourceFlags) register(cmd *cobra.Command) {
	s.task.register(cmd)
	s.engine.register(cmd)
	s.circuit.register(cmd)
}

// read reads the formula or the circuit that the arguments name, as its content says.
func (s *sourceFlags) read(ctx context.Context, cmd *cobra.Command, args []string, meter *output.EngineProgress) (*source, error) {
	if err := s.circuit.validate(cmd, args); err != nil {
		return nil, err
	}
	in, opts, err := s.task.open(cmd, args)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	m, err := model.Read(ctx, in, opts)
	if err != nil {
		return nil, err
	}
	src := &source{name: opts.Name, network: m.Network, features: m.Features, meter: meter}
	switch {
	case m.Circuit != nil:
		s.noEstimate.Store(true)
		s.ignoreForCircuit(cmd)
		if err = model.ReserveForCircuit(s.circuit.vars); err == nil {
			src.circuit, src.formula, err = s.circuit.read(ctx, cmd, m.Circuit, &s.task, opts)
		}
	case s.circuit != circuitFlags{}:
		err = usageError{fmt.Errorf("--formula, --vars and --root describe a circuit, and %s is none", opts.Name)}
	case m.Network != nil && s.tables:
		ignore(cmd, "the tetris engine takes no tables; \"geosat convert\" writes them as clauses", "order", "check")
		src.formula = m.Network.Task()
	default:
		src.formula, err = m.AsFormula(opts.Name)
	}
	if err != nil {
		return nil, err
	}
	if err := s.reserve(src); err != nil {
		return nil, err
	}
	assume, err := s.task.assumptions(ctx, src.formula, src.network, opts)
	if err != nil {
		return nil, err
	}
	if src.opts, err = s.engine.options(ctx, src.formula); err != nil {
		return nil, err
	}
	if src.opts.Numbers = dpll.Numbers(s.numbers); src.network != nil && s.tables {
		src.opts.Numbers = cmp.Or(src.opts.Numbers, dpll.Float)
	}
	if src.opts.Assume, src.opts.Progress = assume, meter.Update; src.circuit == nil {
		s.searched.Store(src.formula)
		s.noEstimate.Store(src.network != nil || src.formula.Imaginary != nil)
		return src, nil
	}
	meter.Update(dpll.Progress{Engine: noSearch, Phase: "evaluating"})
	// An assumption about a variable that is about to be hidden cannot wait for the question.
	hidden := func(l cnf.Lit) bool {
		return src.formula.Task.Projected() && !slices.Contains(src.formula.Shown, l.Var())
	}
	if err := src.retask(ctx, slices.ContainsFunc(assume, hidden)); err != nil {
		return nil, asLimit(fmt.Errorf("%s: %w", opts.Name, err))
	}
	return src, nil
}

// reserve refuses at once a formula with more shown variables than the command can hold.
func (s *sourceFlags) reserve(src *source) error {
	shown := src.formula.Vars
	if src.formula.Task.Projected() {
		shown = len(src.formula.Shown)
	}
	return memory.Reserve(s.bytesPerShown * memory.Size(shown))
}

// retask gives the circuit the source's task, and if asked makes the assumptions part of it.
func (s *source) retask(ctx context.Context, assuming bool) (err error) {
	opts := s.opts
	if assuming {
		s.opts.Assume = nil
	} else {
		opts.Assume = nil
	}
	s.circuit, err = s.circuit.WithTask(ctx, s.formula, opts)
	return err
}

// compiled returns the source as a circuit.
func (s *source) compiled(ctx context.Context) (*dpll.Circuit, error) {
	if s.circuit != nil {
		return s.circuit, nil
	}
	opts, err := s.compilerOptions()
	if err != nil {
		return nil, err
	}
	circuit, err := dpll.Compile(ctx, s.formula, opts)
	s.meter.Set("evaluating", "")
	return circuit, err
}

// exactSamples returns the stream of draws, which is empty if there is no model.
func (s *source) exactSamples(ctx context.Context) (iter.Seq2[[]cnf.Lit, error], error) {
	if s.circuit != nil {
		return s.circuit.Samples(ctx, s.opts.Seed, s.opts.Assume...), nil
	}
	opts, err := s.compilerOptions()
	if s.network != nil {
		return dpll.SampleNetwork(ctx, s.network, opts), err
	}
	return dpll.Samples(ctx, s.formula, opts), err
}

// count returns the count under the source's assumptions and more.
func (s *source) count(ctx context.Context, assume ...cnf.Lit) (dpll.Result, error) {
	opts := s.opts
	switch opts.Assume = slices.Concat(opts.Assume, assume); {
	case s.circuit != nil:
		result, err := s.circuit.Count(ctx, opts.Assume...)
		return s.round(result), err
	case s.network != nil:
		return dpll.CountNetwork(ctx, s.network, opts)
	case s.formula.Imaginary != nil:
		return dpll.CountComplex(ctx, s.formula, opts)
	}
	return dpll.Count(ctx, s.formula, opts)
}

// round has an exact result printed as a float, if floats were asked for.
func (s *source) round(result dpll.Result) dpll.Result {
	result.Rounded = s.opts.Numbers == dpll.Float
	return result
}

// shares returns the count, and each shown variable's or state's share of it.
func (s *source) shares(ctx context.Context) (*output.Shares, dpll.Result, error) {
	var total dpll.Result
	var marginals []dpll.Marginal
	opts, err := s.compilerOptions()
	switch {
	case s.circuit != nil:
		total, marginals, err = s.circuit.MarginalsOf(ctx, opts.Only, opts.Assume...)
	case err != nil:
	case s.network != nil:
		total, posteriors, err := dpll.Posteriors(ctx, s.network, opts)
		if err != nil {
			return nil, total, err
		}
		return output.NewPosteriors(s.network, s.formula, total, posteriors, opts.Only != nil), total, nil
	default:
		total, marginals, err = dpll.Marginals(ctx, s.formula, opts)
	}
	return output.NewShares(s.formula, s.round(total), marginals, opts.Only != nil), total, err
}

// optimize returns the best models, or beside an error the best so far.
func (s *source) optimize(ctx context.Context, goal dpll.Goal) ([]dpll.Ranked, error) {
	if s.circuit != nil {
		return s.circuit.Optimize(ctx, goal, s.opts.Assume...)
	}
	opts, err := s.compilerOptions()
	if err != nil {
		return nil, err
	}
	if s.network != nil {
		return dpll.OptimizeNetwork(ctx, s.network, goal, opts)
	}
	return dpll.Optimize(ctx, s.formula, goal, opts)
}

// plain returns the source as clauses, with its assumptions.
func (s *source) plain() (*cnf.Formula, error) {
	if s.circuit != nil {
		return s.circuit.Plain(s.opts.Assume...)
	}
	return dpll.Plain(s.formula, s.opts.Assume...)
}

func (s *source) compilerOptions() (dpll.Options, error) {
	opts := s.opts
	if opts.Engine == dpll.Tetris {
		return opts, usageError{errors.New("only the components engine compiles")}
	}
	// What is left of the memory varies a little from run to run, and must not shape the circuit.
	const step = 64 << 20
	if opts.Memory > 4*step {
		opts.Memory -= opts.Memory % step
	}
	return opts, nil
}

// asLimit takes a circuit that outgrows --memory for a limit, not a failure.
func asLimit(err error) error {
	if errors.Is(err, dpll.ErrTooLarge) {
		return limits.Stop(fmt.Errorf("%w; raise --memory", err))
	}
	return err
}

// answer counts the source under the limits, and prints the count or that it is unknown.
func (s *sourceFlags) answer(cmd *cobra.Command, args []string, w io.Writer, asJSON, stats bool, count func(context.Context, *source) (dpll.Result, error)) error {
	// The work may outlive a stop, so it hands over what it has atomically.
	var outcome atomic.Pointer[output.Answer]
	outcome.Store(&output.Answer{Status: output.Unknown})
	meter := output.StartEngineProgress(true)
	err := s.engine.run(cmd, func(ctx context.Context) error {
		src, err := s.read(ctx, cmd, args, meter)
		if err != nil {
			return err
		}
		outcome.Store(&output.Answer{Status: output.Unknown, Type: src.formula.Task.String()})
		result, err := count(ctx, src)
		if err != nil {
			return asLimit(err)
		}
		meter.Update(dpll.Progress{Engine: cmp.Or(result.Engine, noSearch), Phase: "printing", Stats: result.Stats})
		a := output.NewResult(src.formula.Task, result)
		outcome.Store(&a)
		return nil
	})
	last, elapsed := meter.Stop()
	a := *outcome.Load()
	if limits.Stopped(err) {
		a = output.Answer{Status: output.Unknown, Type: a.Type}
	} else if err != nil {
		return err
	}
	a.Engine, a.Stats, a.Seconds = string(last.Engine), last.Stats, elapsed.Seconds()
	return errors.Join(err, a.Print(w, asJSON, stats))
}

// stream runs work that prints as it goes, under the limits. Statistics go to
// standard error; listing leaves out those that a listing does not have.
func (s *sourceFlags) stream(cmd *cobra.Command, args []string, stats, listing bool, work func(context.Context, *source) error) error {
	if err := s.engine.validate(cmd); err != nil {
		return err
	}
	meter := output.StartEngineProgress(true)
	err := s.engine.run(cmd, func(ctx context.Context) error {
		src, err := s.read(ctx, cmd, args, meter)
		if err != nil {
			return err
		}
		return asLimit(noteImpossible(cmd, work(ctx, src)))
	})
	if last, elapsed := meter.Stop(); stats && last.Engine != "" {
		fmt.Fprintln(cmd.ErrOrStderr(), "c o engine", last.Engine)
		output.PrintStats(cmd.ErrOrStderr(), last.Engine, last.Stats, elapsed.Seconds(), listing)
	}
	return err
}

// startPrinting wipes the progress line if it shares a screen with the results.
func (s *source) startPrinting() {
	if term.IsTerminal(int(os.Stdout.Fd())) {
		s.meter.Stop()
	}
}
