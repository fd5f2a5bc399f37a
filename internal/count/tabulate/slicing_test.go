package tabulate

import (
	"context"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/testkit"
	"github.com/geosat-solver/geosat/internal/testkit/methodtest"
	"github.com/geosat-solver/geosat/internal/tetris"
)

func slicing(ctx context.Context, p *problem.Problem, threads int, memory int64) *slicer {
	job := methodtest.Job(ctx, p, threads, memory)
	job.Stage = slicedStage
	return startSlices(ctx, job).(*slicer)
}

// Instalments end by their ticks or are interrupted, and tables may find no room.
func TestSlicesAddUpToTheCount(t *testing.T) {
	cut := 0
	testkit.Seeds(t, 200, func(t *testing.T, r *rand.Rand) {
		f := testkit.Clauses(r, 1+r.IntN(22), 4+r.IntN(16))
		p, _ := problem.Lower(f)
		for range r.IntN(f.Vars) {
			p.Weights[1+r.IntN(f.Vars)] = problem.Weight{big.NewInt(1 + r.Int64N(9)), new(big.Int).Lsh(big.NewInt(3), r.UintN(400))}
		}
		want, _, err := tetris.Count(t.Context(), p, tetris.Options{})
		require.NoError(t, err)
		c := slicing(t.Context(), p, 1+r.IntN(3), 1<<(12+r.IntN(14)))
		c.leafTicks, c.Off = float64(int(1)<<(9+r.IntN(5))), methodtest.AnyOff(r, 3)
		for looks := 4; ; looks += looks / 2 {
			got, _ := c.Run(testkit.Interrupted(t.Context(), min(looks, 1<<40)), 1<<(18+r.IntN(10)))
			if looks = min(looks, 1<<40); len(c.open) > 1 {
				cut++
			}
			if got != nil {
				require.Equal(t, want.Value.String(), got.Value.Big().String(), "%v", testkit.Text{Formula: f})
				require.Equal(t, want.Satisfiable, got.Satisfiable)
				return
			}
		}
	})
	require.Greater(t, cut, 20, "few formulas are cut")
}

// Each option switches on one graph, and those graphs together are far too wide for a table.
func TestCutsBringWideFormulasWithinReach(t *testing.T) {
	const options, size = 30, 61
	p := &problem.Problem{Vars: size + options}
	for option := cnf.Lit(1); option <= options; option++ {
		for other := range option - 1 {
			p.Clauses.Add(-size-option, -size-other-1)
		}
		for v := range cnf.Lit(size) {
			p.Clauses.Add(-size-option, v+1, (v+option)%size+1)
		}
	}
	job := methodtest.Job(t.Context(), p, 1, 1<<26)
	whole := newSlice(p, big.NewInt(1), job.Layout())
	c := &slicer{Job: job, leafTicks: 8 * float64(planningTicks(p)), whole: whole.ticks, open: []*slice{whole}}
	for range trialSteps {
		answer, _ := c.Run(t.Context(), 1)
		require.Nil(t, answer)
	}
	require.InDelta(t, 1e-5, c.Outlook().Trend, 0.9999e-5, "the forecast has fallen")
	got, _ := c.Run(t.Context(), 1<<32)
	// The size is prime, so each graph is one cycle, whose vertex covers are a Lucas number.
	previous, lucas := int64(2), int64(1)
	for range size - 1 {
		previous, lucas = lucas, previous+lucas
	}
	require.Equal(t, 1<<size+options*lucas, got.Value.Big().Int64())
}
