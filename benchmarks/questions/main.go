// Command questions times every question beside a count of the same file, on one thread,
// and beside an earlier build of geosat if one is given. It fails if the two print
// different counts or marginals.
//
//	go run ./benchmarks/questions -earlier /path/geosat FILE…
package main

import (
	"bytes"
	"context"
	"crypto/sha256"
	"flag"
	"fmt"
	"hash"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/geosat-solver/geosat/benchmarks/internal/timed"
)

// question is a command, with the files that it is asked of and the time that it gets.
type question struct {
	name string
	argv []string
	// It is asked where the question called after took at most within seconds.
	after  string
	within float64
	// It gets so many times as long as that took, but at least least seconds.
	times, least float64
	random       bool // two builds need not print the same
}

var questions = []question{
	{name: "count", argv: []string{"count"}, least: 20},
	{name: "sample", argv: []string{"sample", "-n", "100"}, after: "count", within: 5, times: 5, least: 1, random: true},
	{name: "marginals", argv: []string{"marginals"}, after: "count", within: 5, times: 10, least: 1},
	{name: "compile", argv: []string{"compile", "-o", os.DevNull}, after: "count", within: 5, times: 10, least: 1},
	{name: "certificate", argv: []string{"count", "--certificate", os.DevNull}, after: "compile", within: 1, least: 20},
}

// times holds by question the seconds of each build, 0 where it did not finish.
type times map[string][]float64

type config struct {
	geosat, earlier, ask string
	jobs                 int
}

func main() {
	var c config
	flag.StringVar(&c.geosat, "geosat", "", "geosat's path (default: build it)")
	flag.StringVar(&c.earlier, "earlier", "", "the path of another build (default: leave it out)")
	flag.StringVar(&c.ask, "ask", "count,sample,marginals,compile,certificate", "the questions; each needs those that decide its limit")
	flag.IntVar(&c.jobs, "jobs", 1, "files at a time")
	flag.Parse()
	ctx, files := context.Background(), flag.Args()
	results := make([]times, len(files))
	err := timed.InScratch(ctx, &c.geosat, func(scratch string) error {
		return timed.EachFile(ctx, os.Stdout, scratch, c.jobs, files, func(ctx context.Context, i int, path string) (line string, err error) {
			results[i], line, err = c.measure(ctx, path, i)
			return fmt.Sprintf("%-36.36s%s", filepath.Base(files[i]), line), err
		})
	})
	if err != nil {
		fmt.Fprintln(os.Stderr, "questions:", err)
		os.Exit(1)
	}
	for _, q := range questions {
		summarize(os.Stdout, q.name, files, results)
	}
}

// measure asks the questions of one file. The builds take turns at going first.
func (c *config) measure(ctx context.Context, path string, turn int) (all times, line string, err error) {
	all, builds := times{}, slices.DeleteFunc([]string{c.geosat, c.earlier}, func(path string) bool { return path == "" })
	for _, q := range questions {
		limit := q.least
		if before := all[q.after]; q.after != "" && (before == nil || before[0] == 0 || before[0] > q.within) || !slices.Contains(strings.Split(c.ask, ","), q.name) {
			continue
		} else if before != nil {
			limit = max(limit, q.times*before[0])
		}
		seconds, printed := make([]float64, len(builds)), [][]byte(nil)
		for i := range builds {
			i, out := (i+turn)%len(builds), &answers{Hash: sha256.New()}
			usage, err := timed.Run(ctx, time.Duration(limit*float64(time.Second)), out, slices.Concat(builds[i:i+1], q.argv, []string{"--threads", "1", path}))
			if err != nil {
				return nil, "", err
			}
			if !usage.Failed && !usage.TimedOut {
				seconds[i], printed = usage.Seconds, append(printed, out.Sum(nil))
			}
		}
		if len(printed) > 1 && !q.random && !bytes.Equal(printed[0], printed[1]) {
			return nil, "", fmt.Errorf("the builds differ on %s", q.name)
		}
		all[q.name], line = seconds, line+fmt.Sprintf(" | %s %.3f", q.name, seconds)
	}
	return all, line, nil
}

// answers digests an output from its first line that is no remark.
type answers struct {
	hash.Hash
	head  []byte
	begun bool
}

func (a *answers) Write(text []byte) (int, error) {
	if a.begun {
		return a.Hash.Write(text)
	}
	for a.head = append(a.head, text...); ; {
		first, rest, whole := bytes.Cut(a.head, []byte("\n"))
		if !whole {
			return len(text), nil
		}
		if a.begun = !bytes.HasPrefix(first, []byte("c o ")); a.begun {
			_, err := a.Hash.Write(a.head)
			return len(text), err
		}
		a.head = rest
	}
}

func summarize(w io.Writer, name string, files []string, results []times) {
	asked, finished := 0, [2]int{}
	var ratios timed.Ratios
	var lost []string
	for i, result := range results {
		seconds := result[name]
		if seconds != nil {
			asked++
		}
		for build, s := range seconds {
			if s > 0 {
				finished[build]++
			}
		}
		switch {
		case len(seconds) < 2 || seconds[1] == 0:
		case seconds[0] == 0:
			lost = append(lost, filepath.Base(files[i]))
		default:
			ratios = append(ratios, seconds[0]/seconds[1])
		}
	}
	if fmt.Fprintf(w, "%s: %d of %d files in time", name, finished[0], asked); finished[1] > 0 {
		fmt.Fprintf(w, "; the earlier build %d; time over its %.3f; lost %v", finished[1], ratios.Mean(), lost)
	}
	fmt.Fprintln(w)
}
