package schedule

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/testkit"
)

// The simplified problem's models, once extended, are the formula's, each once.
func TestDefinitionsRestoreEveryModel(t *testing.T) {
	eliminated := 0
	testkit.Seeds(t, 1000, func(t *testing.T, r *rand.Rand) {
		c, opts := testkit.SmallCase(r), anyCompileOptions(r)
		opts.Simplify.Record = true
		p, _ := problem.Lower(c.Formula)
		compiled, _, err := compile(t.Context(), p, opts)
		require.NoError(t, err)
		var all [][]cnf.Lit
		reduced, whole := make([]cnf.Lit, compiled.of.Problem.Vars+1), make([]cnf.Lit, p.Vars+1)
		for _, model := range models(compiled.circuit, compiled.circuit.Root()) {
			for _, l := range model {
				reduced[l.Var()] = l
			}
			compiled.of.Extend(reduced, whole)
			all = append(all, shownOf(p, whole))
		}
		requireModels(t, r, c, all)
		for v := 1; v <= p.Vars; v++ {
			if p.Shown(v) && compiled.of.Image(cnf.Lit(v)) == 0 {
				eliminated++
			}
		}
	})
	require.Positive(t, eliminated)
}

func shownOf(p *problem.Problem, model []cnf.Lit) (shown []cnf.Lit) {
	for v := 1; v <= p.Vars; v++ {
		if p.Shown(v) {
			shown = append(shown, model[v])
		}
	}
	return shown
}

func TestDefinedSamplesFollowTheWeights(t *testing.T) {
	const draws = 2000
	sampled := 0
	testkit.Seeds(t, 60, func(t *testing.T, r *rand.Rand) {
		c := testkit.SmallCase(r)
		for _, w := range c.Formula.Weights {
			w.Pos.Abs(w.Pos)
			w.Neg.Abs(w.Neg)
		}
		p, scale := problem.Lower(c.Formula)
		opts := anyCompileOptions(r)
		d, _, err := CompileDefined(t.Context(), p, opts)
		require.NoError(t, err)
		total := scale.Apply(d.Count.Value)
		if c.Require(t, total, d.Count.Satisfiable); total.Sign() == 0 {
			return
		}
		sampled++
		opts.Search.Threads = 4
		twin, _, err := CompileDefined(t.Context(), p, opts)
		require.NoError(t, err)
		draw, drawTwin, trues := d.Sampler(7), twin.Sampler(7), make([]float64, p.Vars+1)
		model, other := make([]cnf.Lit, p.Vars+1), make([]cnf.Lit, p.Vars+1)
		for i := range draws {
			if draw(model); i < 5 {
				drawTwin(other)
				require.Equal(t, model, other)
			}
			for v, l := range model {
				if l > 0 {
					trues[v]++
				}
			}
		}
		for _, v := range testkit.Shown(c.Formula) {
			weight, _ := c.Count(cnf.Lit(v))
			share, _ := new(big.Rat).Quo(weight, total).Float64()
			require.InDelta(t, share*draws, trues[v], 7*math.Sqrt(draws*share*(1-share)), fmt.Sprint("variable ", v))
		}
	})
	require.Positive(t, sampled)
}
