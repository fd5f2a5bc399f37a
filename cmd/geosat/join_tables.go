package main

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/geosat-solver/geosat/internal/base/memory"
	"github.com/geosat-solver/geosat/internal/cli/input"
	"github.com/geosat-solver/geosat/internal/cli/limits"
	"github.com/geosat-solver/geosat/internal/cli/tables"
	"github.com/geosat-solver/geosat/internal/join/tablefile"
	"github.com/geosat-solver/geosat/join"
)

// tableFlags name the tables of a query and say how to read them, for join, export and load.
type tableFlags struct{ tables.Flags }

func (t *tableFlags) register(cmd *cobra.Command) {
	t.registerText(cmd)
	flags := cmd.Flags()
	flags.StringArrayVar(&t.Databases, "db", nil, "take tables and indexes from a `FILE` that geosat load wrote")
	flags.StringArrayVar(&t.Indexes, "index", nil, "`[NAME=]KIND` takes gaps from a sorted or quadtree index; sorted:2,1 orders its columns; may be repeated")
}

// registerText adds the flags for tables in text files.
func (t *tableFlags) registerText(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringArrayVar(&t.Files, "table", nil, "read a table: `NAME=FILE`, with - for standard input")
	flags.StringSliceVar(&t.Undirected, "undirected", nil, "add each row of table `NAME` with its first two cells exchanged")
	flags.StringSliceVar(&t.Header, "header", nil, "the first row of table `NAME` names its columns (default: guess)")
	flags.StringSliceVar(&t.NoHeader, "no-header", nil, "table `NAME` has no header and no title")
	flags.StringSliceVar(&t.Comments, "comments", nil, "in table `NAME`, lines that begin with # are comments (default: guess)")
	flags.StringSliceVar(&t.NoComments, "no-comments", nil, "in table `NAME`, lines that begin with # are rows")
	flags.StringSliceVar(&t.DecimalComma, "decimal-comma", nil, "in table `NAME`, 1.234,5 is the number 1234.5")
	flags.StringSliceVar(&t.Codes, "codes", nil, "in table `NAME`, 007 is a code that does not equal 7 (default: guess)")
	flags.StringSliceVar(&t.NoCodes, "no-codes", nil, "in table `NAME`, 007 is the number 7")
	flags.StringSliceVar(&t.KeepApostrophes, "keep-apostrophes", nil, "in table `NAME`, the ' of a cell such as '=1+1 is part of it")
	flags.StringArrayVar(&t.Texts, "text", nil, "compare the cells of `NAME[=COLUMN,...]` as written, not as numbers or dates; may be repeated")
	flags.StringArrayVar(&t.Dates, "dates", nil, "`[NAME=]ORDER` reads 03/04/2021 as dmy or mdy, or 21-03-04 as ymd (default: the order that fits the column)")
	flags.StringArrayVar(&t.Nulls, "null", nil, "`[NAME=]WORD` is null, such as NULL or NA; may be repeated")
	flags.StringArrayVar(&t.Quotes, "quotes", nil, "`[NAME=]KIND` is csv, backslash (\\\" inside quotes) or none (default: guess)")
	flags.StringArrayVar(&t.Delimiters, "delimiter", nil, "`[NAME=]D` is one or more characters, tab, space (any run of blanks) or none (default: guess)")
	flags.StringArrayVar(&t.Skips, "skip", nil, "`[NAME=]N` drops the first N lines")
}

// oneQuery requires one argument, and says what to do with the usual extra ones.
func oneQuery(cmd *cobra.Command, args []string) error {
	if len(args) < 2 {
		return cobra.ExactArgs(1)(cmd, args)
	}
	name := "NAME"
	for _, arg := range args {
		if query, err := join.Parse(arg); err == nil && len(query.Tables()) == 1 {
			name = query.Tables()[0]
		}
	}
	for _, arg := range args {
		switch {
		case strings.ContainsAny(arg, "()<>!"):
		case strings.Index(arg, "=") > 0:
			return fmt.Errorf("give each table with a flag of its own: --table %s", arg)
		case arg == "-" || strings.ContainsAny(arg, "./"):
			return fmt.Errorf("give each table with a flag of its own: --table %s=%s", name, arg)
		}
	}
	return fmt.Errorf("want one query, not %d arguments: put it in quotes, and give each table with --table NAME=FILE", len(args))
}

// prepare parses a query, reads the tables that it uses, and plans it.
func (t *tableFlags) prepare(ctx context.Context, cmd *cobra.Command, text string, bytes memory.Size, options join.Options) (*join.Plan, error) {
	if err := t.Open(); err != nil {
		return nil, err
	}
	specs, err := t.Specs()
	if err != nil {
		return nil, usageError{err}
	}
	return specs.Prepare(ctx, text, options, tables.Reading{Memory: bytes, Messages: cmd.ErrOrStderr(), Explain: explainTableError})
}

// explainTableError makes a table that outgrows the memory a stop, not a failure.
func explainTableError(err error) error {
	if errors.Is(err, tablefile.ErrMemory) {
		return limits.Stop(fmt.Errorf("stopped: %w; raise --memory", err))
	}
	return err
}

// protectTables keeps outputs off the file of every --table, since those that
// the query leaves out are never opened.
func protectTables(cmd *cobra.Command) {
	tables, _ := cmd.Flags().GetStringArray("table") // Most commands have none.
	for _, table := range tables {
		_, path, _ := strings.Cut(table, "=")
		input.Protect(path)
	}
}
