package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"math/big"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/geores"
	"github.com/geosat-solver/geosat/internal/cli/output"
	"github.com/geosat-solver/geosat/join"
)

// statsProbes bounds the search that --stats adds to a run of the sweep engine.
const statsProbes = 200_000

type joinCommand struct {
	limitFlags
	tables                tableFlags
	output                rowFlags
	variant               variantFlags
	engine                keyword
	count, explain, stats bool
}

// evaluator is a plan or its search.
type evaluator interface {
	Count(context.Context) (*big.Int, error)
	Rows(context.Context) iter.Seq2[[]string, error]
}

func newJoin() *cobra.Command {
	c := joinCommand{engine: keyword{"auto", []string{"auto", "sweep", "tetris"}}}
	cmd := &cobra.Command{
		Use:   "join QUERY --table NAME=FILE...",
		Short: "List or count the answers of a query over tables",
		Long: `Join prints the distinct answers of a query written as in Datalog:

  Q(a,c) :- R(a,b), S(b,c), !T(a,c), a < c, b != "x"

The head is optional. An atom has a term for each column, _ for one that does not
matter, or picks columns by name or position: R(source: a, 5: b). Text needs quotes,
as a bare word is a variable. "a is null" and "a is not null" test for empty cells.
A table is CSV, TSV, separated by | or ; or white space, or a Matrix Market file,
and may be compressed.`,
		Example: `  geosat join 'E(a,b), E(b,c), E(a,c), a<b, b<c' --table E=edges.txt --undirected E --count
  geosat join 'Q(a,c) :- R(from: a, to: b), R(from: b, to: c)' --table R=routes.csv`,
		Args: oneQuery,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := c.chooseEngine(cmd); err != nil {
				return err
			}
			return c.run(cmd, func(ctx context.Context) error { return c.join(ctx, cmd, args[0]) })
		},
	}
	flags := cmd.Flags()
	flags.BoolVar(&c.count, "count", false, "print only the number of answers")
	flags.BoolVar(&c.explain, "explain", false, "print the order, the widths and the AGM bound, and run nothing unless --count or --stats is given")
	flags.BoolVar(&c.stats, "stats", false, "report Tetris's resolutions, gap boxes loaded and certificate size on standard error")
	flags.Var(&c.engine, "engine", "auto is the quick sweep, unless --load, --balance or --index asks for Tetris")
	c.tables.register(cmd)
	c.output.register(cmd)
	c.variant.register(cmd, "reloaded")
	c.register(cmd)
	c.registerThreads(cmd)
	return cmd
}

func (c *joinCommand) chooseEngine(cmd *cobra.Command) error {
	for _, name := range []string{"load", "balance", "index"} {
		if !cmd.Flags().Changed(name) {
			continue
		}
		if c.engine.value == "sweep" {
			return usageError{fmt.Errorf("--%s needs the tetris engine", name)}
		}
		c.engine.value = "tetris"
	}
	return nil
}

func (c *joinCommand) join(ctx context.Context, cmd *cobra.Command, text string) error {
	plan, err := c.tables.prepare(ctx, cmd, text, c.memory, join.Options{Order: c.variant.order, Threads: c.threads, NoCache: c.variant.noCache})
	if err != nil {
		return err
	}
	if c.explain {
		if !c.count && !c.stats {
			return output.PrintExplanation(cmd.OutOrStdout(), plan.Explain())
		}
		if err := output.PrintExplanation(cmd.ErrOrStderr(), plan.Explain()); err != nil {
			return err
		}
	}
	if c.engine.value != "tetris" {
		if err := c.answer(ctx, cmd.OutOrStdout(), plan.Columns(), plan); err != nil || !c.stats {
			return err
		}
		return printBoundedStats(ctx, cmd.ErrOrStderr(), plan)
	}
	search, err := plan.NewSearch(ctx, join.Variant{Load: c.variant.load(), Balance: c.variant.balancing()})
	if err != nil {
		return err
	}
	if err := c.answer(ctx, cmd.OutOrStdout(), plan.Columns(), search); err != nil || !c.stats {
		return err
	}
	output.PrintSearchStats(cmd.ErrOrStderr(), search.Stats(), "")
	return nil
}

func (c *joinCommand) answer(ctx context.Context, w io.Writer, columns []string, e evaluator) error {
	if !c.count {
		return c.output.write(w, columns, e.Rows(ctx))
	}
	count, err := e.Count(ctx)
	if err == nil {
		_, err = fmt.Fprintln(w, count)
	}
	return err
}

// printBoundedStats runs Tetris-Reloaded for its counters, as the sweep makes no boxes.
func printBoundedStats(ctx context.Context, w io.Writer, plan *join.Plan) error {
	search, err := plan.NewSearch(ctx, join.Variant{Load: geores.Reloaded, MaxProbes: statsProbes})
	if err != nil {
		return err
	}
	switch _, err := search.Count(ctx); {
	case errors.Is(err, join.ErrProbeLimit):
		output.PrintSearchStats(w, search.Stats(), "at least ")
		fmt.Fprintf(w, "Tetris was stopped after %d probes; --engine tetris runs it to the end.\n", statsProbes)
	case err != nil:
		return err
	default:
		output.PrintSearchStats(w, search.Stats(), "")
	}
	return nil
}
