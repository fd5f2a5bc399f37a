// Command benchmarks times geosat beside other counters and checks every count.
// It exits with status 1 if one of geosat's is wrong, or if geosat finishes fewer
// files than -floor or outgrows -memory.
//
//	go run ./benchmarks
//	go run ./benchmarks -corpus DIR -sets mc,features -peer 'gpmc=/path/gpmc --frac --mode {task}'
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strconv"
	"strings"
	"time"

	"github.com/geosat-solver/geosat/benchmarks/internal/timed"
)

type config struct {
	corpus, table, sets, match              string
	geosat, out, published, overruns        string
	peers, plainPeers, variants, estimators []program
	approx                                  string
	timeout                                 time.Duration
	threads, jobs, floor, memory            int
	spare, half, heldOut, apart             bool
}

func main() {
	var c config
	flag.StringVar(&c.corpus, "corpus", "", "folder of formulas (default: generate some)")
	flag.StringVar(&c.table, "table", "", "table of expected counts (default: expected.tsv in the corpus)")
	flag.StringVar(&c.sets, "sets", "", "comma-separated sets to run (default: all)")
	flag.StringVar(&c.match, "match", "", "run only the files that match this regular expression")
	flag.StringVar(&c.geosat, "geosat", "", "geosat's path (default: build it)")
	flag.StringVar(&c.out, "o", "", "folder for results.tsv and cactus.svg")
	flag.DurationVar(&c.timeout, "timeout", 20*time.Second, "time for each run")
	flag.IntVar(&c.threads, "threads", 1, "geosat's threads")
	flag.IntVar(&c.jobs, "jobs", 1, "runs at a time")
	flag.IntVar(&c.floor, "floor", 0, "fail unless geosat finishes this many files")
	flag.IntVar(&c.memory, "memory", 0, "give geosat this many `MiB`, and fail if it takes more")
	flag.BoolVar(&c.spare, "spare", false, "run no other exact counter on a file that geosat does not finish and whose count is unknown")
	flag.BoolVar(&c.half, "half", false, "run only the even files: every second one of each set, in order of name")
	flag.BoolVar(&c.heldOut, "held-out", false, "run the other exact counters only on the odd files, and report and plot those; geosat runs on all")
	flag.BoolVar(&c.apart, "apart", false, "run every program on every file, and report and plot the odd files again by themselves")
	flag.StringVar(&c.published, "published", "", "`CSV` file of peers' published times, with the columns instance, solver, solved and seconds")
	flag.StringVar(&c.overruns, "overruns", "", "`TSV` of an earlier run's results; a program that overran the time there is not waited for again")
	flag.StringVar(&c.approx, "approx", "", "also run count --approx and the estimators on the even, unweighted files of these `sets`")
	flag.Func("estimator", "`NAME=PATH ARG…` of another approximate counter", addProgram(&c.estimators))
	flag.Func("peer", "`NAME=PATH ARG…` of another counter; {task} becomes mc, pmc, wmc or pwmc, and {weighted} 0 or 1", addProgram(&c.peers))
	flag.Func("plain-peer", "`NAME=PATH ARG…` of a counter that is given no weighted or projected file", addProgram(&c.plainPeers))
	flag.Func("variant", "`NAME=FLAG…` of another geosat to compare, such as 'bare=--disable cache'", addProgram(&c.variants))
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := timed.InScratch(ctx, &c.geosat, func(scratch string) error { return c.run(ctx, os.Stdout, scratch) })
	if stop(); err != nil {
		fmt.Fprintln(os.Stderr, "benchmarks:", err)
		os.Exit(1)
	}
}

func addProgram(list *[]program) func(string) error {
	return func(text string) error {
		name, command, _ := strings.Cut(text, "=")
		if name == "" || strings.TrimSpace(command) == "" {
			return errors.New("want NAME=…")
		}
		*list = append(*list, program{name: name, argv: strings.Fields(command)})
		return nil
	}
}

func (c *config) run(ctx context.Context, w io.Writer, scratch string) error {
	if c.apart && (c.half || c.heldOut || c.spare) {
		return errors.New("-apart runs every program on every file, so it cannot go with -half, -held-out or -spare")
	}
	instances, err := c.instances(scratch)
	if err != nil {
		return err
	}
	programs := append([]program{{name: "geosat"}}, c.variants...)
	if c.approx != "" {
		programs = append(programs, program{name: "approx", argv: []string{"--approx"}, estimator: true})
	}
	for i := range programs {
		p := &programs[i]
		p.ours, p.argv = true, append([]string{c.geosat, "count", "--threads", strconv.Itoa(c.threads)}, p.argv...)
		if c.memory > 0 {
			p.argv = append(p.argv, "--memory", fmt.Sprintf("%dMiB", c.memory))
		}
	}
	programs = append(programs, c.peers...)
	for _, p := range c.plainPeers {
		p.plain = true
		programs = append(programs, p)
	}
	for _, p := range c.estimators {
		p.estimator = true
		programs = append(programs, p)
	}
	if c.published != "" {
		peers, err := publishedPeers(c.published, instances)
		if err != nil {
			return err
		}
		programs = append(programs, peers...)
	}
	r := results{programs: programs, instances: instances, timeout: c.timeout, memory: c.memory, spare: c.spare, heldOut: c.heldOut, apart: c.apart}
	if r.overruns, err = readOverruns(c.overruns, c.timeout); err != nil {
		return err
	}
	if err := r.measure(ctx, w, scratch, c.jobs); err != nil {
		return err
	}
	if err := r.print(w); err != nil {
		return err
	}
	r.summarizeEstimates(w)
	if c.out != "" {
		err = r.save(c.out)
	}
	return errors.Join(err, r.faults(c.floor))
}
