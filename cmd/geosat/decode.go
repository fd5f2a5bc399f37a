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
		bounds   limitFlags
		output   rowFlags
		settings join.Decoder
		repeats  = keyword{"auto", []string{"auto", "keep", "drop"}}
	)
	cmd := &cobra.Command{
		Use:   "decode EXPORTED.cnf [MODELS]",
		Short: "Turn a solver's models of an exported query back into rows",
		Long: `Decode reads the comments that export left in a formula, and prints a row for each
model in a solver's output: lines such as "v 1 -2 3 0", from MODELS or from
standard input. It needs neither the query nor the tables. A model that the
formula rules out, such as one of another export, is an error. A model that comes
twice, as samples can, gives its row twice.`,
		Example: "  geosat enumerate triangles.cnf | geosat decode triangles.cnf",
		Args:    cobra.RangeArgs(1, 2),
		RunE: func(cmd *cobra.Command, args []string) error {
			args = append(args, "-")
			if args[0] == "-" && args[1] == "-" {
				return usageError{errors.New("the formula and the models cannot both come from standard input")}
			}
			settings.Repeats = map[string]join.Repeats{"keep": join.KeepRepeats, "drop": join.DropRepeats}[repeats.value]
			return bounds.run(cmd, func(ctx context.Context) error { return decodeModels(ctx, cmd, args[0], args[1], output, settings) })
		},
	}
	cmd.Flags().BoolVar(&settings.NoCheck, "no-check", false, "do not check the models against the clauses, which is slow for many projected models")
	cmd.Flags().Var(&repeats, "repeats", "give a row for each model, or each row once; auto merges only models that set variables outside the head")
	output.register(cmd)
	bounds.register(cmd)
	return cmd
}

func decodeModels(ctx context.Context, cmd *cobra.Command, exportedPath, modelsPath string, output rowFlags, settings join.Decoder) error {
	exported, name, err := input.Open(exportedPath)
	if err != nil {
		return err
	}
	defer exported.Close()
	decoder, err := join.ReadDecoder(ctx, exported, name)
	if err != nil {
		return err
	}
	decoder.NoCheck, decoder.Repeats = settings.NoCheck, settings.Repeats
	decoder.Warn = warner(cmd)
	models, name, err := input.Open(modelsPath)
	if err != nil {
		return err
	}
	defer models.Close()
	return output.Write(cmd.OutOrStdout(), decoder.Columns(), nil, decoder.Rows(ctx, models, name))
}
