// Command checks times geosat check beside the join that wrote the certificate, and the
// loading of text tables beside DuckDB. It checks every count. Run it from the top of the repository.
package main

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/geosat-solver/geosat/benchmarks/internal/timed"
)

type config struct {
	geosat, base, duckdb string
	queries, only        string
	rows, runs           int
	threads              string
	timeout              time.Duration
}

func main() {
	var c config
	flag.StringVar(&c.geosat, "geosat", "", "the program to time (default: build it)")
	flag.StringVar(&c.queries, "queries", "", "check a certificate for each query of a TSV `file` with the columns file, name, count and query")
	flag.StringVar(&c.only, "only", "", "take only the lines of that file that match this `regexp`")
	flag.IntVar(&c.rows, "load", 0, "load generated tables of this many `rows`")
	flag.StringVar(&c.base, "base", "", "another geosat `program` to load them with")
	flag.StringVar(&c.duckdb, "duckdb", "", "a `directory` in which npm has installed @duckdb/node-api")
	flag.StringVar(&c.threads, "threads", "2", "threads for each program")
	flag.IntVar(&c.runs, "runs", 3, "runs of each command that takes under two seconds; the median is shown")
	flag.DurationVar(&c.timeout, "timeout", time.Minute, "limit on one run")
	flag.Parse()
	err := timed.InScratch(context.Background(), &c.geosat, func(dir string) (err error) {
		if c.queries == "" && c.rows <= 0 {
			return errors.New("give -queries or -load")
		}
		if c.queries != "" {
			err = c.timeChecks(dir)
		}
		if err == nil && c.rows > 0 {
			err = c.timeLoading(dir)
		}
		return err
	})
	if err != nil {
		fmt.Fprintln(os.Stderr, "checks:", err)
		os.Exit(1)
	}
}

// output runs a command, and returns the words that it prints and the seconds that it takes.
func (c config) output(argv ...string) ([]string, float64, error) {
	var out bytes.Buffer
	usage, err := timed.Run(context.Background(), c.timeout, &out, argv)
	if err == nil && (usage.Failed || usage.TimedOut) {
		err = fmt.Errorf("%q failed after %.1f s", argv, usage.Seconds)
	}
	return strings.Fields(out.String()), usage.Seconds, err
}

// median repeats a short measurement.
func (c config) median(measure func() (float64, error)) (float64, error) {
	var times []float64
	for len(times) == 0 || len(times) < c.runs && times[0] < 2 {
		seconds, err := measure()
		if err != nil {
			return 0, err
		}
		times = append(times, seconds)
	}
	slices.Sort(times)
	return times[len(times)/2], nil
}

// timeCount times a command whose last word must be a count.
func (c config) timeCount(count string, argv ...string) (float64, error) {
	return c.median(func() (float64, error) {
		words, seconds, err := c.output(append(argv, "--threads", c.threads)...)
		if err == nil && (len(words) == 0 || words[len(words)-1] != count) {
			err = fmt.Errorf("%q printed %q, not %s", argv, words, count)
		}
		return seconds, err
	})
}
