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
	"unicode/utf8"

	"github.com/geosat-solver/geosat/join"
)

// Flags holds the table flags as they were typed.
type Flags struct {
	Files, Delimiters, Skips, Indexes, Nulls, Quotes, Texts, Dates []string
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
		{"dates", bareFirst(t.Dates), true, (*spec).setDates},
	} {
		for _, text := range flag.values {
			to, err := specs, error(nil)
			if flag.name != "index" && flag.name != "undirected" && flag.name != "dates" {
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
	for _, text := range t.Texts {
		if err := specs.addText(text); err != nil {
			return nil, fmt.Errorf("--text %s: %w", text, err)
		}
	}
	return specs, nil
}

// bareFirst orders values so that one for a table overrules one for all.
func bareFirst(values []string) []string {
	return slices.SortedStableFunc(slices.Values(values), func(a, b string) int { return strings.Count(a, "=") - strings.Count(b, "=") })
}

// addText applies NAME=COLUMN,… or, as the other flags that list tables take, NAME,….
func (specs Specs) addText(text string) error {
	names, list, some := strings.Cut(text, "=")
	columns := strings.Split(list, ",")
	if some && slices.Contains(columns, "") {
		return errors.New("want NAME, or NAME=COLUMN,… with each column's name or position")
	}
	for name := range strings.SplitSeq(names, ",") {
		if err := applyToTables(specs, name, false, func(s *spec, _ string) error {
			if types := &s.options.Types; some {
				types.TextColumns = append(types.TextColumns, columns...)
			} else {
				types.Text = true
			}
			return nil
		}); err != nil {
			return err
		}
	}
	return nil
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
	if named, ok := map[string]byte{"tab": '\t', "space": ' ', "none": '\n'}[text]; ok {
		s.options.Delimiter, s.options.Separator = named, ""
		return nil
	}
	if text == "\n" {
		return s.setDelimiter("none")
	}
	if text == "" || strings.ContainsAny(text, "\"\r\n") || !utf8.ValidString(text) {
		return errors.New("want one or more characters other than a quote, or tab, space or none")
	}
	s.options.Separator = strings.ReplaceAll(text, `\t`, "\t")
	return nil
}

func (s *spec) setDates(text string) error {
	s.options.Types.Dates = map[string]join.DateOrder{"dmy": join.DayMonthYear, "mdy": join.MonthDayYear, "ymd": join.YearMonthDay}[strings.ToLower(text)]
	if s.options.Types.Dates == join.GuessDates {
		return errors.New("want dmy, mdy or ymd")
	}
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
