package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/internal/base/textio"
	"github.com/geosat-solver/geosat/internal/cli/names"
	"github.com/geosat-solver/geosat/internal/cli/output"
)

type marginalsFlags struct {
	sourceFlags
	format      string
	picture     pictureFlags
	only        []string
	stats, json bool
}

func newMarginals() *cobra.Command {
	var m marginalsFlags
	cmd := &cobra.Command{
		Use:   "marginals [FILE]",
		Short: "Give each variable's share of the models, and the core and dead features",
		Long: `For each shown variable of a formula, print the exact count (or weight) of
the models in which it is true, and its probability. A core feature is in every
model and a dead one in none. --only picks rows of that answer, whereas --show
projects the models and so changes the numbers. For a network, print the posterior
probability of each state.

` + circuitHelp,
		Example: `  geosat marginals features.cnf --assume USB --svg shares.svg
  geosat marginals features.nnf --formula features.cnf --format csv`,
		Args: cobra.MaximumNArgs(1),
		RunE: m.run,
	}
	m.register(cmd)
	m.engine.alwaysCompiles(cmd)
	m.numbers.register(cmd)
	m.bytesPerShown, m.tables = nodeBytes, true
	flags := cmd.Flags()
	flags.StringArrayVar(&m.only, "only", nil, "print only the rows of these variables or features, such as 1-4,7 or USB,WIFI")
	flags.StringVar(&m.format, "format", "table", strings.Join(output.MarginalsFormats, ", "))
	m.picture.register(cmd, "also draw the shares")
	flags.BoolVar(&m.stats, "stats", false, "print what the engine did on standard error")
	flags.BoolVar(&m.json, "json", false, "the same as --format jsonl")
	completeWith(cmd, "format", output.MarginalsFormats...)
	return cmd
}

func (m *marginalsFlags) run(cmd *cobra.Command, args []string) error {
	switch {
	case !slices.Contains(output.MarginalsFormats, m.format):
		return usageError{fmt.Errorf("--format is %q; want one of %s", m.format, strings.Join(output.MarginalsFormats, ", "))}
	case m.json && m.format != "jsonl" && cmd.Flags().Changed("format"):
		return usageError{errors.New("--json contradicts --format " + m.format)}
	case m.picture.svg == "-" || m.picture.pdf == "-":
		return usageError{errors.New("--svg needs a file, and so does --pdf, since standard output has the numbers")}
	case hasEmptyList(m.only):
		return usageError{errors.New("--only needs variables or features")}
	case m.json:
		m.format = "jsonl"
	}
	if !m.picture.wanted() {
		ignore(cmd, "nothing is drawn without --svg or --pdf", "title")
	}
	return m.stream(cmd, args, m.stats, false, func(ctx context.Context, s *source) error {
		var err error
		if s.opts.Only, err = m.picked(cmd, s); err != nil {
			return err
		}
		if m.task.show != nil {
			output.Note(cmd.ErrOrStderr(), "--show changes the question: models that agree on the shown variables count as one; --only picks rows and leaves the numbers as they are")
		}
		shares, total, err := s.shares(ctx)
		if err != nil {
			return err
		}
		s.startPrinting()
		if total.Value.Sign() == 0 && m.format != "table" {
			output.Note(cmd.ErrOrStderr(), shares.Summary())
		}
		if m.picture.wanted() {
			// A chart that cannot be written does not cost the numbers.
			err = m.picture.save(func(w io.Writer) error { return shares.Draw(textio.Until(ctx, w)) })
		}
		return errors.Join(err, shares.Print(textio.Until(ctx, cmd.OutOrStdout()), m.format))
	})
}

// picked returns the variables of --only, or nil for all.
func (m *marginalsFlags) picked(cmd *cobra.Command, s *source) ([]int, error) {
	if m.only == nil {
		return nil, nil
	}
	if s.network != nil {
		only, err := s.table().States(m.only)
		if err != nil {
			return nil, fmt.Errorf("%s: --only: %w", s.name, err)
		}
		return only, nil
	}
	only, err := names.ResolveVariables(s.formula, s.name, "--only", m.only, warner(cmd))
	if err != nil {
		return nil, err
	}
	for _, v := range only {
		if _, shown := slices.BinarySearch(s.formula.Shown, v); !shown && s.formula.Task.Projected() {
			return nil, fmt.Errorf("%s: --only: variable %d is hidden, so it has no row; --show or --mode changes what is shown", s.name, v)
		}
	}
	return only, nil
}
