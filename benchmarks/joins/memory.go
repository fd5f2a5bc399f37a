package main

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/geosat-solver/geosat/benchmarks/internal/timed"
	"github.com/geosat-solver/geosat/internal/base/atomicfile"
)

// measureMemory counts on two random graphs of the same average degree.
func (c config) measureMemory(dir string, rows int) (err error) {
	files := [2]string{filepath.Join(dir, "small.txt"), filepath.Join(dir, "large.txt")}
	for i, n := range []int{rows, 10 * rows} {
		if err := writeRandomGraph(files[i], n); err != nil {
			return err
		}
	}
	fmt.Printf("| Query | %d rows | %d rows | Memory ratio |\n|---|--:|--:|--:|\n", rows, 10*rows)
	for _, t := range []task{
		{name: "triangle", query: "E(a,b), E(b,c), E(a,c), a<b, b<c"},
		{name: "cycle4", query: "E(a,b), E(b,c), E(c,d), E(a,d), a<b, b<c, c<d"},
		{name: "walk3", query: "E(a,b), E(b,c), E(c,d)"},
	} {
		var peaks [2]float64
		fmt.Printf("| %s |", t.name)
		for i := range files {
			t.file = files[i]
			start := time.Now()
			if peaks[i], err = c.peak(t); err != nil {
				return err
			}
			fmt.Printf(" %.0f MiB, %.2f s |", peaks[i], time.Since(start).Seconds())
		}
		fmt.Printf(" %.1f |\n", peaks[1]/peaks[0])
	}
	return nil
}

// peak returns the most MiB that a run had resident.
func (c config) peak(t task) (float64, error) {
	ctx, cancel := context.WithTimeout(context.Background(), c.timeout)
	defer cancel()
	cmd := exec.CommandContext(ctx, c.geosat, c.joinArguments(t.query, t.table())...)
	if err := cmd.Run(); err != nil {
		return 0, err
	}
	return timed.PeakMiB(cmd.ProcessState), nil
}

func writeRandomGraph(path string, edges int) error {
	r, vertices := rand.New(rand.NewPCG(1, 2)), edges/10+1
	return atomicfile.Write(path, func(w io.Writer) error {
		for range edges {
			if _, err := fmt.Fprintln(w, r.IntN(vertices), r.IntN(vertices)); err != nil {
				return err
			}
		}
		return nil
	})
}
