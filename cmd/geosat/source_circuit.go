package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/model"
)

// circuitFlags supply what a circuit's file cannot hold.
type circuitFlags struct {
	formula string
	vars    int
	root    string
}

func (c *circuitFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&c.formula, "formula", "", "for a circuit: take variables, names, projection and weights from this `FILE`, and warn if its clauses do not fit")
	cmd.Flags().IntVar(&c.vars, "vars", 0, "for a circuit: there are `N` variables (default: up to the largest in the file)")
	cmd.Flags().StringVar(&c.root, "root", "", "for a circuit in d4's format: the root is the node with this `ID`")
}

func (c *circuitFlags) validate(cmd *cobra.Command, args []string) error {
	switch {
	case cmd.Flags().Changed("vars") && (c.vars < 1 || c.vars > cnf.MaxVars):
		return usageError{fmt.Errorf("--vars must be from 1 to %d", cnf.MaxVars)}
	case c.vars != 0 && c.formula != "":
		return usageError{errors.New("--formula states the variables, so leave out --vars")}
	case c.formula == "-" && readsStandardInput(args):
		return usageError{errors.New("the circuit and --formula cannot both be standard input")}
	}
	return nil
}

func readsStandardInput(args []string) bool { return len(args) == 0 || args[0] == "-" }

// read returns a circuit as its file has it, and the task that the flags set for it.
func (c *circuitFlags) read(ctx context.Context, cmd *cobra.Command, text io.Reader, t *taskFlags, opts cnf.ReadOptions) (*dpll.Circuit, *cnf.Formula, error) {
	var given *cnf.Formula
	how := dpll.CircuitOptions{Name: opts.Name, Vars: c.vars, Warn: opts.Warn}
	if c.root != "" {
		id, err := strconv.Atoi(c.root)
		if err != nil {
			return nil, nil, usageError{fmt.Errorf("--root is %q; want the number of a node", c.root)}
		}
		how.Root = &id
	}
	if c.formula != "" {
		in, opts, err := t.open(cmd, []string{c.formula})
		if err != nil {
			return nil, nil, fmt.Errorf("--formula: %w", err)
		}
		defer in.Close()
		opts.Complex = false
		if given, err = model.ReadFormula(ctx, in, opts); err != nil {
			return nil, nil, err
		}
		how.Formula = given
	}
	circuit, err := dpll.ReadCircuit(ctx, text, how)
	if err != nil {
		return nil, nil, err
	}
	own := circuit.Task()
	if mode := opts.Task; mode != nil && !mode.Projected() && own.Task.Projected() {
		return nil, nil, fmt.Errorf("%s: the circuit is projected and says nothing of its hidden variables, so it cannot answer --mode %v; compile the formula with that mode", opts.Name, mode)
	}
	if given == nil {
		return circuit, own, overrule(own, opts)
	}
	given.Clauses, given.XORs, given.DNF = cnf.Rows{}, cnf.Rows{}, false
	// A circuit that was compiled under --show keeps that projection.
	if own.Task.Projected() && !given.Task.Projected() {
		if given.Shown = own.Shown; given.Task.Weighted() {
			given.Task = cnf.PWMC
		} else {
			given.Task = cnf.PMC
		}
	}
	return circuit, given, nil
}

// overrule applies --show and --mode to a circuit's own task.
func overrule(task *cnf.Formula, opts cnf.ReadOptions) error {
	if opts.ShowFunc != nil {
		shown, err := opts.ShowFunc(task)
		if err != nil {
			return err
		}
		task.Task, task.Shown = cnf.PMC, slices.Compact(slices.Sorted(slices.Values(shown)))
	}
	switch mode := opts.Task; {
	case mode == nil:
	case mode.Weighted():
		return usageError{fmt.Errorf("--mode is %v, and a circuit has no weights; give them with --formula", mode)}
	case mode.Projected() && !task.Task.Projected():
		return usageError{fmt.Errorf("--mode is %v, and the circuit is not projected; give --show", mode)}
	case !mode.Projected():
		task.Task, task.Shown = cnf.MC, nil
	}
	return nil
}
