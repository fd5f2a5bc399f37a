// Command compiling times "geosat compile" beside d4 and "ganak --compile", each
// on one thread and writing d4's format, and fails if two print different counts.
//
//	go run ./benchmarks/compiling -d4 /path/d4 -ganak /path/ganak FILE…
//
// A circuit's size is given as its nodes and edges, and as those plus the literals
// on its edges.
package main

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"time"

	"github.com/geosat-solver/geosat/benchmarks/internal/timed"
)

type config struct {
	geosat, d4, ganak string
	timeout           time.Duration
	jobs              int
}

func main() {
	var c config
	flag.StringVar(&c.geosat, "geosat", "", "geosat's path (default: build it)")
	flag.StringVar(&c.d4, "d4", "", "d4's path (default: leave it out)")
	flag.StringVar(&c.ganak, "ganak", "", "ganak's path (default: leave it out)")
	flag.DurationVar(&c.timeout, "timeout", 20*time.Second, "time for each run")
	flag.IntVar(&c.jobs, "jobs", 1, "files at a time")
	flag.Parse()
	ctx := context.Background()
	if err := timed.InScratch(ctx, &c.geosat, func(scratch string) error { return c.race(ctx, scratch, flag.Args()) }); err != nil {
		fmt.Fprintln(os.Stderr, "compiling:", err)
		os.Exit(1)
	}
}

// entrant is a command, less its last argument: the formula.
type entrant struct {
	name    string
	argv    []string
	results []result // by file
}

// result is what a run took and gave. Only a finished one has a count or a size.
type result struct {
	finished bool
	seconds  float64
	count    string
	size
}

// circuitName is the file that each entrant writes, beside the formula.
const circuitName = "circuit.nnf"

// entrants returns the commands to time; the others are compared with the first.
func (c *config) entrants() []*entrant {
	all := []*entrant{{name: "geosat", argv: []string{c.geosat, "compile", "-o", circuitName, "--threads", "1"}}}
	if c.d4 != "" {
		all = append(all, &entrant{name: "d4", argv: []string{c.d4, "-dDNNF", "-out=" + circuitName}})
	}
	if c.ganak != "" {
		all = append(all, &entrant{name: "ganak", argv: []string{c.ganak, "--compile", circuitName}})
	}
	return all
}

func (c *config) race(ctx context.Context, scratch string, files []string) error {
	entrants := c.entrants()
	for _, e := range entrants {
		e.results = make([]result, len(files))
	}
	err := timed.EachFile(ctx, os.Stdout, scratch, c.jobs, files, func(ctx context.Context, i int, path string) (string, error) {
		line, count := fmt.Sprintf("%-32.32s", filepath.Base(files[i])), ""
		for _, e := range entrants {
			r, err := c.run(ctx, e, path)
			if err != nil {
				return "", fmt.Errorf("%s: %w", e.name, err)
			}
			if e.results[i], line = r, line+fmt.Sprintf(" | %s %v", e.name, r); !r.finished {
				continue
			}
			if count != "" && count != r.count {
				return "", fmt.Errorf("%s counts %s, not %s", e.name, r.count, count)
			}
			count = r.count
		}
		return line, nil
	})
	if err == nil {
		summarize(os.Stdout, entrants)
	}
	return err
}

var countLine = regexp.MustCompile(`(?m)^(?:c s exact arb int|s) (\d+)\s*$`)

func (c *config) run(ctx context.Context, e *entrant, formula string) (r result, err error) {
	dir := filepath.Dir(formula)
	defer os.Remove(filepath.Join(dir, circuitName))
	var out bytes.Buffer
	usage, err := timed.RunIn(ctx, dir, c.timeout, &out, append(slices.Clip(e.argv), formula))
	count := countLine.FindSubmatch(out.Bytes())
	if err != nil || usage.Failed || count == nil {
		return r, err
	}
	r = result{finished: true, seconds: usage.Seconds, count: string(count[1])}
	r.size, err = measure(filepath.Join(dir, circuitName))
	return r, err
}
