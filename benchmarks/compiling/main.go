// Command compiling times "geosat compile" beside d4 and "ganak --compile", each
// on one thread and writing d4's format, and fails if two print different counts.
//
//	go run ./benchmarks/compiling -d4 /path/d4 -ganak /path/ganak FILE…
//
// Times are CPU seconds, user and system. A circuit's size is given as its nodes
// and edges, and as those plus the literals on its edges. With -questions, it times
// "geosat marginals" and 1,000 samples beside "geosat count" instead.
package main

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"time"

	"github.com/geosat-solver/geosat/benchmarks/internal/timed"
	"github.com/geosat-solver/geosat/internal/base/process"
)

type config struct {
	geosat, d4, ganak string
	timeout           time.Duration
	questions         bool
}

func main() {
	var c config
	flag.StringVar(&c.geosat, "geosat", "", "geosat's path (default: build it)")
	flag.StringVar(&c.d4, "d4", "", "d4's path (default: leave it out)")
	flag.StringVar(&c.ganak, "ganak", "", "ganak's path (default: leave it out)")
	flag.DurationVar(&c.timeout, "timeout", 20*time.Second, "wall time for each run")
	flag.BoolVar(&c.questions, "questions", false, "time marginals and samples beside a count")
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
	finished         bool
	seconds, peakMiB float64
	count            string
	size
}

// entrants returns the commands to time; the others are compared with the first.
func (c *config) entrants(circuit string) []*entrant {
	own := func(args ...string) *entrant {
		return &entrant{name: args[0], argv: append(append([]string{c.geosat}, args...), "--threads", "1")}
	}
	if c.questions {
		return []*entrant{own("count"), own("marginals", "--format", "csv"), own("sample", "-n", "1000")}
	}
	all := []*entrant{own("compile", "-o", circuit)}
	if c.d4 != "" {
		all = append(all, &entrant{name: "d4", argv: []string{c.d4, "-dDNNF", "-out=" + circuit}})
	}
	if c.ganak != "" {
		all = append(all, &entrant{name: "ganak", argv: []string{c.ganak, "--compile", circuit}})
	}
	return all
}

func (c *config) race(ctx context.Context, scratch string, files []string) error {
	circuit := filepath.Join(scratch, "circuit.nnf")
	entrants := c.entrants(circuit)
	for _, file := range files {
		path, err := timed.Unpack(ctx, file, scratch)
		if err != nil {
			return err
		}
		fmt.Printf("%-32.32s", filepath.Base(file))
		count := ""
		for _, e := range entrants {
			r, err := c.run(ctx, e, path, circuit)
			if err != nil {
				return fmt.Errorf("%s on %s: %w", e.name, file, err)
			}
			e.results = append(e.results, r)
			if fmt.Printf(" | %s %v", e.name, r); r.count == "" {
				continue
			}
			if count != "" && count != r.count {
				return fmt.Errorf("%s: %s counts %s, not %s", file, e.name, r.count, count)
			}
			count = r.count
		}
		fmt.Println()
	}
	summarize(os.Stdout, entrants)
	return nil
}

var countLine = regexp.MustCompile(`(?m)^(?:c s exact arb int|s) (\d+)\s*$`)

func (c *config) run(ctx context.Context, e *entrant, formula, circuit string) (r result, err error) {
	defer os.Remove(circuit)
	ctx, cancel := context.WithTimeout(ctx, c.timeout)
	defer cancel()
	var out bytes.Buffer
	cmd := exec.CommandContext(ctx, e.argv[0], append(e.argv[1:], formula)...)
	if !c.questions {
		cmd.Stdout = &out
	}
	failure := process.Run(cmd)
	state := cmd.ProcessState
	if state == nil {
		return r, failure
	}
	r = result{finished: failure == nil, seconds: (state.UserTime() + state.SystemTime()).Seconds(), peakMiB: timed.PeakMiB(state)}
	if c.questions || !r.finished {
		return r, nil
	}
	count := countLine.FindSubmatch(out.Bytes())
	if r.finished = count != nil; r.finished {
		r.count = string(count[1])
		r.size, err = measure(circuit)
	}
	return r, err
}
