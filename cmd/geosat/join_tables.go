package main

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"github.com/geosat-solver/geosat/internal/base/memory"
	"github.com/geosat-solver/geosat/internal/join/tablefile"
	"github.com/geosat-solver/geosat/join"
)

// tableFlags name the tables of a query and say how to read them, for join and export.
type tableFlags struct {
	files, delimiters, skips, indexes, nulls, quotes []string
	// These list tables.
	undirected, header, noHeader, comments, noComments, decimalComma, codes, noCodes, keepApostrophes []string
}

// tableSpec is what the flags say about one table.
type tableSpec struct {
	path       string
	options    join.TableOptions
	undirected bool
	indexes    []join.Index
	table      *join.Table
}

func (t *tableFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringArrayVar(&t.files, "table", nil, "read a table: `NAME=FILE`, with - for standard input")
	flags.StringSliceVar(&t.undirected, "undirected", nil, "add each row of table `NAME` with its first two cells exchanged")
	flags.StringSliceVar(&t.header, "header", nil, "the first row of table `NAME` names its columns (default: guess)")
	flags.StringSliceVar(&t.noHeader, "no-header", nil, "table `NAME` has no header and no title")
	flags.StringSliceVar(&t.comments, "comments", nil, "in table `NAME`, lines that begin with # are comments (default: guess)")
	flags.StringSliceVar(&t.noComments, "no-comments", nil, "in table `NAME`, lines that begin with # are rows")
	flags.StringSliceVar(&t.decimalComma, "decimal-comma", nil, "in table `NAME`, 1.234,5 is the number 1234.5")
	flags.StringSliceVar(&t.codes, "codes", nil, "in table `NAME`, 007 is a code that does not equal 7 (default: guess)")
	flags.StringSliceVar(&t.noCodes, "no-codes", nil, "in table `NAME`, 007 is the number 7")
	flags.StringSliceVar(&t.keepApostrophes, "keep-apostrophes", nil, "in table `NAME`, the ' of a cell such as '=1+1 is part of it")
	flags.StringArrayVar(&t.nulls, "null", nil, "`[NAME=]WORD` is null, such as NULL or NA; may be repeated")
	flags.StringArrayVar(&t.quotes, "quotes", nil, "`[NAME=]KIND` is csv, backslash (\\\" inside quotes) or none (default: guess)")
	flags.StringArrayVar(&t.delimiters, "delimiter", nil, "`[NAME=]D` is a character, tab, space (any run of blanks) or none (default: guess)")
	flags.StringArrayVar(&t.skips, "skip", nil, "`[NAME=]N` drops the first N lines")
	flags.StringArrayVar(&t.indexes, "index", nil, "`[NAME=]KIND` takes gaps from a sorted or quadtree index; sorted:2,1 orders its columns; may be repeated")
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
	specs, err := t.specs()
	if err != nil {
		return nil, usageError{err}
	}
	query, err := join.Parse(text)
	if err != nil {
		return nil, err
	}
	for _, name := range query.Tables() {
		if specs[name] == nil {
			return nil, fmt.Errorf("unknown table %s: give it with --table %[1]s=FILE%s", name, givenTables(specs))
		}
	}
	failures := make([]error, len(query.Tables()))
	var readers errgroup.Group
	readers.SetLimit(max(options.Threads, 1))
	for i, name := range query.Tables() {
		specs[name].options.ColumnNames, specs[name].options.Memory = query.ColumnNames(name), int64(bytes)
		readers.Go(func() error {
			failures[i] = specs[name].read(ctx, cmd)
			return failures[i]
		})
	}
	if readers.Wait() != nil {
		return nil, errors.Join(failures...) // In the query's order, not in that of the threads.
	}
	tables := map[string]*join.Table{}
	options.Indexes = map[string][]join.Index{}
	for _, name := range query.Tables() {
		tables[name], options.Indexes[name] = specs[name].table, specs[name].indexes
		for _, guess := range tables[name].Guesses() {
			fmt.Fprintln(cmd.ErrOrStderr(), "geosat: note:", guess)
		}
	}
	plan, err := join.Prepare(ctx, query, tables, options)
	if err != nil {
		return nil, err
	}
	for _, message := range plan.Warnings() {
		warn(cmd, message)
	}
	return plan, nil
}

func (s *tableSpec) read(ctx context.Context, cmd *cobra.Command) error {
	in, name, err := openInput(cmd, s.path)
	if err != nil {
		return err
	}
	defer in.Close()
	s.options.Name = name
	if s.table, err = join.ReadTable(ctx, in, s.options); err == nil && s.undirected {
		s.table, err = s.table.Undirected()
	}
	if errors.Is(err, tablefile.ErrMemory) {
		return stopError{fmt.Errorf("stopped: %w; raise --memory", err)}
	}
	return err
}

func givenTables(specs map[string]*tableSpec) string {
	if len(specs) == 0 {
		return ""
	}
	return "; the tables are " + strings.Join(slices.Sorted(maps.Keys(specs)), ", ")
}

