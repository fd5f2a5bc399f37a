package main

import (
	"context"
	"io"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/atomicfile"
	"github.com/geosat-solver/geosat/internal/cli/input"
	"github.com/geosat-solver/geosat/internal/lab/peersolver"
	"github.com/geosat-solver/geosat/internal/model"
)

// newGophersat is the child process that compare starts, so that it can end a
// solver that has no way to be cancelled.
func newGophersat() *cobra.Command {
	return &cobra.Command{
		Use:    peersolver.Gophersat + " FORMULA [PROOF]",
		Short:  "For compare's own use: solve with a proof, or count without one",
		Hidden: true,
		Args:   cobra.RangeArgs(1, 2),
		RunE: func(cmd *cobra.Command, args []string) error {
			return new(limitFlags).run(cmd, func(ctx context.Context) error {
				in, name, err := input.Open(args[0])
				if err != nil {
					return err
				}
				defer in.Close()
				f, err := model.ReadFormula(ctx, in, cnf.ReadOptions{Name: name})
				if err != nil {
					return err
				}
				if len(args) == 1 {
					return peersolver.GophersatCount(f, cmd.OutOrStdout())
				}
				return atomicfile.Write(args[1], func(proof io.Writer) error { return peersolver.GophersatSolve(f, cmd.OutOrStdout(), proof) })
			})
		},
	}
}
