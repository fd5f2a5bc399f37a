package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/base/textio"
	"github.com/geosat-solver/geosat/internal/cli/limits"
	"github.com/geosat-solver/geosat/internal/cli/output"
)

type compileFlags struct {
	sourceFlags
	path, format string
	stats, json  bool
}

func newCompile() *cobra.Command {
	var c compileFlags
	cmd := &cobra.Command{
		Use:   "compile [FILE] -o FILE.nnf",
		Short: "Compile a DIMACS file to a d-DNNF circuit, to be asked many times",
		Long: `Compile a DIMACS file to a d-DNNF over its own variables, projected if the file
says so, and print its count. count, enumerate, marginals and sample read the
circuit and need no search. The formats hold no names or weights, so give those
commands --formula FILE. If FILE is a circuit, it is written anew in --format.`,
		Example: `  geosat compile features.cnf -o features.nnf
  geosat compile features.cnf --show USB,WIFI --format c2d -o radio.nnf`,
		Args: cobra.MaximumNArgs(1),
		RunE: c.run,
	}
	c.register(cmd)
	c.engine.alwaysCompiles(cmd)
	c.bytesPerShown = nodeBytes
	flags := cmd.Flags()
	flags.StringVarP(&c.path, "output", "o", "", "write the circuit to `FILE`; with -, the count goes to standard error")
	flags.StringVar(&c.format, "format", string(dpll.D4), "d4, or c2d, which is smooth and larger")
	flags.BoolVar(&c.stats, "stats", false, "print what the engine did")
	flags.BoolVar(&c.json, "json", false, "print one JSON object")
	completeWith(cmd, "format", string(dpll.D4), string(dpll.C2D))
	return cmd
}

func (c *compileFlags) run(cmd *cobra.Command, args []string) error {
	if err := c.engine.validate(cmd); err != nil {
		return err
	}
	format := dpll.CircuitFormat(c.format)
	if format != dpll.D4 && format != dpll.C2D {
		return usageError{fmt.Errorf("--format is %q; want d4 or c2d", c.format)}
	}
	report := cmd.OutOrStdout()
	switch c.path {
	case "":
		return usageError{errors.New("name the circuit's file with -o")}
	case "-":
		report = cmd.ErrOrStderr()
	}
	var countable atomic.Bool
	err := c.answer(cmd, args, report, c.json, c.stats, func(ctx context.Context, s *source) (result dpll.Result, err error) {
		if s.circuit != nil && len(s.opts.Assume) > 0 {
			if err := s.retask(ctx, true); err != nil {
				return result, err
			}
		}
		if s.formula.Task.Weighted() || hasMultiplier(s.formula) {
			warn(cmd, "a circuit holds no weights and no multiplier; read it with --formula to get this count")
		}
		s.opts.AnyShape, s.opts.Progress = true, func(p dpll.Progress) {
			countable.Store(p.Countable)
			s.meter.Update(p)
		}
		// The file is opened first, so that a bad path does not cost a compilation.
		err = output.Write(c.path, cmd.OutOrStdout(), func(w io.Writer) error {
			circuit, err := s.compiled(ctx)
			if err != nil {
				return err
			}
			if result, err = circuit.Count(ctx); err != nil {
				return err
			}
			s.meter.Set("writing", "")
			return circuit.Write(textio.Until(ctx, w), format)
		})
		return result, err
	})
	if limits.Stopped(err) && countable.Load() {
		output.Note(cmd.ErrOrStderr(), "only the circuit is out of reach: geosat count can finish this formula, and marginals and sample may, since they keep fewer variables")
	}
	return err
}
