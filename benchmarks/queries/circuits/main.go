// Command circuits times the commands that answer many questions about a formula,
// beside one count of it, on one thread and in 4 GiB.
//
//	go run ./benchmarks/queries/circuits -published DIR
//	go run ./benchmarks/queries/circuits FILE…
//
// DIR holds the automotive01 files of SoftVarE-Group/d-dnnf-reasoner, packed with
// xz: auto1.cnf, auto1-d4.nnf, auto1-c2d.nnf, and as lines of "literals,count"
// auto1-features.csv and auto1-partial.csv. The run fails on any other answer.
// Each FILE gets marginals and 1,000 samples, and each sample must be a model.
package main

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"os"
	"os/exec"
	"time"

	"github.com/geosat-solver/geosat/benchmarks/internal/timed"
)

// bench runs geosat.
type bench struct {
	geosat, dir string
	runs        int
	timeout     time.Duration
}

func main() {
	var b bench
	flag.StringVar(&b.geosat, "geosat", "", "the program (default: build it)")
	flag.IntVar(&b.runs, "runs", 5, "report the least time of this many runs")
	flag.DurationVar(&b.timeout, "timeout", time.Minute, "time for each run")
	published := flag.String("published", "", "the folder of published questions and answers")
	if flag.Parse(); b.runs < 1 || *published == "" && flag.NArg() == 0 {
		flag.Usage()
		os.Exit(2)
	}
	ctx := context.Background()
	err := timed.InScratch(ctx, &b.geosat, func(dir string) (err error) {
		if b.dir = dir; *published != "" {
			err = b.published(ctx, *published)
		}
		if err == nil && flag.NArg() > 0 {
			err = b.formulas(ctx, flag.Args())
		}
		return err
	})
	if err != nil {
		fmt.Fprintln(os.Stderr, "circuits:", err)
		os.Exit(1)
	}
}

// outcome is what a command printed and took. Seconds is infinite if a limit ended it.
type outcome struct {
	stdout  string
	seconds float64
}

func (o outcome) stopped() bool { return math.IsInf(o.seconds, 1) }

func (b *bench) run(ctx context.Context, args ...string) (outcome, error) {
	const exitStopped = 3
	best := outcome{seconds: math.Inf(1)}
	for range b.runs {
		var stdout, stderr bytes.Buffer
		cmd := exec.CommandContext(ctx, b.geosat, append(args, "--threads", "1", "--memory", "4GiB", "--timeout", b.timeout.String())...)
		cmd.Stdout, cmd.Stderr = &stdout, &stderr
		start := time.Now()
		err := cmd.Run()
		seconds := time.Since(start).Seconds()
		if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.ExitCode() == exitStopped {
			break
		} else if err != nil {
			return best, fmt.Errorf("%v: %w: %s", args, err, &stderr)
		}
		best = outcome{stdout.String(), min(best.seconds, seconds)}
	}
	return best, nil
}
