package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/geosat-solver/geosat/internal/cli/limits"
	"github.com/geosat-solver/geosat/internal/cli/output"
	"github.com/geosat-solver/geosat/internal/cli/tables"
	"github.com/geosat-solver/geosat/join"
)

type joinCommand struct {
	limitFlags
	tables    tableFlags
	rows      rowFlags
	variant   variantFlags
	engine    keyword
	numbers   keyword
	explain   bool
	uncertain []string // NAME=COLUMN
	options   join.Options
	request   tables.Request
}

func newJoin() *cobra.Command {
	c := joinCommand{engine: keyword{"auto", []string{"auto", "sweep", "tetris"}}, numbers: keyword{"exact", []string{"exact", "float"}}}
	cmd := &cobra.Command{
		Use:   "join QUERY {--table NAME=FILE... | --db FILE}",
		Short: "List, count, aggregate or sample the answers of a query over tables",
		Long: `Join prints the distinct answers of a query written as in Datalog:

  Q(a,c) :- R(a,b), S(b,c), !T(a,c), a < c, b != "x"

The head is optional. An atom has a term for each column, _ for one that does not
matter, or picks columns by name or position: R(source: a, 5: b). Text needs quotes,
as a bare word is a variable. "a is null" and "a is not null" test for empty cells.
A table is CSV, TSV, separated by | or ; or white space, or a Matrix Market file,
and may be compressed. Numbers, dates and times compare by value, however spelled.

A head may hold count(), sum(x), min(x), max(x) and avg(x), which are grouped by its
variables. They range over the distinct values of the body's variables, so give a
variable to a key if equal rows are each to count.`,
		Example: `  geosat join 'E(a,b), E(b,c), E(a,c), a<b, b<c' --table E=edges.txt --undirected E --count
  geosat join 'Q(a,c) :- R(from: a, to: b), R(from: b, to: c)' --table R=routes.csv
  geosat join 'Q(a, count()) :- E(a,b), E(b,c), E(a,c), b<c' --table E=edges.txt --undirected E
  geosat join 'Q(c) :- L("Oslo",b), L(b,c)' --table L=links.csv --probability L=works`,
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
	flags.BoolVar(&c.request.JSON, "json", false, "print one JSON object")
	flags.Uint64Var(&c.request.Limit, "limit", 0, "stop after `N` rows (default: list all)")
	flags.StringVarP(&c.request.Output, "output", "o", "-", "write to `FILE`")
	flags.StringVar(&c.request.Certificate, "certificate", "", "write the gaps that prove the answers to `FILE`, as a box file")
	flags.BoolVar(&c.explain, "explain", false, "print the plan, its reasons, the widths and the AGM bound; the query runs only if another flag needs it to")
	flags.BoolVar(&c.request.Stats, "stats", false, "report Tetris's resolutions and boxes, and the time of loading and of search, on standard error")
	flags.Var(&c.engine, "engine", "auto is the sweep, a trie join, unless a trial of Tetris finds a small certificate")
	flags.Uint64Var(&c.request.Samples, "sample", 0, "print `N` answers, each drawn uniformly, so one may come twice")
	flags.Uint64Var(&c.request.Seed, "seed", 0, "seed for the draws of --sample")
	flags.StringArrayVar(&c.uncertain, "probability", nil, "`NAME=COLUMN` has the probability that each row of that table is there; answers get theirs as a last column; may be repeated")
	flags.Var(&c.numbers, "numbers", "write probabilities, sums and averages exactly, or as floats")
	cmd.MarkFlagsMutuallyExclusive("count", "limit", "sample")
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
	if changed("sample") && r.Samples == 0 {
		return usageError{errors.New("--sample must be at least 1")}
	}
	for _, pair := range [][2]string{
		{"sample", "probability"}, {"sample", "load"}, {"sample", "balance"},
		{"probability", "certificate"}, {"probability", "load"}, {"probability", "balance"},
	} {
		if changed(pair[0]) && changed(pair[1]) {
			return usageError{fmt.Errorf("--%s cannot go with --%s", pair[0], pair[1])}
		}
	}
	if !changed("sample") {
		ignore(cmd, "only --sample draws random numbers", "seed")
	}
	r.Variant = join.Variant{Fast: !changed("load") && !changed("balance"), Load: c.variant.load(), Balance: c.variant.balancing()}
	r.WholeStats, r.Rows = c.engine.value == "tetris", &c.rows
	return c.settleOptions()
}

func (c *joinCommand) settleOptions() error {
	c.options = join.Options{
		Engine: map[string]join.Engine{"sweep": join.SweepEngine, "tetris": join.TetrisEngine}[c.engine.value],
		Order:  c.variant.order, NoCache: c.variant.noCache, Rounded: c.numbers.value == "float", Probabilities: map[string]string{},
	}
	for _, text := range c.uncertain {
		name, column, _ := strings.Cut(text, "=")
		if name == "" || column == "" {
			return usageError{fmt.Errorf("--probability %q: want NAME=COLUMN, with the column's name or position", text)}
		} else if c.options.Probabilities[name] != "" {
			return usageError{fmt.Errorf("--probability is given twice for table %s", name)}
		}
		c.options.Probabilities[name] = column
	}
	return nil
}

func (c *joinCommand) join(ctx context.Context, cmd *cobra.Command, text string, stdout io.Writer, meter *output.Progress) error {
	c.options.Threads, c.options.Memory = c.threads, int64(c.memory)/2
	plan, err := c.tables.prepare(ctx, cmd, text, c.memory, c.options)
	if err != nil {
		return err
	}
	if r := c.request; c.explain {
		explain := func(w io.Writer) error { return output.PrintExplanation(w, plan.Explain()) }
		if !r.Count && !r.JSON && !r.Stats && r.Limit == 0 && r.Samples == 0 && r.Certificate == "" && r.Output == "-" {
			meter.Stop()
			return explain(stdout)
		}
		if err := explain(cmd.ErrOrStderr()); err != nil {
			return err
		}
	}
	return c.request.Answer(ctx, plan, stdout, cmd.ErrOrStderr(), meter)
}
