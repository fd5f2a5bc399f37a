package main

import (
	"context"
	"encoding/json"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/cli/names"
	"github.com/geosat-solver/geosat/internal/cli/output"
	"github.com/geosat-solver/geosat/internal/model"
	"github.com/geosat-solver/geosat/internal/productline/explain"
)

type explainFlags struct {
	taskFlags
	limitFlags
	json bool
}

func newExplain() *cobra.Command {
	var e explainFlags
	cmd := &cobra.Command{
		Use:   "explain [FILE]",
		Short: "Say why a choice is impossible, or find dead and core features",
		Long: `Say why a model is void or the choices of --assume are impossible. The answer is
a set of the file's constraints, with their lines, from which none can be left
out, and the fewest choices to take back. If the choices are possible, it lists
what follows from them.

Without --assume, list the features that are dead (in no configuration), core (in
all), falsely optional (wherever their parent is), and those that always go
together. To learn why a feature is dead, assume it.

FILE is a feature model, an OPB file or a DIMACS file.`,
		Example: `  geosat explain examples/camper.uvl
  geosat explain examples/camper.uvl --assume Shower,Compact
  geosat explain formula.cnf --assume 3,-7 --json`,
		Args: cobra.MaximumNArgs(1),
		RunE: e.run,
	}
	cmd.Flags().StringArrayVar(&e.assume, "assume", nil, "the choices: literals or features, such as 3,-7 or USB,-WIFI")
	cmd.Flags().BoolVar(&e.json, "json", false, "print one JSON object")
	e.limitFlags.register(cmd)
	return cmd
}

func (e *explainFlags) run(cmd *cobra.Command, args []string) error {
	var answer output.Explanation
	err := e.limitFlags.run(cmd, func(ctx context.Context) error {
		m, choices, err := e.readProductLine(ctx, cmd, args, model.ReadExplained)
		if err == nil {
			answer, err = explanationOf(ctx, m.Model, choices)
		}
		return err
	})
	switch {
	case err != nil:
		return err
	case e.json:
		encoder := json.NewEncoder(cmd.OutOrStdout())
		encoder.SetEscapeHTML(false)
		return encoder.Encode(answer)
	}
	return answer.WriteText(cmd.OutOrStdout())
}

func explanationOf(ctx context.Context, m model.Model, choices []cnf.Lit) (answer output.Explanation, err error) {
	explainer, err := explain.New(m.Formula, m.Features)
	if err != nil {
		return answer, err
	}
	report, err := explainer.Analyze(ctx, choices)
	if err != nil {
		return answer, err
	}
	if report != nil {
		return output.NewReport(names.New(m.Formula), report, choices), nil
	}
	conflict, err := explainer.Why(ctx, choices)
	if err != nil {
		return answer, err
	}
	return output.NewConflict(names.New(m.Formula), conflict), nil
}
