package main

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/cli/output"
)

type enumerateFlags struct {
	task                      taskFlags
	engine                    engineFlags
	limit                     uint64
	cubes, names, stats, json bool
}

func newEnumerate() *cobra.Command {
	var e enumerateFlags
	cmd := &cobra.Command{
		Use:   "enumerate [FILE]",
		Short: "List the models of a DIMACS file",
		Long: `List each model of a DIMACS file once, as a line "v 1 -2 3 0", projected if the
file says so. Nothing else goes to standard output, so no line means no model.
With --engine tetris the models come in the variable order, false first.`,
		Example: `  geosat enumerate formula.cnf --limit 10
  geosat enumerate features.cnf --names --assume USB
  geosat enumerate formula.cnf --cubes --json`,
		Args: cobra.MaximumNArgs(1),
		RunE: e.run,
	}
	e.task.register(cmd)
	e.engine.register(cmd)
	flags := cmd.Flags()
	flags.Uint64Var(&e.limit, "limit", 0, "stop after `N` lines (default: list all)")
	flags.BoolVar(&e.cubes, "cubes", false, "print disjoint partial assignments, whose missing variables are free")
	flags.BoolVar(&e.names, "names", false, "print feature names in place of numbers")
	flags.BoolVar(&e.stats, "stats", false, "print what the engine did on standard error")
	flags.BoolVar(&e.json, "json", false, "print one JSON object a line")
	return cmd
}

func (e *enumerateFlags) run(cmd *cobra.Command, args []string) error {
	if err := e.engine.validate(cmd); err != nil {
		return err
	}
	meter := output.StartEngineProgress(!term.IsTerminal(int(os.Stdout.Fd()))) // Models on the screen are progress enough.
	err := e.engine.run(cmd, func(ctx context.Context) error { return e.list(ctx, cmd, args, meter) })
	if last, elapsed := meter.Stop(); e.stats && last.Engine != "" {
		fmt.Fprintln(cmd.ErrOrStderr(), "c o engine", last.Engine)
		output.PrintStats(cmd.ErrOrStderr(), last.Engine, last.Stats, elapsed.Seconds(), true)
	}
	return err
}

func (e *enumerateFlags) list(ctx context.Context, cmd *cobra.Command, args []string, meter *output.EngineProgress) error {
	f, assume, err := e.task.read(ctx, cmd, args)
	if err != nil {
		return err
	}
	opts, err := e.engine.options(ctx, cmd, f)
	if err != nil || e.limit == 0 && cmd.Flags().Changed("limit") {
		return err
	}
	opts.Assume, opts.Progress = assume, meter.Update
	if e.names && len(f.Names) == 0 {
		warn(cmd, "the file names no features, so numbers are printed")
	}
	if f.Multiplier != nil && f.Multiplier.Cmp(big.NewRat(1, 1)) != 0 {
		warn(cmd, "the file's multiplier (MUST MULTIPLY BY) is ignored: these are the models of the preprocessed formula, and count gives another number")
	}
	list := dpll.Models
	if e.cubes {
		list = dpll.Cubes
	}
	format := output.NewModelFormat(f, e.names, e.json)
	output.WidenPipe(os.Stdout)
	out := output.NewLineWriter(cmd.OutOrStdout())
	printed := uint64(0)
	for model, err := range list(ctx, f, opts) {
		if err == nil {
			err = out.WriteLine(format.Spell(model))
		}
		if printed++; err != nil || printed == e.limit {
			return cmp.Or(err, out.Close())
		}
	}
	return out.Close()
}
