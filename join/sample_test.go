package join

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/internal/testkit"
)

func drawn(t *testing.T, plan *Plan, n int, seed uint64) (rows []string) {
	t.Helper()
	for row, err := range plan.Sample(t.Context(), uint64(n), seed) {
		if err != nil {
			require.NoError(t, err)
		}
		rows = append(rows, strings.Join(row, "|"))
	}
	return rows
}

// requireUniform is a χ² test that a fair sampler fails about once in 10^7 times (Laurent and Massart's bound).
func requireUniform(t *testing.T, rows, all []string, about string) {
	t.Helper()
	times, chi2 := map[string]float64{}, 0.0
	for _, row := range rows {
		times[row]++
	}
	for _, row := range all {
		expected := float64(len(rows)) / float64(len(all))
		chi2 += (times[row] - expected) * (times[row] - expected) / expected
		delete(times, row)
	}
	require.Empty(t, times, "%s draws what is no answer", about)
	const surprise = 16
	freedom := float64(len(all) - 1)
	require.Less(t, chi2, freedom+2*math.Sqrt(freedom*surprise)+2*surprise, about)
}

func TestSamplesAreUniformAndAlikeOnAnyEngineAndThreads(t *testing.T) {
	testkit.Seeds(t, 250, func(t *testing.T, r *rand.Rand) {
		in := randomInstance(r, mixedValues[r.IntN(4):], 12, 2+r.IntN(4), 4)
		all, order, seed := in.nestedLoops(), in.randomOrder(r), r.Uint64()
		n := min(100*len(all), 3000)
		rows := drawn(t, prepare(t, in.String(), in.tables, Options{Engine: SweepEngine, Order: order, Threads: 1}), max(n, 1), seed)
		if require.Len(t, rows, n); n > 0 {
			requireUniform(t, rows, all, in.String())
		}
		o := in.engineOptions(r)
		o.Order = order
		require.Equal(t, rows, drawn(t, prepare(t, in.String(), in.tables, o), max(n, 1), seed), "%v with %+v", in, o)
	})
}

func TestSamplesOfMoreAnswersThanAWordCounts(t *testing.T) {
	plan := prepare(t, longWalk, completeGraph(50), Options{})
	rows := drawn(t, plan, 2000, 1)
	require.NotEqual(t, rows, drawn(t, plan, 2000, 2))
	var vertices []string
	for i := range 50 {
		vertices = append(vertices, pair(i, 0)[0])
	}
	for column, name := range plan.Columns() {
		cells := make([]string, len(rows))
		for i, row := range rows {
			cells[i] = strings.Split(row, "|")[column]
		}
		requireUniform(t, cells, vertices, name)
	}
}

func TestSampleGoesOnPastOneBatch(t *testing.T) {
	rows := drawn(t, prepare(t, "Q(c) :- E(a,b), E(b,c)", completeGraph(3), Options{Order: []string{"a", "b", "c"}}), 1<<16+3000, 0)
	require.Len(t, rows, 1<<16+3000)
	requireUniform(t, rows[1<<16:], []string{"0", "1", "2"}, "the second batch")
}
