package approx

import (
	"math"
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestThePublishedPlanIsReproduced(t *testing.T) {
	require.Equal(t, plan{epsilon: 0.8, threshold: 72, least: 35, most: 72, rounds: 3}, newPlan(Tolerance{0.8, 0.2}, false))
	require.Equal(t, 11, newPlan(Tolerance{0.8, 0.01}, false).rounds)
	require.Equal(t, 1, newPlan(Tolerance{0.8, 0.2}, true).rounds)
	require.Equal(t, 7, newPlan(Tolerance{0.8, 0.01}, true).rounds)
	require.InDelta(t, 3*0.1*0.1*0.9+0.1*0.1*0.1, majority(3, 0.1), 1e-12)
}

func worst(p plan) (most risk) {
	for _, r := range p.risks() {
		most = risk{max(most.low, r.low), max(most.high, r.high)}
	}
	return most
}

// Yang and Meel's figures come from the same inequalities, taken over a whole range
// of epsilon and every count at once.
func TestComputedBoundsAreWithinThePublished(t *testing.T) {
	for epsilon := 0.001; epsilon < 3; epsilon = min(2*epsilon, epsilon+0.01) {
		p, bound := published(epsilon)
		if epsilon < 0.05 { // Here the width of a slice shows.
			bound.high += 0.025
		}
		require.LessOrEqual(t, worst(p).low, bound.low, "epsilon %v", epsilon)
		require.LessOrEqual(t, worst(p).high, bound.high, "epsilon %v", epsilon)
	}
	// Where the published cell is a constant, making it an integer can cost a little.
	for epsilon := 3.0; epsilon <= 1e6; epsilon *= 1.07 {
		p, _ := published(epsilon)
		require.Less(t, max(worst(p).low, worst(p).high), 0.07, "epsilon %v", epsilon)
	}
	require.Less(t, newPlan(Tolerance{0.1, 1e-30}, true).rounds, 500)
}

// At epsilon 0.8 and means of 16, 32, 64 and so on, worked by hand from the terms in
// docs/estimates.md.
func TestOneBoundByHand(t *testing.T) {
	p, _ := published(0.8)
	r := p.risk(1, 1)
	require.InDelta(t, 1/(1+64*(0.8/1.8)*(0.8/1.8))+128.0/(128+56*56), r.low, 1e-9)
	require.InDelta(t, 1/(1+32*0.8*0.8)+32.0/(32+41*41), r.high, 1e-9)
}

func TestSharesMultiplyToTheWhole(t *testing.T) {
	for n := 1; n <= maxEstimated; n++ {
		each := Tolerance{0.8, 0.2}.share(n)
		require.InDelta(t, 1.8, math.Pow(1+each.Epsilon, float64(n)), 1e-12)
		require.InDelta(t, 0.2, each.Delta*float64(n), 1e-12)
	}
}

func TestCellsOverflowRarelyEnough(t *testing.T) {
	for _, epsilon := range []float64{0.001, 0.1, 0.8, 20} {
		for estimate := int64(73); estimate < 1<<40; estimate += estimate / 3 {
			xors, slots := shapeCells(big.NewInt(estimate), epsilon)
			mean := math.Ldexp(float64(estimate)*(1+roughEpsilon), -xors)
			require.LessOrEqual(t, cantelli(mean, float64(slots)-mean), epsilon/(1+epsilon))
			require.Greater(t, mean, largestMean/2.1)
		}
	}
}

func TestToleranceHasARange(t *testing.T) {
	for _, bad := range []Tolerance{{0, 0.2}, {-1, 0.2}, {math.NaN(), 0.2}, {math.Inf(1), 0.2}, {0.8, 0}, {0.8, 1}, {0.8, math.NaN()}} {
		require.Error(t, bad.Check())
	}
	require.NoError(t, Tolerance{0.8, 0.2}.Check())
}
