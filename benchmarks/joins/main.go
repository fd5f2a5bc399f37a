// Command joins times geosat join on a table of graph queries, checks each count,
// and does the same for DuckDB if told where it is. It then measures how memory
// grows with the rows. docs/joins.md says how to run it.
package main

import (
	"context"
	"encoding/csv"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

type config struct {
	geosat, duckdb string
	threads, runs  int
	timeout        time.Duration
}

// task is a row of the table of queries.
type task struct{ file, name, count, query string }

// engine counts a task's answers and says how long that took.
type engine func(context.Context, task) (count string, took time.Duration, err error)

func main() {
	var c config
	flag.StringVar(&c.geosat, "geosat", "geosat", "the program to time")
	flag.StringVar(&c.duckdb, "duckdb", "", "a `directory` in which npm has installed @duckdb/node-api (default: no peer)")
	flag.IntVar(&c.threads, "threads", 2, "threads for each engine")
	flag.IntVar(&c.runs, "runs", 3, "runs of each query that takes under a second; the median is shown")
	flag.DurationVar(&c.timeout, "timeout", 40*time.Second, "limit on one run")
	queries := flag.String("queries", "", "a TSV `file` with the columns file, name, count and query; each query reads the undirected table E")
	only := flag.String("only", "", "run the queries whose file or name matches this `regexp`")
	rows := flag.Int("memory", 0, "measure peak memory on random graphs of this many `rows` and ten times as many")
	flag.Parse()

	var err error
	if *queries == "" && *rows <= 0 || c.runs < 1 {
		err = errors.New("give -queries or -memory, and at least one run")
	}
	if err == nil && *queries != "" {
		err = c.timeQueries(*queries, *only)
	}
	if err == nil && *rows > 0 {
		err = c.measureMemory(*rows)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "joins:", err)
		os.Exit(1)
	}
}

func (c config) timeQueries(path, only string) error {
	tasks, err := readTasks(path, only)
	if err != nil {
		return err
	}
	fmt.Println("| Graph | Query | geosat, s | DuckDB, s | Ratio |\n|---|---|--:|--:|--:|")
	for _, t := range tasks {
		ours, err := c.median(t, c.runGeosat)
		if err != nil {
			return fmt.Errorf("geosat on %s of %s: %w", t.name, t.file, err)
		}
		peer, ratio := "not run", ""
		// DuckDB lists the rows that it counts, so 10^12 of them are beyond any timeout.
		if c.duckdb != "" && len(t.count) <= 12 {
			switch theirs, err := c.median(t, c.runDuckDB); {
			case errors.Is(err, context.DeadlineExceeded):
				peer, ratio = fmt.Sprintf("over %g", c.timeout.Seconds()), fmt.Sprintf("over %.0f", c.timeout.Seconds()/ours)
			case err != nil:
				return fmt.Errorf("DuckDB on %s of %s: %w", t.name, t.file, err)
			default:
				peer, ratio = fmt.Sprintf("%.3f", theirs), fmt.Sprintf("%.1f", theirs/ours)
			}
		}
		fmt.Printf("| %s | %s | %.3f | %s | %s |\n", strings.TrimSuffix(filepath.Base(t.file), ".txt"), t.name, ours, peer, ratio)
	}
	return nil
}

func readTasks(path, only string) ([]task, error) {
	wanted, err := regexp.Compile(only)
	if err != nil {
		return nil, err
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	r := csv.NewReader(f)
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

// median returns an engine's time in seconds, or an error if its count is wrong.
func (c config) median(t task, run engine) (float64, error) {
	var times []time.Duration
	for len(times) < c.runs && (len(times) == 0 || times[0] < time.Second) {
		ctx, cancel := context.WithTimeout(context.Background(), c.timeout)
		count, took, err := run(ctx, t)
		late := ctx.Err()
		cancel()
		if err != nil {
			return 0, errors.Join(late, err)
		}
		if count != t.count {
			return 0, fmt.Errorf("counted %s, want %s", count, t.count)
		}
		times = append(times, took)
	}
	slices.Sort(times)
	return times[len(times)/2].Seconds(), nil
}

func (c config) geosatCommand(ctx context.Context, t task) *exec.Cmd {
	cmd := exec.CommandContext(ctx, c.geosat, "join", t.query, "--table", "E="+t.file, "--undirected", "E", "--count", "--threads", strconv.Itoa(c.threads))
	cmd.Stderr = os.Stderr
	return cmd
}

// runGeosat times the whole process.
func (c config) runGeosat(ctx context.Context, t task) (string, time.Duration, error) {
	start := time.Now()
	out, err := c.geosatCommand(ctx, t).Output()
	return strings.TrimSpace(string(out)), time.Since(start), err
}
