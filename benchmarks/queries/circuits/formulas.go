package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/geosat-solver/geosat/benchmarks/internal/timed"
	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/testkit"
)

const samples = 1000

// formulas times marginals and samples on the unprojected files that count finishes.
func (b *bench) formulas(ctx context.Context, paths []string) error {
	var ratios [2][]float64
	finished := 0
	fmt.Printf("%-56s %8s %10s %9s\n", "file", "count/s", "marginals", "samples")
	for _, packed := range paths {
		path, err := timed.Unpack(ctx, packed, b.dir)
		if err != nil {
			return err
		}
		var runs [3]outcome
		for i, args := range [][]string{{"count"}, {"marginals", "--format", "csv"}, {"sample", "-n", strconv.Itoa(samples)}} {
			if runs[i], err = b.run(ctx, append(args, path)...); err != nil {
				return err
			}
			if runs[0].stopped() {
				break
			}
		}
		if runs[0].stopped() {
			fmt.Printf("%-56s count does not finish\n", filepath.Base(packed))
			continue
		}
		if !runs[1].stopped() && !runs[2].stopped() {
			finished++
			if err := checkSamples(ctx, path, runs[2].stdout); err != nil {
				return fmt.Errorf("%s: %w", packed, err)
			}
		}
		for i := range ratios {
			ratios[i] = append(ratios[i], runs[i+1].seconds/runs[0].seconds)
		}
		fmt.Printf("%-56s %8.3f %10.3f %9.3f\n", filepath.Base(packed), runs[0].seconds, runs[1].seconds, runs[2].seconds)
	}
	if n := len(ratios[0]); n > 0 {
		median := func(x []float64) float64 { return slices.Sorted(slices.Values(x))[n/2] }
		fmt.Printf("both finish on %d of %d; median time in counts: marginals %.1f, samples %.1f\n", finished, n, median(ratios[0]), median(ratios[1]))
	}
	return nil
}

func checkSamples(ctx context.Context, path, lines string) error {
	in, err := os.Open(path)
	if err != nil {
		return err
	}
	defer in.Close()
	f, err := cnf.Read(ctx, in, cnf.ReadOptions{Name: path})
	if err != nil {
		return err
	}
	drawn := 0
	for line := range strings.Lines(lines) {
		words := strings.Fields(line) // After the "v", word v is variable v.
		if drawn++; len(words) != f.Vars+2 || !testkit.Holds(f, func(v int) bool { return words[v][0] != '-' }) {
			return fmt.Errorf("sample %d is no model", drawn)
		}
	}
	if drawn != samples {
		return fmt.Errorf("there are %d samples, not %d", drawn, samples)
	}
	return nil
}
