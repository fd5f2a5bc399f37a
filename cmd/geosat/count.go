package main

import (
	"context"
	"errors"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/base/atomicfile"
)

type countFlags struct {
	sourceFlags
	approx         approxFlags
	proof, queries string
	certificate    string
	stats, json    bool
}

func newCount() *cobra.Command {
	var c countFlags
	cmd := &cobra.Command{
		Use:   "count [FILE]",
		Short: "Count the models of a formula, or find the probability of evidence",
		Long: `Count the models of a formula exactly: plain, projected or weighted, as the file
says. For a network, find the probability of the evidence, in floats.
FILE may be compressed; without it, or with "-", standard input is
read. The answer is printed as in the Model Counting Competition.

` + circuitHelp,
		Example: `  geosat count formula.cnf
  geosat count features.cnf.xz --assume USB,-WIFI
  geosat count formula.cnf --show 1,2,3 --timeout 30s --json
  geosat count grid.uai --evidence grid.uai.evid
  geosat count weighted.cnf --numbers float
  geosat count hard.cnf --approx --epsilon 0.5 --delta 0.05
  geosat count features.cnf --queries configurations.txt
  geosat count formula.cnf --certificate formula.scpog
  geosat count unsat.cnf --engine tetris --proof unsat.lrat`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return c.approx.suggest(cmd, &c.sourceFlags, c.run(cmd, args))
		},
	}
	c.register(cmd)
	c.numbers.register(cmd)
	c.approx.register(cmd, "estimate the count, with a guarantee, unless the exact one comes first")
	cmd.Flags().StringVar(&c.queries, "queries", "", "count under each line of assumptions in `FILE` (- for standard input), and print one bare count a line")
	cmd.Flags().Bool("keep-going", false, "with --queries, answer a bad line with the word error and read on; the exit status is then 1")
	cmd.Flags().StringVar(&c.proof, "proof", "", "if there is no model, write the refutation by tetris to `FILE` as LRAT")
	cmd.Flags().StringVar(&c.certificate, "certificate", "", "write a proof of the count to `FILE`, as SCPOG, for \"geosat check\"")
	cmd.Flags().BoolVar(&c.stats, "stats", false, "print what the engine did")
	cmd.Flags().BoolVar(&c.json, "json", false, "print one JSON object")
	return cmd
}

func (c *countFlags) run(cmd *cobra.Command, args []string) error {
	if err := errors.Join(c.engine.validate(cmd), c.approx.validate(cmd)); err != nil {
		return err
	}
	if cmd.Flags().Changed("certificate") {
		return c.certify(cmd, args)
	}
	if c.approx.on {
		ignore(cmd, "an estimate is a fraction", "numbers")
		return c.approx.count(cmd, args, &c.sourceFlags, c.json, c.stats)
	}
	if c.proof != "" && (dpll.Engine(c.engine.engine) == dpll.Components || strings.Join(c.task.assume, "") != "") {
		return usageError{errors.New("--proof needs the tetris engine and no --assume")}
	}
	if c.tables, c.task.complex = c.proof == "", c.proof == ""; cmd.Flags().Changed("queries") {
		return c.answerQueries(cmd, args)
	}
	return c.answer(cmd, args, cmd.OutOrStdout(), c.json, c.stats, func(ctx context.Context, s *source) (dpll.Result, error) {
		switch {
		case c.proof == "":
			return s.count(ctx)
		case s.circuit != nil:
			return dpll.Result{}, usageError{errors.New("--proof needs a formula, not a circuit")}
		}
		return c.refute(ctx, cmd, s.formula, s.opts)
	})
}

// refute counts, and keeps the proof if there is one.
func (c *countFlags) refute(ctx context.Context, cmd *cobra.Command, f *cnf.Formula, opts dpll.Options) (result dpll.Result, err error) {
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
