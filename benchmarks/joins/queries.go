package main

import (
	"encoding/csv"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/geosat-solver/geosat/benchmarks/internal/timed"
)

// task is a row of the table of queries.
type task struct{ file, name, count, query string }

func (t task) graph() string { return strings.TrimSuffix(filepath.Base(t.file), ".txt") }

// flights stands for the OpenFlights tables in the place of a graph's file: routes as R and airports as P.
const flights = "flights"

func (t task) table() []string {
	if t.graph() == flights {
		dir := filepath.Join(filepath.Dir(t.file), "tables", "openflights")
		return []string{"--table", "R=" + filepath.Join(dir, "routes.dat"), "--table", "P=" + filepath.Join(dir, "airports.dat")}
	}
	return []string{"--table", "E=" + t.file, "--undirected", "E"}
}

// timeQueries runs each query from its text, on both engines and the peers.
func (c config) timeQueries(tasks []task) error {
	fmt.Println("| Graph | Query | `auto` | `sweep` | `tetris` | Base | DuckDB |\n|---|---|--:|--:|--:|--:|--:|")
	var toSweep, toBase timed.Ratios
	for _, t := range tasks {
		entrants := make([]entrant, 5)
		for i, engine := range []string{"auto", "sweep", "tetris"} {
			entrants[i] = c.join(c.geosat, t.query, append(t.table(), "--engine", engine)...)
		}
		if c.base != "" {
			entrants[3] = c.join(c.base, t.query, t.table()...)
		}
		// DuckDB lists the rows that it counts, so 10^12 of them are beyond any timeout.
		if c.duckdb != "" && len(t.count) <= 12 {
			sql, err := asSQL(t.query)
			if err != nil {
				return err
			}
			entrants[4] = c.duckDB(":memory:", t.file, sql)
		}
		times, _, err := c.compete(t.count, entrants)
		if err == nil && slices.Contains(times[:3], overrun) {
			err = errors.New("geosat overran the timeout")
		}
		if err != nil {
			return fmt.Errorf("%s of %s: %w", t.name, t.file, err)
		}
		fmt.Printf("| %s | %s | %s |\n", t.graph(), t.name, c.cells(times))
		toSweep, toBase = append(toSweep, times[2]/times[1]), append(toBase, times[0]/times[3])
	}
	fmt.Println("tetris over sweep:", toSweep)
	if c.base != "" {
		fmt.Println("auto over base:", toBase)
	}
	return nil
}

func readTasks(path, only string) ([]task, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return parseTasks(string(text), path, only)
}

// parseTasks reads a table of queries whose files lie beside a path.
func parseTasks(text, path, only string) ([]task, error) {
	wanted, err := regexp.Compile(only)
	if err != nil {
		return nil, err
	}
	r := csv.NewReader(strings.NewReader(text))
	r.Comma, r.LazyQuotes = '\t', true
	records, err := r.ReadAll()
	if err != nil || len(records) == 0 {
		return nil, errors.Join(fmt.Errorf("%s is not a table of queries", path), err)
	}
	var at [4]int
	for i, name := range []string{"file", "name", "count", "query"} {
		if at[i] = slices.Index(records[0], name); at[i] < 0 {
			return nil, fmt.Errorf("%s has no column %q", path, name)
		}
	}
	var tasks []task
	for _, row := range records[1:] {
		if wanted.MatchString(row[at[0]] + " " + row[at[1]]) {
			tasks = append(tasks, task{filepath.Join(filepath.Dir(path), row[at[0]]), row[at[1]], row[at[2]], row[at[3]]})
		}
	}
	return tasks, nil
}
