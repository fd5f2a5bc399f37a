package main

import (
	"context"
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/textio"
	"github.com/geosat-solver/geosat/internal/cli/output"
)

type convertFlags struct {
	sourceFlags
	path string
}

func newConvert() *cobra.Command {
	var c convertFlags
	cmd := &cobra.Command{
		Use:   "convert [FILE] -o FILE.cnf",
		Short: "Write any formula, feature model or network as DIMACS for other counters",
		Long: `Write FILE as plain DIMACS CNF with the same count, in the dialect of the Model
Counting Competition. Names become comments, and assumptions and evidence become
clauses. XOR rows, terms and tables need auxiliary variables, which come last and
are defined by the others.

` + circuitHelp,
		Example: `  geosat convert garden.bif --assume Grass=wet -o garden.cnf
  geosat convert features.uvl -o features.cnf`,
		Args: cobra.MaximumNArgs(1),
		RunE: c.run,
	}
	c.task.register(cmd)
	c.circuit.register(cmd)
	c.engine.limitFlags.register(cmd)
	c.task.complex, c.engine.engine, c.engine.order = true, "auto", "auto"
	cmd.Flags().StringVarP(&c.path, "output", "o", "-", "write to `FILE`")
	return cmd
}

func (c *convertFlags) run(cmd *cobra.Command, args []string) error {
	if c.path == "" {
		return usageError{errors.New("name the formula's file with -o")}
	}
	return c.stream(cmd, args, false, false, func(ctx context.Context, s *source) error {
		f, err := s.plain()
		if err != nil {
			return err
		}
		s.startPrinting()
		return output.Write(c.path, cmd.OutOrStdout(), func(w io.Writer) error { return cnf.Write(textio.Until(ctx, w), f) })
	})
}
