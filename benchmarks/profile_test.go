package main

import (
	"context"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/benchmarks/internal/puzzles"
	"github.com/geosat-solver/geosat/dpll"
)

// BenchmarkProfile counts the puzzles, and for up to a second each the files in
// the list GEOSAT_PROFILE. With -cpuprofile it makes cmd/geosat/default.pgo.
func BenchmarkProfile(b *testing.B) {
	for b.Loop() {
		for _, p := range puzzles.Counted() {
			result, err := dpll.Count(b.Context(), p.Formula, dpll.Options{Threads: 1})
			require.NoError(b, err)
			require.Zero(b, p.Count.Cmp(result.Count), p.Name)
		}
		for _, path := range filepath.SplitList(os.Getenv("GEOSAT_PROFILE")) {
			in, err := os.Open(path)
			require.NoError(b, err)
			ctx, cancel := context.WithTimeout(b.Context(), time.Second)
			if _, err = dpll.CountReader(ctx, in, dpll.Options{Threads: 1}); err != nil {
				require.ErrorIs(b, err, context.DeadlineExceeded)
			}
			cancel()
			require.NoError(b, in.Close())
		}
	}
}
