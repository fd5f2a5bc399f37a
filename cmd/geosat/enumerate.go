package main

import (
	"cmp"
	"context"
	"iter"
	"math"
	"math/big"
	"os"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/cli/output"
)

type enumerateFlags struct {
	sourceFlags
	modelFlags
	limit uint64
	cubes bool
}

func newEnumerate() *cobra.Command {
	var e enumerateFlags
	cmd := &cobra.Command{
		Use:   "enumerate [FILE]",
		Short: "List the models of a formula or a circuit",
		Long: `List each model of a formula once, as a line "v 1 -2 3 0", projected if the
file says so. Nothing else goes to standard output, so no line means no model.
With --engine tetris a formula's models come in the variable order, false first.

` + circuitHelp,
		Example: `  geosat enumerate formula.cnf --limit 10
  geosat enumerate features.cnf --names --assume USB
  geosat enumerate formula.cnf --cubes --json`,
		Args: cobra.MaximumNArgs(1),
		RunE: e.run,
	}
	e.sourceFlags.register(cmd)
	e.modelFlags.register(cmd)
	cmd.Flags().Uint64Var(&e.limit, "limit", 0, "stop after `N` lines (default: list all)")
	cmd.Flags().BoolVar(&e.cubes, "cubes", false, "print disjoint partial assignments, whose missing variables are free")
	return cmd
}

func (e *enumerateFlags) run(cmd *cobra.Command, args []string) error {
	if !cmd.Flags().Changed("limit") {
		e.limit = math.MaxUint64
	}
	ignore(cmd, "listing draws no random numbers; \"geosat sample\" does", "seed")
	if !e.cubes {
		e.bytesPerShown = wordBytes
	}
	return e.stream(cmd, args, e.stats, true, func(ctx context.Context, s *source) error {
		printed, err := e.print(cmd, s, e.models(ctx, s), e.limit)
		if err == nil && printed == 0 && e.limit > 0 && s.network != nil {
			return dpll.ErrImpossible
		}
		return err
	})
}

func (e *enumerateFlags) models(ctx context.Context, s *source) iter.Seq2[[]cnf.Lit, error] {
	switch {
	case s.circuit != nil && e.cubes:
		return s.circuit.Cubes(ctx, s.opts.Assume...)
	case s.circuit != nil:
		return s.circuit.Models(ctx, s.opts.Assume...)
	case e.cubes:
		return dpll.Cubes(ctx, s.formula, s.opts)
	}
	return dpll.Models(ctx, s.formula, s.opts)
}

// modelFlags say how models are printed.
type modelFlags struct{ names, stats, json bool }

func (m *modelFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.BoolVar(&m.names, "names", false, "print feature names in place of numbers (default for a feature model or a network)")
	flags.BoolVar(&m.stats, "stats", false, "print what the engine did on standard error")
	flags.BoolVar(&m.json, "json", false, "print one JSON object a line")
}

// format spells the models of a source, by name if it is more than a formula.
func (m *modelFlags) format(cmd *cobra.Command, s *source) *output.ModelFormat {
	if m.names && len(s.formula.Names) == 0 {
		warn(cmd, "the file names no features, so numbers are printed")
	}
	unsaid := !cmd.Flags().Changed("names")
	if s.network != nil {
		return output.NewStateFormat(s.formula, s.network, m.names || unsaid, m.json)
	}
	return output.NewModelFormat(s.formula, m.names || s.features != nil && unsaid, m.json)
}

// print writes at most limit models, and returns how many.
func (m *modelFlags) print(cmd *cobra.Command, s *source, models iter.Seq2[[]cnf.Lit, error], limit uint64) (printed uint64, err error) {
	if limit == 0 {
		return 0, nil
	}
	format := m.format(cmd, s)
	if hasMultiplier(s.formula) {
		warn(cmd, "the file's multiplier (MUST MULTIPLY BY) is ignored: these are the models of the preprocessed formula, and count gives another number")
	}
	output.WidenPipe(os.Stdout)
	out := output.NewLineWriter(cmd.OutOrStdout())
	for model, err := range models {
		if printed == 0 {
			s.startPrinting()
		}
		if err == nil {
			err = out.WriteLine(format.Spell(model))
		}
		if printed++; err != nil || printed == limit {
			return printed, cmp.Or(err, out.Close())
		}
	}
	return printed, out.Close()
}

func hasMultiplier(f *cnf.Formula) bool {
	return f.Multiplier != nil && f.Multiplier.Cmp(big.NewRat(1, 1)) != 0
}
