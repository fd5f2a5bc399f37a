package ordered

import (
	"context"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/algebra"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/count/method"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/testkit"
)

func anyOrder(r *rand.Rand, p *problem.Problem) (order []int) {
	constrained := p.Constrained()
	for _, v := range r.Perm(p.Vars + 1) {
		if constrained[v] {
			order = append(order, v)
		}
	}
	return order
}

func TestAnyOrderAndAnyLimitKeepTheModels(t *testing.T) {
	stops := 0
	testkit.Seeds(t, 600, func(t *testing.T, r *rand.Rand) {
		c := testkit.BruteForce(testkit.WithTask(r, testkit.Clauses(r, r.IntN(12), 3+r.IntN(8))))
		p, scale := problem.Lower(c.Formula)
		order := anyOrder(r, p)
		compile := func(ctx context.Context, memory int64) *ddnnf.Circuit {
			sheet := algebra.Circuits(p, nil).(*algebra.Sheet)
			sheet.Lease(memory)
			d := &diagram{Job: method.Job{Problem: p, Algebra: sheet, Memory: memory}, order: order}
			if answer, _ := d.Run(ctx, budget.Unlimited); answer != nil {
				return sheet.Circuit(answer.Value)
			}
			return nil
		}
		circuit := compile(testkit.Interrupted(t.Context(), 1<<r.IntN(12)), 1<<(8+r.IntN(12)))
		if circuit == nil {
			stops++
			circuit = compile(t.Context(), 1<<24)
		}
		values, err := circuit.Weigh(t.Context(), p)
		require.NoError(t, err)
		for n := range 4 {
			assume := c.Query(r, n)
			count, err := values.Count(t.Context(), assume...)
			require.NoError(t, err)
			c.Require(t, scale.Apply(count.Value), count.Satisfiable, assume...)
		}
	})
	require.Positive(t, stops)
}
