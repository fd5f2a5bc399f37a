package main

import (
	"context"
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/internal/cli/output"
	"github.com/geosat-solver/geosat/join"
)

type exportCommand struct {
	limitFlags
	tables                 tableFlags
	format, encoding, gaps keyword
	options                join.ExportOptions
	order                  []string
	output                 string
}

func newExport() *cobra.Command {
	c := exportCommand{format: keyword{"cnf", []string{"cnf", "dnf", "boxes"}}, encoding: keyword{"gaps", []string{"gaps", "tuples"}}}
	c.gaps = keyword{"all", []string{"all", "used"}}
	cmd := &cobra.Command{
		Use:   "export QUERY {--table NAME=FILE... | --db FILE}",
		Short: "Write a query over tables as DIMACS whose models are its answers",
		Long: `Export takes a query and tables as join does, and writes a formula that any model
counter reads. A head that leaves out a variable becomes a "c p show" line.
Comments in the file hold the tables' values, so that decode can turn models
back into rows. With --gaps used it runs the query, and writes only the gaps and
values that the run needed.`,
		Example: "  geosat export 'E(a,b), E(b,c), E(a,c), a<b, b<c' --table E=edges.txt --undirected E -o triangles.cnf",
		Args:    oneQuery,
		RunE: func(cmd *cobra.Command, args []string) error {
			switch dnf, tuples, used := c.format.value == "dnf", c.encoding.value == "tuples", c.gaps.value == "used"; {
			case used && tuples:
				return usageError{errors.New("--gaps used writes gaps, so it cannot go with --encoding tuples")}
			case c.format.value == "boxes" && (tuples || c.options.Merge):
				return usageError{errors.New("--format boxes writes the dyadic gaps, so it cannot go with --encoding tuples or --merge")}
			case dnf && tuples:
				return usageError{errors.New("--format dnf writes the gaps, so it cannot go with --encoding tuples")}
			case used && dnf:
				c.options.Encoding = join.UsedGapDNF
			case used:
				c.options.Encoding = join.UsedGapCNF
			case dnf:
				c.options.Encoding = join.GapDNF
			case tuples:
				c.options.Encoding = join.TupleCNF
			}
			return c.run(cmd, func(ctx context.Context) error { return c.export(ctx, cmd, args[0]) })
		},
	}
	flags := cmd.Flags()
	flags.Var(&c.format, "format", "clauses whose models are the answers, terms whose models are the gaps, or the gaps as a box file")
	flags.Var(&c.encoding, "encoding", "a clause for each gap box, or a gate for each row")
	flags.Var(&c.gaps, "gaps", "every gap of the indexes, or only those that Tetris uses to answer the query")
	flags.BoolVar(&c.options.Merge, "merge", false, "merge boxes that differ in one bit, past what is dyadic")
	flags.StringSliceVar(&c.order, "order", nil, "the order of the variables' bits, such as `b,a,c`")
	flags.StringVarP(&c.output, "output", "o", "-", "write to `FILE`")
	c.tables.register(cmd)
	c.register(cmd)
	c.registerThreads(cmd)
	return cmd
}

func (c *exportCommand) export(ctx context.Context, cmd *cobra.Command, text string) error {
	options, used := join.Options{Engine: join.SweepEngine, Order: c.order, Threads: c.threads, Memory: int64(c.memory) / 2}, c.gaps.value == "used"
	if used {
		options.Engine = join.TetrisEngine
	}
	plan, err := c.tables.prepare(ctx, cmd, text, c.memory, options)
	if err != nil {
		return err
	}
	return output.Write(c.output, cmd.OutOrStdout(), func(w io.Writer) error {
		switch {
		case c.format.value != "boxes":
			return plan.Export(ctx, w, c.options)
		case !used:
			return plan.ExportBoxes(ctx, w)
		}
		search, err := plan.NewSearch(ctx, join.Variant{Fast: true})
		if err != nil {
			return err
		}
		return search.WriteCertificate(ctx, w)
	})
}