// specs gathers the flags by table.
func (t *tableFlags) specs() (map[string]*tableSpec, error) {
	specs, piped := map[string]*tableSpec{}, false
	for _, file := range t.files {
		name, path, _ := strings.Cut(file, "=")
		switch {
		case name == "" || path == "":
			return nil, fmt.Errorf("--table %q: want NAME=FILE, where NAME is what the query calls the table", file)
		case specs[name] != nil:
			return nil, fmt.Errorf("table %s is given twice", name)
		case piped && path == "-":
			return nil, errors.New("only one table can come from standard input")
		}
		specs[name], piped = &tableSpec{path: path}, piped || path == "-"
	}
	for _, flag := range []struct {
		name     string
		values   []string
		assigned bool // the values are [NAME=]VALUE, not NAME
		set      func(s *tableSpec, value string) error
	}{
		{"undirected", t.undirected, false, func(s *tableSpec, _ string) error { s.undirected = true; return nil }},
		{"decimal-comma", t.decimalComma, false, func(s *tableSpec, _ string) error { s.options.DecimalComma = true; return nil }},
		{"header", t.header, false, func(s *tableSpec, _ string) error { return settle(&s.options.Header, join.Yes) }},
		{"no-header", t.noHeader, false, func(s *tableSpec, _ string) error { return settle(&s.options.Header, join.No) }},
		{"comments", t.comments, false, func(s *tableSpec, _ string) error { return settle(&s.options.Comments, join.Yes) }},
		{"no-comments", t.noComments, false, func(s *tableSpec, _ string) error { return settle(&s.options.Comments, join.No) }},
		{"codes", t.codes, false, func(s *tableSpec, _ string) error { return settle(&s.options.Codes, join.Yes) }},
		{"no-codes", t.noCodes, false, func(s *tableSpec, _ string) error { return settle(&s.options.Codes, join.No) }},
		{"keep-apostrophes", t.keepApostrophes, false, func(s *tableSpec, _ string) error { s.options.KeepApostrophes = true; return nil }},
		{"null", t.nulls, true, func(s *tableSpec, word string) error { s.options.Nulls = append(s.options.Nulls, word); return nil }},
		{"quotes", t.quotes, true, (*tableSpec).setQuotes},
		{"delimiter", t.delimiters, true, (*tableSpec).setDelimiter},
		{"skip", t.skips, true, (*tableSpec).setSkip},
		{"index", t.indexes, true, (*tableSpec).addIndex},
	} {
		for _, text := range flag.values {
			if err := applyToTables(specs, text, flag.assigned, flag.set); err != nil {
				return nil, fmt.Errorf("--%s %s: %w", flag.name, text, err)
			}
		}
	}
	return specs, nil
}

// applyToTables applies one flag to the table that it names or, for a bare value, to all.
func applyToTables(specs map[string]*tableSpec, text string, assigned bool, set func(*tableSpec, string) error) error {
	name, value, named := strings.Cut(text, "=")
	if assigned && (!named || name == "") {
		for _, s := range specs {
			if err := set(s, text); err != nil {
				return err
			}
		}
		return nil
	}
	if !assigned {
		name = text
	}
	if specs[name] == nil {
		return fmt.Errorf("there is no table %s%s", name, givenTables(specs))
	}
	return set(specs[name], value)
}

func settle(choice *join.Choice, to join.Choice) error {
	if *choice != join.Guess && *choice != to {
		return errors.New("the opposite is given too")
	}
	*choice = to
	return nil
}

func (s *tableSpec) setDelimiter(text string) error {
	if named, ok := map[string]string{"tab": "\t", `\t`: "\t", "space": " ", "none": "\n"}[text]; ok {
		text = named
	}
	if len(text) != 1 || text == `"` {
		return errors.New("want one ASCII character other than a quote, or tab, space or none")
	}
	s.options.Delimiter = text[0]
	return nil
}

func (s *tableSpec) setQuotes(text string) error {
	s.options.Quotes = map[string]join.Quoting{"csv": join.CSVQuotes, "backslash": join.BackslashQuotes, "none": join.NoQuotes}[text]
	if s.options.Quotes == join.GuessQuotes {
		return errors.New("want csv, backslash or none")
	}
	return nil
}

func (s *tableSpec) setSkip(text string) (err error) {
	if s.options.Skip, err = strconv.Atoi(text); err != nil || s.options.Skip < 0 {
		return errors.New("want a number of lines")
	}
	return nil
}

func (s *tableSpec) addIndex(text string) error {
	kind, columns, ordered := strings.Cut(text, ":")
	if kind != "sorted" && kind != "quadtree" {
		return errors.New("want sorted or quadtree, then perhaps columns as in sorted:2,1")
	}
	index := join.Index{Quadtree: kind == "quadtree"}
	for column := range strings.SplitSeq(columns, ",") {
		if !ordered {
			break
		}
		position, err := strconv.Atoi(column)
		if err != nil || position < 1 {
			return fmt.Errorf("%q is not the position of a column, from 1", column)
		}
		index.Columns = append(index.Columns, position)
	}
	s.indexes = append(s.indexes, index)
	return nil
}
