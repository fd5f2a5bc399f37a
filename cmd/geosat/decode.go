package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/internal/cli/input"
	"github.com/geosat-solver/geosat/join"
)

func newDecode() *cobra.Command {
	var (
		bounds  limitFlags
		output  rowFlags
		noCheck bool
	)
	cmd := &cobra.Command{
		Use:   "decode EXPORTED.cnf [MODELS]",
		Short: "Turn a solver's models of an exported query back into rows",
		Long: `Decode reads the comments that export left in a formula, and prints a row for each
model in a solver's output: lines such as "v 1 -2 3 0", from MODELS or from
standard input. It needs neither the query nor the tables. A model that the
formula rules out, such as one of another export, is an error.`,
		Example: "  geosat enumerate triangles.cnf | geosat decode triangles.cnf",
		Args:    cobra.RangeArgs(1, 2),
		RunE: func(cmd *cobra.Command, args []string) error {
			args = append(args, "-")
			if args[0] == "-" && args[1] == "-" {
				return usageError{errors.New("the formula and the models cannot both come from standard input")}
			}
			return bounds.run(cmd, func(ctx context.Context) error { return decodeModels(ctx, cmd, args[0], args[1], output, noCheck) })
		},
	}
	cmd.Flags().BoolVar(&noCheck, "no-check", false, "do not check the models against the clauses, which is slow for many projected models")
	output.register(cmd)
	bounds.register(cmd)
	return cmd
}

func decodeModels(ctx context.Context, cmd *cobra.Command, exportedPath, modelsPath string, output rowFlags, noCheck bool) error {
	exported, name, err := input.Open(exportedPath)
	if err != nil {
		return err
	}
	defer exported.Close()
	decoder, err := join.ReadDecoder(ctx, exported, name)
	if err != nil {
		return err
	}
	decoder.NoCheck = noCheck
	decoder.Warn = warner(cmd)
	models, name, err := input.Open(modelsPath)
	if err != nil {
		return err
	}
	defer models.Close()
	return output.Write(cmd.OutOrStdout(), decoder.Columns(), nil, decoder.Rows(ctx, models, name))
}
