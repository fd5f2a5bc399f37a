package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/base/memory"
	"github.com/geosat-solver/geosat/internal/cli/input"
	"github.com/geosat-solver/geosat/internal/cli/names"
	"github.com/geosat-solver/geosat/internal/model"
	"github.com/geosat-solver/geosat/internal/tetris/varorder"
)

// taskFlags say what is to be counted in a formula.
type taskFlags struct {
	mode         string
	weights      weightsFlag
	show, assume []string
	evidence     string
	complex      bool // the command takes complex weights
}

func (t *taskFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&t.mode, "mode", "", "the task, overruling the file: mc, pmc, wmc or pwmc")
	flags.StringArrayVar(&t.show, "show", nil, "project on these variables or features, in place of the file's, such as 1-4,7 or USB,WIFI")
	flags.StringArrayVar(&t.assume, "assume", nil, "keep only models with these literals, features or states, such as 3,-7 or USB,-WIFI or Grass=wet")
	flags.StringVar(&t.evidence, "evidence", "", "for a network: observe the states in `FILE`, in UAI's format or as VARIABLE=STATE")
	completeWith(cmd, "mode", "mc", "pmc", "wmc", "pwmc")
	t.weights.register(cmd)
}

// weightsFlag is --weights.
type weightsFlag cnf.WeightDialect

var weightDialects = []string{cnf.AutoWeights: "auto", cnf.CachetWeights: "cachet", cnf.LiteralWeights: "literal"}

func (w *weightsFlag) register(cmd *cobra.Command) {
	cmd.Flags().Var(w, "weights", `how "w" lines are read: cachet (probabilities), literal (as d4; a missing weight is 1) or auto`)
	completeWith(cmd, "weights", weightDialects...)
}

func (w *weightsFlag) Type() string { return "dialect" }

func (w *weightsFlag) String() string { return weightDialects[*w] }

func (w *weightsFlag) Set(text string) error {
	i := slices.Index(weightDialects, strings.ToLower(text))
	if i < 0 {
		return errors.New("want cachet, literal or auto")
	}
	*w = weightsFlag(i)
	return nil
}

// readOptions checks the flags and translates them, for a file of the given name.
func (t *taskFlags) readOptions(cmd *cobra.Command, name string) (cnf.ReadOptions, error) {
	opts := cnf.ReadOptions{Name: name, Weights: cnf.WeightDialect(t.weights), Warn: warner(cmd), Note: noter(cmd), Complex: t.complex}
	if hasEmptyList(t.show) {
		return opts, usageError{errors.New("--show needs variables or features")}
	}
	if t.mode != "" {
		task, err := cnf.ParseTask(t.mode)
		if err != nil {
			return opts, usageError{fmt.Errorf("--mode: %w", err)}
		}
		if opts.Task = &task; t.show != nil && !task.Projected() {
			return opts, usageError{fmt.Errorf("--show needs a projected task, and --mode is %v", task)}
		}
	}
	if t.show != nil {
		opts.ShowFunc = func(f *cnf.Formula) ([]int, error) {
			return names.ResolveVariables(f, name, "--show", t.show, opts.Warn)
		}
	}
	return opts, nil
}

func hasEmptyList(lists []string) bool {
	return slices.ContainsFunc(lists, func(list string) bool { return strings.TrimSpace(list) == "" })
}

// open opens the file that the arguments name, if the flags are in order.
func (t *taskFlags) open(cmd *cobra.Command, args []string) (io.ReadCloser, cnf.ReadOptions, error) {
	if opts, err := t.readOptions(cmd, ""); err != nil {
		return nil, opts, err
	}
	if t.evidence == "" && cmd.Flags().Changed("evidence") || t.evidence == "-" && readsStandardInput(args) {
		return nil, cnf.ReadOptions{}, usageError{errors.New("--evidence needs a file of its own")}
	}
	if len(args) == 0 {
		if term.IsTerminal(int(os.Stdin.Fd())) {
			return nil, cnf.ReadOptions{}, usageError{errors.New("name a file, or pipe one in")}
		}
		args = []string{"-"}
	}
	in, name, err := input.Open(args[0])
	opts, _ := t.readOptions(cmd, name)
	return in, opts, err
}

// read returns the formula that the arguments name, and the assumptions about it.
func (t *taskFlags) read(ctx context.Context, cmd *cobra.Command, args []string) (*cnf.Formula, []cnf.Lit, error) {
	in, opts, err := t.open(cmd, args)
	if err != nil {
		return nil, nil, err
	}
	defer in.Close()
	m, err := model.Read(ctx, in, opts)
	if err != nil {
		return nil, nil, err
	}
	f, err := m.AsFormula(opts.Name)
	if err != nil {
		return nil, nil, err
	}
	assume, err := t.assumptions(ctx, f, m.Network, opts)
	return f, assume, err
}

// engineFlags say how to count.
type engineFlags struct {
	limitFlags
	engine, order string
	disable       []string
	seed          uint64
	check         bool
	compiles      bool // the command has no use for Tetris
}

func (e *engineFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&e.engine, "engine", "auto", "auto, tetris or components")
	flags.StringVar(&e.order, "order", "auto", "the variable order of tetris: auto, natural, or a `FILE` of variables")
	flags.StringSliceVar(&e.disable, "disable", nil, "switch off optimisations: "+strings.Join(dpll.Techniques(), ", "))
	flags.Uint64Var(&e.seed, "seed", 0, "seed for the cache's hash keys and for tie-breaks")
	flags.BoolVar(&e.check, "check", false, "make tetris verify each resolvent against its parents")
	e.limitFlags.register(cmd)
	e.registerThreads(cmd)
	completeWith(cmd, "engine", "auto", "tetris", "components")
	completeWith(cmd, "disable", dpll.Techniques()...)
}

// validate catches mistakes before any input is read.
func (e *engineFlags) validate(cmd *cobra.Command) error {
	if !slices.Contains([]dpll.Engine{dpll.Auto, dpll.Tetris, dpll.Components}, dpll.Engine(e.engine)) {
		return usageError{fmt.Errorf("--engine is %q; want auto, tetris or components", e.engine)}
	}
	for _, name := range e.disable {
		if !slices.Contains(dpll.Techniques(), name) {
			return usageError{fmt.Errorf("--disable has %q; want some of %s", name, strings.Join(dpll.Techniques(), ", "))}
		}
	}
	e.ignoreForEngine(cmd)
	return nil
}

// options returns the library's options for a formula that has been read.
func (e *engineFlags) options(ctx context.Context, f *cnf.Formula) (dpll.Options, error) {
	// Half of what is left goes to caches. The rest is for the engine's copies of
	// the formula and for garbage that is not yet collected.
	opts := dpll.Options{
		Engine: dpll.Engine(e.engine), NaturalOrder: e.order == "natural", Threads: e.threads, Seed: e.seed,
		Disable: e.disable, Check: e.check, Memory: int64(max((e.memory-memory.Used())/2, memory.MiB)),
	}
	if e.order == "auto" || opts.NaturalOrder {
		return opts, nil
	}
	in, name, err := input.Open(e.order)
	if err != nil {
		return opts, fmt.Errorf("--order is not auto, natural or a readable file: %w", err)
	}
	defer in.Close()
	opts.Order, err = varorder.Read(ctx, in, name, f.Vars)
	return opts, err
}

func completeWith(cmd *cobra.Command, flag string, choices ...string) {
	// Registering fails only for a flag that does not exist.
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
}
