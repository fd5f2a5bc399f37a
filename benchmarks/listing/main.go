// Command listing times "geosat enumerate" beside clasp, both printing every
// model into a pipe, and fails if they print different numbers of models.
//
//	go run ./benchmarks/listing -clasp /path/clasp [FILE]…
//
// Twelve queens always runs first. With -limit, both stop after so many models.
package main

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/geosat-solver/geosat/benchmarks/internal/puzzles"
	"github.com/geosat-solver/geosat/benchmarks/internal/timed"
	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/atomicfile"
)

type config struct {
	geosat, clasp string
	limit         int
	timeout       time.Duration
}

func main() {
	var c config
	flag.StringVar(&c.geosat, "geosat", "", "geosat's path (default: build it)")
	flag.StringVar(&c.clasp, "clasp", "", "clasp's path (default: time geosat alone)")
	flag.IntVar(&c.limit, "limit", 0, "models to list (default: all)")
	flag.DurationVar(&c.timeout, "timeout", 5*time.Minute, "time for each run")
	flag.Parse()
	ctx := context.Background()
	if err := timed.InScratch(ctx, &c.geosat, func(scratch string) error { return c.run(ctx, scratch, flag.Args()) }); err != nil {
		fmt.Fprintln(os.Stderr, "listing:", err)
		os.Exit(1)
	}
}

func (c *config) run(ctx context.Context, scratch string, files []string) error {
	queens := filepath.Join(scratch, "queens-12.cnf")
	if err := atomicfile.Write(queens, func(w io.Writer) error { return cnf.Write(w, puzzles.Queens(12)) }); err != nil {
		return err
	}
	for _, file := range append([]string{queens}, files...) {
		path, err := timed.Unpack(ctx, file, scratch)
		if err == nil {
			fmt.Printf("%-52s", filepath.Base(file))
			err = c.race(ctx, path)
			fmt.Println()
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *config) race(ctx context.Context, path string) error {
	commands := [][]string{{c.geosat, "enumerate", path}, {c.clasp, "-n", strconv.Itoa(c.limit), "--verbose=0", path}}
	if c.limit > 0 {
		commands[0] = append(commands[0], "--limit", strconv.Itoa(c.limit))
	}
	finished := -1
	for i, name := range []string{"geosat", "clasp"} {
		if commands[i][0] == "" {
			continue
		}
		var out modelCounter
		usage, err := timed.Run(ctx, c.timeout, &out, commands[i])
		if err != nil {
			return err
		}
		fmt.Printf("  %s %7d models %7.3fs %5.0f MB/s", name, out.models, usage.Seconds, float64(out.bytes)/1e6/usage.Seconds)
		switch {
		case usage.TimedOut:
			fmt.Print(" (timeout)")
		case finished >= 0 && finished != out.models:
			return fmt.Errorf("geosat lists %d models and clasp %d", finished, out.models)
		default:
			finished = out.models
		}
	}
	return nil
}

// modelCounter counts the lines that end in " 0".
type modelCounter struct {
	models, bytes int
	tail          []byte // the last two bytes, for an ending that straddles two writes
}

func (m *modelCounter) Write(p []byte) (int, error) {
	ending := []byte(" 0\n")
	seam := append(m.tail, p[:min(len(p), 2)]...)
	m.models += bytes.Count(seam, ending)
	for line := range bytes.Lines(p) {
		if bytes.HasSuffix(line, ending) {
			m.models++
		}
	}
	last := seam
	if len(p) > 2 {
		last = p
	}
	m.bytes, m.tail = m.bytes+len(p), bytes.Clone(last[max(len(last)-2, 0):])
	return len(p), nil
}
