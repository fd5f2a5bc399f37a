package question

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/testkit"
)

// The simplified problem's models, once extended, are the formula's, each once.
func TestDefinitionsRestoreEveryModel(t *testing.T) {
	eliminated := 0
	testkit.Seeds(t, 1000, func(t *testing.T, r *rand.Rand) {
		c := anyCase(r)
		m, _ := problem.Mix(c.Formula)
		d, _, err := CompileDefined(t.Context(), m, budget.Unlimited, anyOptions(r))
		require.NoError(t, err)
		var all [][]cnf.Lit
		for _, model := range models(d.circuit, d.circuit.Root()) {
			whole := make([]cnf.Lit, d.weights.Vars+1)
			for _, l := range model {
				whole[l.Var()] = l
			}
			d.chain.Definitions.Extend(whole)
			all = append(all, shownOf(m.Rest, whole))
		}
		requireModels(t, r, c, all)
		eliminated += len(d.chain.Definitions)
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
		c := anyCase(r)
		for _, w := range c.Formula.Weights {
			w.Pos.Abs(w.Pos)
			w.Neg.Abs(w.Neg)
		}
		m, scale := problem.Mix(c.Formula)
		d, _, err := CompileDefined(t.Context(), m, budget.Unlimited, anyOptions(r))
		require.NoError(t, err)
		total := scale.Apply(d.Count.Value)
		if c.Require(t, total, d.Count.Satisfiable); total.Sign() == 0 {
			return
		}
		sampled++
		draw, trues := d.Sampler(7), make([]float64, d.weights.Vars+1)
		for range draws {
			for v, l := range draw() {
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
