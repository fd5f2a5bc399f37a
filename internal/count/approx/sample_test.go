package approx

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/simplify"
	"github.com/geosat-solver/geosat/internal/testkit"
)

// draws returns how often each model comes, as testkit writes models.
func draws(t *testing.T, s *Sampler, n int) map[uint64]int {
	t.Helper()
	times := map[uint64]int{}
	for range n {
		lits, err := s.Next(nil)
		require.NoError(t, err)
		var model uint64
		for _, l := range lits {
			if l > 0 {
				model |= 1 << l
			}
		}
		times[model]++
	}
	return times
}

// requireFair applies the chi-squared test, at six standard deviations.
func requireFair(t *testing.T, f *cnf.Formula, times map[uint64]int, n int) {
	t.Helper()
	models, weights, total := testkit.Models(f), map[uint64]float64{}, 0.0
	for _, model := range models {
		weight := big.NewRat(1, 1)
		for _, v := range testkit.Shown(f) {
			if w, ok := f.Weights[v]; ok && f.Task.Weighted() {
				weight.Mul(weight, [2]*big.Rat{w.Neg, w.Pos}[model>>v&1])
			}
		}
		weights[model], _ = weight.Float64()
		total += weights[model]
	}
	for model := range times {
		require.Positive(t, weights[model], "%b is no model of\n%v", model, testkit.Text{Formula: f})
	}
	statistic, variance, cells := 0.0, 0.0, 0.0
	for model, weight := range weights {
		if expected := float64(n) * weight / total; weight > 0 {
			statistic += math.Pow(float64(times[model])-expected, 2) / expected
			variance, cells = variance+2+1/expected, cells+1
		}
	}
	require.Less(t, statistic, cells+6*math.Sqrt(variance), "%v", testkit.Text{Formula: f})
}

func TestSamplesAreModelsInProportion(t *testing.T) {
	testkit.Seeds(t, 300, func(t *testing.T, r *rand.Rand) {
		f := small(r)
		m, scale := problem.Mix(f)
		if scale.Apply(big.NewInt(1)).Sign() == 0 {
			return
		}
		s, err := NewSampler(t.Context(), m, anyOptions(r))
		if count, _ := testkit.Count(f); count.Sign() == 0 {
			require.ErrorIs(t, err, ErrNoModel)
			return
		}
		require.NoError(t, err)
		requireFair(t, f, draws(t, s, 100), 100)
	})
}

func TestThreadsChangeNoSample(t *testing.T) {
	m, _ := blocks(20)
	var times []map[uint64]int
	for _, threads := range []int{1, 3} {
		s, err := NewSampler(t.Context(), m, Options{Tolerance: Tolerance{0.8, 0.01}, Threads: threads, Memory: 1 << 24})
		require.NoError(t, err)
		times = append(times, draws(t, s, 20))
	}
	require.Equal(t, times[0], times[1])
}

// The kernel finds some models far more readily than others, which must not show.
func TestSamplesFromCellsAreFair(t *testing.T) {
	testkit.Seeds(t, 3, func(t *testing.T, r *rand.Rand) {
		f := testkit.Dense(r, 9, 0.4)
		f.Add(1, 2, 3, 4, 5, 6, 7, 8, 9)
		m, _ := problem.Mix(f)
		opts := anyOptions(r)
		opts.Off |= Support | simplify.Subsumption | simplify.Vivification
		s, err := NewSampler(t.Context(), m, opts)
		require.NoError(t, err)
		require.Positive(t, s.parts[0].xors)
		requireFair(t, f, draws(t, s, 3000), 3000)
	})
}
