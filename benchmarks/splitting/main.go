// Command splitting reports what cutting a count into parts costs, in CPU seconds on one
// thread. It fails if the parts do not add up to the unsplit count.
//
//	go run ./benchmarks/splitting FILE…
//	go run ./benchmarks/splitting -parts 256 -sample 32 FILE…
package main

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/geosat-solver/geosat/benchmarks/internal/timed"
)

type config struct {
	geosat        string
	timeout       time.Duration
	parts, sample int
}

func main() {
	var c config
	flag.StringVar(&c.geosat, "geosat", "", "geosat's path (default: build it)")
	flag.DurationVar(&c.timeout, "timeout", 5*time.Minute, "time for each run")
	flag.IntVar(&c.parts, "parts", 256, "the number of parts")
	flag.IntVar(&c.sample, "sample", 0, "count only so many random parts, estimate the total from them, and check no sum")
	flag.Parse()
	ctx := context.Background()
	if err := timed.InScratch(ctx, &c.geosat, func(scratch string) error { return c.run(ctx, scratch, flag.Args()) }); err != nil {
		fmt.Fprintln(os.Stderr, "splitting:", err)
		os.Exit(1)
	}
}

func (c *config) run(ctx context.Context, scratch string, files []string) error {
	if len(files) == 0 || c.sample < 0 || c.sample == 1 {
		return errors.New("name some files, and sample at least 2 parts if any")
	}
	var overheads []float64
	for i, file := range files {
		overhead, err := c.report(ctx, file, filepath.Join(scratch, strconv.Itoa(i)))
		if err != nil {
			return fmt.Errorf("%s: %w", file, err)
		}
		overheads = append(overheads, overhead)
	}
	slices.Sort(overheads)
	n := len(overheads)
	fmt.Printf("median of %d files: %.2f×\n", n, (overheads[(n-1)/2]+overheads[n/2])/2)
	return nil
}

// report prints a file's line, and returns the time of split and all parts over that of one count.
func (c *config) report(ctx context.Context, file, job string) (float64, error) {
	whole, unsplit, err := c.ask(ctx, "count", file, "--threads", "1", "--json")
	if err != nil {
		return 0, err
	}
	announced, cutting, err := c.ask(ctx, "split", file, "--parts", strconv.Itoa(c.parts), "-o", job)
	if err != nil {
		return 0, err
	}
	parts := rand.New(rand.NewPCG(0, 0)).Perm(c.parts)
	if c.sample > 0 {
		parts = parts[:min(c.sample, c.parts)]
	}
	seconds := make([]float64, len(parts))
	for i, part := range parts {
		if _, seconds[i], err = c.ask(ctx, "work", job, "--part", strconv.Itoa(part), "--threads", "1"); err != nil {
			return 0, err
		}
	}
	total, deviation := estimate(seconds, c.parts)
	sampled := fmt.Sprintf(" ± %.1fs from %d", deviation, len(parts))
	if len(parts) == c.parts {
		sampled, err = "", c.check(ctx, job, whole)
	}
	_, expected, _ := strings.Cut(announced, "expected-overhead ")
	overhead := (cutting + total) / unsplit
	fmt.Printf("%s  unsplit %.1fs  split %.1fs  %d parts %.1fs%s  longest %.2fs  overhead %.2f×  expected %s\n",
		filepath.Base(file), unsplit, cutting, c.parts, total, sampled, slices.Max(seconds), overhead, strings.TrimSpace(expected))
	return overhead, err
}

// estimate returns the sum over all parts and its standard error, from a sample without replacement.
func estimate(sample []float64, parts int) (total, deviation float64) {
	mean, spread := stat.MeanStdDev(sample, nil)
	n, all := float64(len(sample)), float64(parts)
	return all * mean, all * spread * math.Sqrt((1-n/all)/n)
}

// check compares a finished job's count with that in the JSON of the unsplit run.
func (c *config) check(ctx context.Context, job, whole string) error {
	merged, _, err := c.ask(ctx, "merge", job, "--json")
	var got, want struct{ Count string }
	if err = errors.Join(err, json.Unmarshal([]byte(merged), &got), json.Unmarshal([]byte(whole), &want)); err == nil && (got != want || got.Count == "") {
		err = fmt.Errorf("the parts add up to %q, not %q", got.Count, want.Count)
	}
	return err
}

// ask runs geosat, and returns what it printed and its CPU seconds.
func (c *config) ask(ctx context.Context, args ...string) (string, float64, error) {
	var out strings.Builder
	usage, err := timed.Run(ctx, c.timeout, &out, append([]string{c.geosat}, args...))
	switch {
	case usage.TimedOut:
		err = fmt.Errorf("geosat %s is unfinished after %v", args[0], c.timeout)
	case usage.Failed:
		err = fmt.Errorf("geosat %s failed", args[0])
	}
	return out.String(), usage.CPU, err
}
