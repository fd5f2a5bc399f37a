// Package tables turns the flags that describe tables into options for their
// readers, reads the tables that a query uses, and plans the query over them.
package tables

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/geosat-solver/geosat/join"
)

// Flags holds the table flags as they were typed.
type Flags struct {
	Files, Delimiters, Skips, Indexes, Nulls, Quotes []string
	// These list tables.
	Undirected, Header, NoHeader, Comments, NoComments, DecimalComma, Codes, NoCodes, KeepApostrophes []string
	Databases                                                                                         []string

	stored map[string]*join.Table // by Open
}

// Specs is what the flags say about each table, by its name.
type Specs map[string]*spec

// spec is what the flags say about one table.
type spec struct {
	path       string // "" for a table of a database
	options    join.TableOptions
	undirected bool
	indexes    []join.Index
	table      *join.Table
}

// Specs gathers the flags by table.
func (t *Flags) Specs() (Specs, error) {
	specs, piped := Specs{}, false
	for name, table := range t.stored {
		specs[name] = &spec{table: table}
	}
	for _, file := range t.Files {
		name, path, _ := strings.Cut(file, "=")
		switch {
		case name == "" || path == "":
			return nil, fmt.Errorf("--table %q: want NAME=FILE, where NAME is what the query calls the table", file)
		case t.stored[name] != nil:
			return nil, fmt.Errorf("table %s is in the database too; give this one another name", name)
		case specs[name] != nil:
			return nil, fmt.Errorf("table %s is given twice", name)
		case piped && path == "-":
			return nil, errors.New("only one table can come from standard input")
		}
		specs[name], piped = &spec{path: path}, piped || path == "-"
	}
	for _, flag := range []struct {
		name     string
		values   []string
		assigned bool // the values are [NAME=]VALUE, not NAME
		set      func(s *spec, value string) error
	}{
		{"undirected", t.Undirected, false, func(s *spec, _ string) error { s.undirected = true; return nil }},
		{"decimal-comma", t.DecimalComma, false, func(s *spec, _ string) error { s.options.DecimalComma = true; return nil }},
		{"header", t.Header, false, func(s *spec, _ string) error { return settle(&s.options.Header, join.Yes) }},
		{"no-header", t.NoHeader, false, func(s *spec, _ string) error { return settle(&s.options.Header, join.No) }},
		{"comments", t.Comments, false, func(s *spec, _ string) error { return settle(&s.options.Comments, join.Yes) }},
		{"no-comments", t.NoComments, false, func(s *spec, _ string) error { return settle(&s.options.Comments, join.No) }},
		{"codes", t.Codes, false, func(s *spec, _ string) error { return settle(&s.options.Codes, join.Yes) }},
		{"no-codes", t.NoCodes, false, func(s *spec, _ string) error { return settle(&s.options.Codes, join.No) }},
		{"keep-apostrophes", t.KeepApostrophes, false, func(s *spec, _ string) error { s.options.KeepApostrophes = true; return nil }},
		{"null", t.Nulls, true, func(s *spec, word string) error { s.options.Nulls = append(s.options.Nulls, word); return nil }},
		{"quotes", t.Quotes, true, (*spec).setQuotes},
		{"delimiter", t.Delimiters, true, (*spec).setDelimiter},
		{"skip", t.Skips, true, (*spec).setSkip},
		{"index", t.Indexes, true, (*spec).addIndex},
	} {
		for _, text := range flag.values {
			to, err := specs, error(nil)
			if flag.name != "index" && flag.name != "undirected" {
				to, err = specs.inText(text)
			}
			if err == nil {
				err = applyToTables(to, text, flag.assigned, flag.set)
			}
			if err != nil {
				return nil, fmt.Errorf("--%s %s: %w", flag.name, text, err)
			}
		}
	}
	return specs, nil
}

// applyToTables applies one flag to the table that it names or, for a bare value, to all.
func applyToTables(specs Specs, text string, assigned bool, set func(*spec, string) error) error {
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

func (s *spec) setDelimiter(text string) error {
	if named, ok := map[string]string{"tab": "\t", `\t`: "\t", "space": " ", "none": "\n"}[text]; ok {
		text = named
	}
	if len(text) != 1 || text == `"` {
		return errors.New("want one ASCII character other than a quote, or tab, space or none")
	}
	s.options.Delimiter = text[0]
	return nil
}

func (s *spec) setQuotes(text string) error {
	s.options.Quotes = map[string]join.Quoting{"csv": join.CSVQuotes, "backslash": join.BackslashQuotes, "none": join.NoQuotes}[text]
	if s.options.Quotes == join.GuessQuotes {
		return errors.New("want csv, backslash or none")
	}
	return nil
}

func (s *spec) setSkip(text string) (err error) {
	if s.options.Skip, err = strconv.Atoi(text); err != nil || s.options.Skip < 0 {
		return errors.New("want a number of lines")
	}
	return nil
}

func (s *spec) addIndex(text string) error {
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

func givenTables(specs Specs) string {
	if len(specs) == 0 {
		return ""
	}
	return "; the tables are " + strings.Join(slices.Sorted(maps.Keys(specs)), ", ")
}
