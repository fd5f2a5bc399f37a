// Command splitting reports what cutting a count into 16 and 256 parts costs, on
// one thread, and fails if the parts do not add up to the unsplit count.
//
//	go run ./benchmarks/splitting FILE…
package main

import (
	"bytes"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/geosat-solver/geosat/benchmarks/internal/timed"
)

type config struct {
	geosat  string
	timeout time.Duration
}

// answer is the part of geosat's JSON that matters here.
type answer struct {
	Count   string
	Seconds float64
	Longest float64 `json:"longest_part_seconds"`
}

func main() {
	var c config
	flag.StringVar(&c.geosat, "geosat", "", "geosat's path (default: build it)")
	flag.DurationVar(&c.timeout, "timeout", 5*time.Minute, "time for each run")
	flag.Parse()
	ctx := context.Background()
	err := timed.InScratch(ctx, &c.geosat, func(scratch string) error {
		for i, file := range flag.Args() {
			if err := c.report(ctx, file, filepath.Join(scratch, strconv.Itoa(i))); err != nil {
				return fmt.Errorf("%s: %w", file, err)
			}
		}
		return nil
	})
	if err != nil {
		fmt.Fprintln(os.Stderr, "splitting:", err)
		os.Exit(1)
	}
}

func (c *config) report(ctx context.Context, file, dir string) error {
	whole, err := c.ask(ctx, "count", file, "--threads", "1", "--json")
	if err != nil {
		return err
	}
	for _, parts := range []string{"16", "256"} {
		job := filepath.Join(dir, parts)
		cutting, err := timed.Run(ctx, c.timeout, nil, []string{c.geosat, "split", file, "--parts", parts, "-o", job})
		if err == nil {
			_, err = timed.Run(ctx, c.timeout, nil, []string{c.geosat, "work", job, "--threads", "1"})
		}
		if err != nil {
			return err
		}
		fmt.Printf("%s  unsplit %.1fs  %3s parts: split %.1fs", filepath.Base(file), whole.Seconds, parts, cutting.Seconds)
		switch merged, err := c.ask(ctx, "merge", job, "--json"); {
		case err != nil:
			return err
		case merged.Count == "":
			fmt.Printf("  unfinished after %v\n", c.timeout)
		case merged.Count != whole.Count:
			return fmt.Errorf("the parts add up to %s, not %s", merged.Count, whole.Count)
		default:
			fmt.Printf("  total %.1fs (%.2f×)  longest %.2fs\n", merged.Seconds, merged.Seconds/whole.Seconds, merged.Longest)
		}
	}
	return nil
}

func (c *config) ask(ctx context.Context, args ...string) (a answer, err error) {
	var out bytes.Buffer
	if _, err = timed.Run(ctx, c.timeout, &out, append([]string{c.geosat}, args...)); err != nil {
		return a, err
	}
	if err = json.Unmarshal(out.Bytes(), &a); err != nil {
		return a, fmt.Errorf("geosat %s gave no answer: %w", args[0], err)
	}
	return a, nil
}
