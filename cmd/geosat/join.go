package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/geosat-solver/geosat/internal/cli/limits"
	"github.com/geosat-solver/geosat/internal/cli/output"
	"github.com/geosat-solver/geosat/internal/cli/tables"
	"github.com/geosat-solver/geosat/join"
)

type joinCommand struct {
	limitFlags
	tables  tableFlags
	rows    rowFlags
	variant variantFlags
	engine  keyword
	explain bool
	request tables.Request
}

func newJoin() *cobra.Command {
	c := joinCommand{engine: keyword{"auto", []string{"auto", "sweep", "tetris"}}}
	cmd := &cobra.Command{
		Use:   "join QUERY {--table NAME=FILE... | --db FILE}",
		Short: "List or count the answers of a query over tables",
		Long: `Join prints the distinct answers of a query written as in Datalog:

  Q(a,c) :- R(a,b), S(b,c), !T(a,c), a < c, b != "x"

The head is optional. An atom has a term for each column, _ for one that does not
matter, or picks columns by name or position: R(source: a, 5: b). Text needs quotes,
as a bare word is a variable. "a is null" and "a is not null" test for empty cells.
A table is CSV, TSV, separated by | or ; or white space, or a Matrix Market file,
and may be compressed. Numbers, dates and times compare by value, however spelled.`,
		Example: `  geosat join 'E(a,b), E(b,c), E(a,c), a<b, b<c' --table E=edges.txt --undirected E --count
  geosat join 'Q(a,c) :- R(from: a, to: b), R(from: b, to: c)' --table R=routes.csv`,
		Args: oneQuery,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := c.settle(cmd); err != nil {
				return err
			}
			// Rows on the screen are progress enough.
			meter := output.StartProgress(c.request.Count || c.request.Output != "-" || !term.IsTerminal(int(os.Stdout.Fd())))
			defer meter.Stop()
			stdout := &tables.Stdout{Writer: cmd.OutOrStdout()}
			err := c.run(cmd, func(ctx context.Context) error { return c.join(ctx, cmd, args[0], stdout, meter) })
			if c.request.JSON && c.request.Output == "-" && limits.Stopped(err) {
				return errors.Join(err, stdout.PrintUnknown(meter))
			}
			return err
		},
	}
	flags := cmd.Flags()
	flags.BoolVar(&c.request.Count, "count", false, "print only the number of distinct answers; unlike SQL's count(*), a repeated row counts once")
	flags.BoolVar(&c.request.JSON, "json", false, "print one JSON object, with the count and, unless --count is given, the rows")
	flags.Uint64Var(&c.request.Limit, "limit", 0, "stop after `N` rows (default: list all)")
	flags.StringVarP(&c.request.Output, "output", "o", "-", "write the answers to `FILE`")
	flags.StringVar(&c.request.Certificate, "certificate", "", "write the gaps that prove the answers to `FILE`, as a box file")
	flags.BoolVar(&c.explain, "explain", false, "print the plan, its reasons, the widths and the AGM bound; the query runs only if another flag needs it to")
	flags.BoolVar(&c.request.Stats, "stats", false, "report Tetris's resolutions and boxes, and the time of loading and of search, on standard error")
	flags.Var(&c.engine, "engine", "auto is Tetris where the certificate is small, and otherwise the sweep, a trie join")
	cmd.MarkFlagsMutuallyExclusive("count", "limit")
	c.tables.register(cmd)
	c.rows.register(cmd)
	cmd.MarkFlagsMutuallyExclusive("json", "format")
	c.variant.register(cmd, "reloaded")
	flags.Lookup("load").Usage = "run the reference Tetris, which starts with every box or fetches each when it is needed"
	c.register(cmd)
	c.registerThreads(cmd)
	return cmd
}

// settle checks the flags against each other, and completes the request.
func (c *joinCommand) settle(cmd *cobra.Command) error {
	changed := cmd.Flags().Changed
	for _, name := range []string{"load", "balance", "index"} {
		if !changed(name) {
			continue
		}
		if c.engine.value == "sweep" {
			return usageError{fmt.Errorf("--%s needs the tetris engine", name)}
		}
		c.engine.value = "tetris"
	}
	r := &c.request
	if changed("certificate") && (r.Certificate == "" || r.Certificate == "-" || r.Certificate == r.Output) {
		return usageError{errors.New("--certificate needs a file of its own")}
	}
	if changed("limit") && r.Limit == 0 {
		return usageError{errors.New("--limit must be at least 1")}
	}
	r.Variant = join.Variant{Fast: !changed("load") && !changed("balance"), Load: c.variant.load(), Balance: c.variant.balancing()}
	r.WholeStats, r.Rows = c.engine.value == "tetris", &c.rows
	return nil
}

func (c *joinCommand) join(ctx context.Context, cmd *cobra.Command, text string, stdout io.Writer, meter *output.Progress) error {
	engine := map[string]join.Engine{"sweep": join.SweepEngine, "tetris": join.TetrisEngine}[c.engine.value]
	options := join.Options{Engine: engine, Order: c.variant.order, Threads: c.threads, Memory: int64(c.memory) / 2, NoCache: c.variant.noCache}
	plan, err := c.tables.prepare(ctx, cmd, text, c.memory, options)
	if err != nil {
		return err
	}
	if r := c.request; c.explain {
		explain := func(w io.Writer) error { return output.PrintExplanation(w, plan.Explain()) }
		if !r.Count && !r.JSON && !r.Stats && r.Limit == 0 && r.Certificate == "" && r.Output == "-" {
			meter.Stop()
			return explain(stdout)
		}
		if err := explain(cmd.ErrOrStderr()); err != nil {
			return err
		}
	}
	return c.request.Answer(ctx, plan, stdout, cmd.ErrOrStderr(), meter)
}
