package slicing

import (
	"context"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/simplify"
	"github.com/geosat-solver/geosat/internal/count/treedecomp"
	"github.com/geosat-solver/geosat/internal/testkit"
	"github.com/geosat-solver/geosat/internal/tetris"
)

func start(ctx context.Context, p *problem.Problem, opts Options) *Counter {
	search := treedecomp.NewSearch(treedecomp.Primal(p.Vars, &p.Clauses, budget.New(ctx, budget.Unlimited)), 0)
	search.Improve(budget.New(ctx, 1<<14), 1)
	return New(p, search.Best(), opts)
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
		c := start(t.Context(), p, Options{
			Threads: 1 + r.IntN(3), Memory: 1 << (12 + r.IntN(14)), LeafTicks: 1 << (9 + r.IntN(5)),
			Simplify: simplify.Options{NoUnits: r.IntN(2) == 0, NoElimination: r.IntN(2) == 0, KeepFree: true, KeepShown: true},
		})
		for looks := 4; ; looks += looks / 2 {
			got, _, ok := c.Count(testkit.Interrupted(t.Context(), min(looks, 1<<40)), 1<<(18+r.IntN(10)))
			if looks = min(looks, 1<<40); len(c.open) > 1 {
				cut++
			}
			if ok {
				require.Equal(t, want.Value.String(), got.Value.String(), "%v", testkit.Text{Formula: f})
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
	c := start(t.Context(), p, Options{Threads: 1, Memory: 1 << 26})
	for range trialSteps {
		_, _, ok := c.Count(t.Context(), 1)
		require.False(t, ok)
	}
	require.True(t, c.Nears(1<<40))
	require.False(t, c.Nears(1<<10))
	got, _, ok := c.Count(t.Context(), 1<<32)
	require.True(t, ok)
	// The size is prime, so each graph is one cycle, whose vertex covers are a Lucas number.
	previous, lucas := int64(2), int64(1)
	for range size - 1 {
		previous, lucas = lucas, previous+lucas
	}
	require.Equal(t, 1<<size+options*lucas, got.Value.Int64())
}
