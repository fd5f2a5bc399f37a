package main

import (
	"context"
	"errors"
	"io"
	"strings"
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/base/atomicfile"
	"github.com/geosat-solver/geosat/internal/cli/limits"
	"github.com/geosat-solver/geosat/internal/cli/output"
)

type countFlags struct {
	task        taskFlags
	engine      engineFlags
	proof       string
	stats, json bool
}

func newCount() *cobra.Command {
	var c countFlags
	cmd := &cobra.Command{
		Use:   "count [FILE]",
		Short: "Count the models of a DIMACS file exactly",
		Long: `Count the models of a DIMACS file exactly: plain, projected or weighted, as the
file says. FILE may be compressed; without it, or with "-", standard input is
read. The answer is printed as in the Model Counting Competition.`,
		Example: `  geosat count formula.cnf
  geosat count features.cnf.xz --assume USB,-WIFI
  geosat count formula.cnf --show 1,2,3 --timeout 30s --json
  geosat count unsat.cnf --engine tetris --proof unsat.lrat`,
		Args: cobra.MaximumNArgs(1),
		RunE: c.run,
	}
	c.task.register(cmd)
	c.engine.register(cmd)
	cmd.Flags().StringVar(&c.proof, "proof", "", "if there is no model, write the refutation by tetris to `FILE` as LRAT")
	cmd.Flags().BoolVar(&c.stats, "stats", false, "print what the engine did")
	cmd.Flags().BoolVar(&c.json, "json", false, "print one JSON object")
	return cmd
}

func (c *countFlags) run(cmd *cobra.Command, args []string) error {
	if err := c.engine.validate(cmd); err != nil {
		return err
	}
	if c.proof != "" && (dpll.Engine(c.engine.engine) == dpll.Components || strings.Join(c.task.assume, "") != "") {
		return usageError{errors.New("--proof needs the tetris engine and no --assume")}
	}
	// The work may outlive a stop, so it hands over what it has atomically.
	var outcome atomic.Pointer[output.Answer]
	outcome.Store(&output.Answer{Status: output.Unknown})
	meter := output.StartEngineProgress(true)
	err := c.engine.run(cmd, func(ctx context.Context) error {
		f, assume, err := c.task.read(ctx, cmd, args)
		if err != nil {
			return err
		}
		outcome.Store(&output.Answer{Status: output.Unknown, Type: f.Task.String()})
		opts, err := c.engine.options(ctx, cmd, f)
		if err != nil {
			return err
		}
		opts.Assume, opts.Progress = assume, meter.Update
		result, err := c.count(ctx, cmd, f, opts)
		if err != nil {
			return err
		}
		meter.Update(dpll.Progress{Engine: result.Engine, Phase: "printing", Stats: result.Stats})
		a := output.NewAnswer(f.Task, result.Satisfiable, result.Value)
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
	return errors.Join(err, a.Print(cmd.OutOrStdout(), c.json, c.stats))
}

// count counts, and keeps the proof if one is wanted and there is one.
func (c *countFlags) count(ctx context.Context, cmd *cobra.Command, f *cnf.Formula, opts dpll.Options) (result dpll.Result, err error) {
	if c.proof == "" {
		return dpll.Count(ctx, f, opts)
	}
	errSatisfiable := errors.New("the formula has a model, so there is no refutation to write")
	err = atomicfile.Write(c.proof, func(w io.Writer) error {
		opts.Proof = w
		if result, err = dpll.Count(ctx, f, opts); err == nil && result.Satisfiable {
			return errSatisfiable
		}
		return err
	})
	if errors.Is(err, errSatisfiable) {
		warn(cmd, errSatisfiable.Error())
		return result, nil
	}
	return result, err
}
