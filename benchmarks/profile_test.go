package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/benchmarks/internal/puzzles"
	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/join"
)

// BenchmarkProfile counts the puzzles, some joins, and for up to two seconds each the
// files in the list GEOSAT_PROFILE. With -cpuprofile it makes cmd/geosat/default.pgo.
func BenchmarkProfile(b *testing.B) {
	for b.Loop() {
		for _, p := range puzzles.Counted() {
			result, err := dpll.Count(b.Context(), p.Formula, dpll.Options{Threads: 1})
			require.NoError(b, err)
			require.Zero(b, p.Count.Cmp(result.Count), p.Name)
		}
		countJoins(b)
		for _, path := range filepath.SplitList(os.Getenv("GEOSAT_PROFILE")) {
			in, err := os.Open(path)
			require.NoError(b, err)
			ctx, cancel := context.WithTimeout(b.Context(), 2*time.Second)
			if _, err = dpll.CountReader(ctx, in, dpll.Options{Threads: 1}); err != nil {
				require.ErrorIs(b, err, context.DeadlineExceeded)
			}
			cancel()
			require.NoError(b, in.Close())
		}
	}
}

// countJoins runs both engines on a graph with a few vertices of high degree.
func countJoins(b *testing.B) {
	var text strings.Builder
	r := rand.New(rand.NewPCG(1, 2))
	for range 300_000 {
		fmt.Fprintln(&text, r.IntN(1+r.IntN(20_000)), r.IntN(1+r.IntN(20_000)))
	}
	edges, err := join.ReadTable(b.Context(), strings.NewReader(text.String()), join.TableOptions{})
	require.NoError(b, err)
	for _, body := range []string{"E(a,b), E(b,c), E(a,c)", "E(a,b), E(b,c), E(c,d), E(a,d), a<b, b<c, c<d", "E(a,b), E(b,c), E(c,d), E(d,e), E(e,f)"} {
		query, err := join.Parse(body)
		require.NoError(b, err)
		var counts [2]string
		for i, engine := range []join.Engine{join.SweepEngine, join.TetrisEngine} {
			plan, err := join.Prepare(b.Context(), query, map[string]*join.Table{"E": edges}, join.Options{Engine: engine, Threads: 1})
			require.NoError(b, err)
			count, err := plan.Count(b.Context())
			require.NoError(b, err)
			counts[i] = count.String()
		}
		require.Equal(b, counts[0], counts[1], body)
	}
}
