package main

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"math/big"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// instance is a formula with what is known of its count.
type instance struct {
	set, name, path, task string
	count                 *big.Rat // nil if unknown
	log10                 float64  // a published estimate, or NaN
	even                  bool     // it is second, fourth and so on in its set, by name
	estimated             bool     // the estimators run on it
}

func (c *config) instances(scratch string) (all []instance, err error) {
	if c.corpus == "" {
		all, err = generate(scratch)
	} else {
		all, err = readTable(cmp.Or(c.table, filepath.Join(c.corpus, "expected.tsv")), c.corpus)
	}
	if err != nil {
		return nil, err
	}
	match, err := regexp.Compile(c.match)
	if err != nil {
		return nil, err
	}
	listed := func(sets, set string) bool { return slices.Contains(strings.Split(sets, ","), set) }
	for i := range all {
		in := &all[i]
		for _, other := range all {
			in.even = in.even != (other.set == in.set && other.name < in.name)
		}
		in.estimated = in.even && listed(c.approx, in.set) && !strings.Contains(in.task, "w")
	}
	all = slices.DeleteFunc(all, func(in instance) bool {
		return !match.MatchString(in.name) || c.sets != "" && !listed(c.sets, in.set) || c.half && !in.even
	})
	if len(all) == 0 {
		return nil, errors.New("no file matches")
	}
	return all, nil
}

// readTable reads tab-separated columns by their headers: file and count, and
// perhaps set, task and published_log10. "-" is unknown.
func readTable(path, corpus string) ([]instance, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	reader := csv.NewReader(f)
	reader.Comma, reader.LazyQuotes = '\t', true
	rows, err := reader.ReadAll()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if len(rows) == 0 || !slices.Contains(rows[0], "file") || !slices.Contains(rows[0], "count") {
		return nil, fmt.Errorf("%s:1: want a header with the columns file and count", path)
	}
	var all []instance
	for i, row := range rows[1:] {
		field := func(name string) string {
			if column := slices.Index(rows[0], name); column >= 0 && row[column] != "-" {
				return row[column]
			}
			return ""
		}
		in := instance{set: cmp.Or(field("set"), "corpus"), name: field("file"), task: cmp.Or(field("task"), "mc")}
		in.path = filepath.Join(corpus, in.name)
		if in.log10, err = strconv.ParseFloat(cmp.Or(field("published_log10"), "NaN"), 64); err != nil {
			return nil, fmt.Errorf("%s:%d: %w", path, i+2, err)
		}
		if text := field("count"); text != "" {
			if in.count, _ = new(big.Rat).SetString(text); in.count == nil {
				return nil, fmt.Errorf("%s:%d: the count %.40q is not a number", path, i+2, text)
			}
		}
		all = append(all, in)
	}
	return all, nil
}
