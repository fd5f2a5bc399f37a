package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/internal/cli/output"
)

type sampleFlags struct {
	sourceFlags
	modelFlags
	approx approxFlags
	n      uint64
}

func newSample() *cobra.Command {
	var s sampleFlags
	cmd := &cobra.Command{
		Use:   "sample [FILE]",
		Short: "Draw models at random, exactly uniformly or by weight",
		Long: `Draw models of a formula, projected if the file says so, and print each as a
line "v 1 -2 3 0". All are equally likely, or likely in proportion to their
weight. Draws are independent, so a model can come twice. One --seed gives the
same samples on any number of threads; give another for other samples.

` + circuitHelp,
		Example: `  geosat sample features.cnf -n 1000 --seed 7
  geosat sample features.nnf --formula features.cnf --names --assume USB`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return s.approx.suggest(cmd, &s.sourceFlags, s.run(cmd, args))
		},
	}
	s.sourceFlags.register(cmd)
	s.engine.alwaysCompiles(cmd)
	s.bytesPerShown = nodeBytes
	s.modelFlags.register(cmd)
	s.approx.register(cmd, "draw almost uniformly, with a guarantee, if no circuit is built at once")
	cmd.Flags().Uint64VarP(&s.n, "samples", "n", 1, "draw `N` models")
	cmd.Flags().Lookup("seed").Usage = "seed for the draws"
	return cmd
}

func (s *sampleFlags) run(cmd *cobra.Command, args []string) error {
	if err := s.approx.validate(cmd); err != nil {
		return err
	}
	s.tables = !s.approx.on
	return s.stream(cmd, args, s.stats, false, func(ctx context.Context, src *source) error {
		samples, err := s.approx.samples(ctx, src)
		if err != nil {
			return err
		}
		printed, err := s.print(cmd, src, samples, s.n)
		if err == nil && printed < s.n {
			output.Note(cmd.ErrOrStderr(), "there is no model to draw")
		}
		return err
	})
}
