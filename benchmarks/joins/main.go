// Command joins times geosat join on both its engines, beside an earlier geosat,
// DuckDB and SQLite if told where they are, and checks every answer.
//
//	go run ./benchmarks/joins -corpus DIR -measure plans -duckdb DIR
//	go run ./benchmarks/joins -scaling 1000000 -plots DIR
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/geosat-solver/geosat/benchmarks/internal/timed"
)

type config struct {
	geosat, base, duckdb, sqlite string
	queries, only, plots         string
	corpus, measure              string
	bipartite                    bool
	scaling, memory              int
	threads, runs                int
	timeout                      time.Duration
}

func main() {
	var c config
	flag.StringVar(&c.geosat, "geosat", "", "the program to time (default: build it)")
	flag.StringVar(&c.base, "base", "", "another geosat `program`, run on the text with its defaults")
	flag.StringVar(&c.duckdb, "duckdb", "", "a `directory` in which npm has installed @duckdb/node-api")
	flag.StringVar(&c.sqlite, "sqlite", "", "the sqlite3 `program`, for -scaling")
	flag.IntVar(&c.threads, "threads", 2, "threads for each engine")
	flag.IntVar(&c.runs, "runs", 3, "runs of each query that takes under a second; the median is shown")
	flag.DurationVar(&c.timeout, "timeout", 40*time.Second, "limit on one run")
	flag.StringVar(&c.queries, "queries", "", "a TSV `file` with the columns file, name, count and query; each query reads the undirected table E")
	flag.StringVar(&c.only, "only", "", "run the queries whose file or name matches this `regexp`")
	flag.StringVar(&c.corpus, "corpus", "", "a `directory` with joins.tsv, SNAP's graphs in graphs/ and OpenFlights in tables/openflights/")
	flag.StringVar(&c.measure, "measure", "plans,gaps,groups,samples,chances", "what to measure on -corpus")
	flag.BoolVar(&c.bipartite, "bipartite", false, "look for 5-cycles in a complete bipartite graph, with a quadtree")
	flag.IntVar(&c.scaling, "scaling", 0, "run joins with small certificates on stored tables of up to this many `rows`")
	flag.StringVar(&c.plots, "plots", "", "a `directory` for the plots of -scaling")
	flag.IntVar(&c.memory, "memory", 0, "measure peak memory on random graphs of this many `rows` and ten times as many")
	flag.Parse()
	if err := timed.InScratch(context.Background(), &c.geosat, func(dir string) error { return c.run(dir) }); err != nil {
		fmt.Fprintln(os.Stderr, "joins:", err)
		os.Exit(1)
	}
}

func (c config) run(dir string) (err error) {
	if c.queries == "" && c.corpus == "" && c.memory <= 0 && c.scaling <= 0 && !c.bipartite || c.runs < 1 {
		return errors.New("give -queries, -corpus, -scaling, -bipartite or -memory, and at least one run")
	}
	if c.queries != "" {
		var tasks []task
		if tasks, err = readTasks(c.queries, c.only); err == nil {
			err = c.timeQueries(tasks)
		}
	}
	if err == nil && c.corpus != "" {
		err = c.measureCorpus(dir)
	}
	if err == nil && c.bipartite {
		err = c.timeBipartite(dir)
	}
	if err == nil && c.scaling > 0 {
		err = c.timeScaling(dir)
	}
	if err == nil && c.memory > 0 {
		err = c.measureMemory(dir, c.memory)
	}
	return err
}

func (c config) measureCorpus(dir string) error {
	measures := map[string]func(dir string) error{
		"plans": c.timePlans, "gaps": c.timeGaps, "groups": c.timeGroups, "samples": c.timeSamples, "chances": c.timeChances,
	}
	for name := range strings.SplitSeq(c.measure, ",") {
		if measures[name] == nil {
			return fmt.Errorf("-measure has no %q", name)
		}
		if err := measures[name](dir); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return nil
}
