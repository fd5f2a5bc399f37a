// Command estimates runs count --approx on a corpus, on one thread and by CPU time:
// beside count, ApproxMC and Ganak, or with -accuracy against the known counts.
// docs/estimates.md has the method. It needs a POSIX shell.
//
//	go run ./benchmarks/estimates -corpus DIR -approxmc PATH -ganak PATH
package main

import (
	"context"
	"flag"
	"fmt"
	"math"
	"os"

	"github.com/geosat-solver/geosat/benchmarks/internal/timed"
)

type config struct {
	corpus, sets            string
	geosat, approxmc, ganak string
	limit, every            int
	tuning, accuracy        bool
}

func main() {
	var c config
	flag.StringVar(&c.corpus, "corpus", "", "the folder with expected.tsv")
	flag.StringVar(&c.sets, "sets", "applied,recent,pmc,mc", "the sets, of which the unweighted files are taken")
	flag.StringVar(&c.geosat, "geosat", "", "geosat's path (default: build it)")
	flag.StringVar(&c.approxmc, "approxmc", "approxmc", "ApproxMC's path")
	flag.StringVar(&c.ganak, "ganak", "ganak", "Ganak's path, for the sets in which the table has no time for it")
	flag.IntVar(&c.limit, "limit", 20, "CPU seconds for each run")
	flag.IntVar(&c.every, "every", 1, "take the first file of a set's half and each `N`th after it")
	flag.BoolVar(&c.tuning, "tuning", false, "take the odd files of each set in order of name, not the even ones")
	flag.BoolVar(&c.accuracy, "accuracy", false, "estimate the known counts with the exact engines off")
	flag.Parse()
	ctx := context.Background()
	if err := timed.InScratch(ctx, &c.geosat, func(scratch string) error { return c.run(ctx, scratch) }); err != nil {
		fmt.Fprintln(os.Stderr, "estimates:", err)
		os.Exit(1)
	}
}

func (c *config) run(ctx context.Context, scratch string) error {
	files, err := c.files()
	if err != nil {
		return err
	}
	var rows []row
	for _, f := range files {
		if c.accuracy && math.IsNaN(f.log10) {
			continue
		}
		path, err := timed.Unpack(ctx, f.path, scratch)
		if err != nil {
			return err
		}
		r, err := c.measure(ctx, f, path)
		if err != nil {
			return fmt.Errorf("%s: %w", f.name, err)
		}
		if err := os.Remove(path); err != nil {
			return err
		}
		rows = append(rows, r)
		if c.accuracy {
			fmt.Printf("%s\t%v\tknown %.4f\n", f.name, r.approx, f.log10)
		} else {
			fmt.Printf("%s\tapprox %v\tcount %v\tapproxmc %v\tganak %v\n", f.name, r.approx, r.count, r.approxmc, r.ganak)
		}
	}
	if c.accuracy {
		reportAccuracy(rows)
	} else {
		reportSpeed(rows)
	}
	return nil
}

// row is what each program made of a file.
type row struct {
	file
	approx, count, approxmc, ganak outcome
}

func (c *config) measure(ctx context.Context, f file, path string) (r row, err error) {
	r.file = f
	run := func(into *outcome, argv ...string) {
		if err == nil {
			*into, err = solve(ctx, c.limit, argv)
		}
	}
	if c.accuracy {
		run(&r.approx, c.geosat, "count", path, "--threads", "1", "--approx", "--disable", "exact")
		return r, err
	}
	run(&r.approx, c.geosat, "count", path, "--threads", "1", "--approx")
	run(&r.count, c.geosat, "count", path, "--threads", "1")
	run(&r.approxmc, c.approxmc, "-e", "0.8", "-d", "0.2", path)
	if r.ganak = (outcome{answered: f.ganakSeconds <= float64(c.limit), exact: true, seconds: f.ganakSeconds, log10: f.log10}); !f.ganakTimed {
		run(&r.ganak, c.ganak, "--fast", path)
	}
	return r, err
}
