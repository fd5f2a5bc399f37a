// Command productlines measures feature models on one thread: each count beside that of
// the same model in DIMACS, explain, and pairwise suites beside the published sizes. It
// fails on a wrong count, and on a suite that is invalid or incomplete.
//
//	go run ./benchmarks/productlines -corpus ../shared/corpus
package main

import (
	"bytes"
	"context"
	"encoding/csv"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/geosat-solver/geosat/benchmarks/internal/timed"
)

type config struct {
	geosat, corpus, scratch string
	match                   *regexp.Regexp
	runs                    int
	shrink                  time.Duration
}

func main() {
	var c config
	flag.StringVar(&c.geosat, "geosat", "", "geosat's path (default: build it)")
	flag.StringVar(&c.corpus, "corpus", "../shared/corpus", "the folder that holds productlines and opb")
	match := flag.String("match", "", "take only the files whose names match this expression")
	flag.IntVar(&c.runs, "runs", 5, "runs of each count, of which the quickest is taken; 0 leaves counts out")
	flag.DurationVar(&c.shrink, "shrink", time.Minute, "the time for each suite; 0 leaves suites out")
	flag.Parse()
	ctx := context.Background()
	err := timed.InScratch(ctx, &c.geosat, func(dir string) (err error) {
		if c.match, err = regexp.Compile(*match); err != nil {
			return err
		}
		if c.scratch = dir; c.runs > 0 {
			err = c.counts(ctx)
		}
		if err == nil && c.shrink > 0 {
			err = c.suites(ctx)
		}
		return err
	})
	if err != nil {
		fmt.Fprintln(os.Stderr, "productlines:", err)
		os.Exit(1)
	}
}

// table returns the rows of a table whose files match, each by column. The column "file"
// becomes the path of the file's plain text, and "name" keeps what it was.
func (c *config) table(ctx context.Context, folder, name string) (rows []map[string]string, err error) {
	text, err := os.ReadFile(filepath.Join(c.corpus, folder, name))
	if err != nil {
		return nil, err
	}
	reader := csv.NewReader(bytes.NewReader(text))
	reader.Comma, reader.LazyQuotes = '\t', true
	records, err := reader.ReadAll()
	for i := 1; err == nil && i < len(records); i++ {
		row := map[string]string{}
		for column, cell := range records[i] {
			row[records[0][column]] = cell
		}
		if row["name"] = row["file"]; !c.match.MatchString(row["name"]) {
			continue
		}
		if row["file"] = filepath.Join(c.corpus, folder, row["file"]); strings.HasSuffix(row["file"], ".xz") {
			row["file"], err = timed.Unpack(ctx, row["file"], c.scratch)
		}
		rows = append(rows, row)
	}
	return rows, err
}

// run returns the seconds and the output of a command that must succeed.
func (c *config) run(ctx context.Context, limit time.Duration, args ...string) (float64, string, error) {
	var out strings.Builder
	usage, err := timed.Run(ctx, limit, &out, append([]string{c.geosat}, args...))
	if err == nil && (usage.Failed || usage.TimedOut) {
		err = fmt.Errorf("geosat %s failed or ran out of time", strings.Join(args, " "))
	}
	return usage.Seconds, out.String(), err
}

func (c *config) counts(ctx context.Context) error {
	var ratios timed.Ratios
	slow, slowestExplain := 0, 0.0
	fmt.Printf("%-52s %9s %9s %6s %9s %9s\n", "seconds", "count", "DIMACS", "ratio", "explain", "why")
	for _, folder := range []string{"productlines", "opb"} {
		rows, err := c.table(ctx, folder, "expected.tsv")
		if err != nil {
			return err
		}
		for _, row := range rows {
			if row["answer"] == "valid" {
				if usage, err := timed.Run(ctx, time.Minute, io.Discard, []string{c.geosat, "count", row["file"]}); err != nil || !usage.Failed {
					return fmt.Errorf("%s is beyond the Boolean level, and was not refused", row["file"])
				}
			} else if row["answer"] != "unknown" {
				t, err := c.measure(ctx, row["file"], row["answer"])
				if err != nil {
					return err
				}
				ratio := t.count / t.dimacs
				fmt.Printf("%-52s %9.3f %9.3f %6.2f %9.3f %9.3f\n", filepath.Base(row["name"]), t.count, t.dimacs, ratio, t.explain, t.why)
				if ratios, slowestExplain = append(ratios, ratio), max(slowestExplain, t.explain, t.why); ratio > 1.5 {
					slow++
				}
			}
		}
	}
	if len(ratios) == 0 {
		return fmt.Errorf("no model with an answer matches %q", c.match)
	}
	fmt.Printf("%d counts are right; against DIMACS: mean %.2f, worst %.2f, %d above 1.5; the slowest explain took %.3f s\n\n",
		len(ratios), ratios.Mean(), slices.Max(ratios), slow, slowestExplain)
	return nil
}

type times struct{ count, dimacs, explain, why float64 }

// measure times a model beside the clauses that "geosat convert" makes of it, and then
// explain, without choices and with many.
func (c *config) measure(ctx context.Context, file, want string) (t times, err error) {
	dimacs := filepath.Join(c.scratch, "converted.cnf")
	if _, _, err = c.run(ctx, time.Minute, "convert", file, "-o", dimacs); err != nil {
		return t, err
	}
	var seconds [2][]float64
	for range c.runs {
		for i, path := range []string{file, dimacs} {
			took, out, err := c.run(ctx, time.Minute, "count", "--threads", "1", path)
			if err != nil {
				return t, err
			}
			if seconds[i] = append(seconds[i], took); !strings.Contains(out, "c s exact arb int "+want+"\n") {
				return t, fmt.Errorf("%s: want %s, got %s", file, want, out)
			}
		}
	}
	t.count, t.dimacs = slices.Min(seconds[0]), slices.Min(seconds[1])
	if t.explain, _, err = c.run(ctx, time.Minute, "explain", file); err != nil {
		return t, err
	}
	choices, err := someFeatures(ctx, file)
	if err == nil {
		t.why, _, err = c.run(ctx, time.Minute, "explain", file, "--assume", choices)
	}
	return t, err
}
