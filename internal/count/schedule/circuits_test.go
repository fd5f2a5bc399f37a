package schedule

import (
	"context"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/components"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/reduce"
	"github.com/geosat-solver/geosat/internal/testkit"
)

func TestEveryStageKeepsTheCountOfACircuit(t *testing.T) {
	testkit.Seeds(t, 400, func(t *testing.T, r *rand.Rand) {
		c, opts := testkit.SmallCircuit(r), anyOptions(r)
		p, scale := problem.Lower(c.Formula)
		got, err := count(t.Context(), newRun(t, p, reduce.Count, opts))
		require.NoError(t, err)
		c.Require(t, scale.Apply(got.Value), got.Satisfiable)
		run := newRun(t, p, reduce.Queries, opts)
		for _, n := range r.Perm(3) {
			assume := c.Query(r, n)
			got, err := count(t.Context(), run, assume...)
			require.NoError(t, err)
			c.Require(t, scale.Apply(got.Value), got.Satisfiable, assume...)
		}
	})
}

func TestCancellingInAnyPhaseSpoilsNoLaterQuery(t *testing.T) {
	cancelled := 0
	testkit.Seeds(t, 300, func(t *testing.T, r *rand.Rand) {
		c, opts := testkit.SmallCircuit(r), anyOptions(r)
		opts.Memory = 1 << 20
		var cancel context.CancelFunc
		var reports int
		opts.Progress = func(string, Stats) {
			if reports--; reports == 0 {
				cancel()
			}
		}
		p, scale := problem.Lower(c.Formula)
		run := newRun(t, p, reduce.Queries, opts)
		query := func(cancelAt int) {
			var ctx context.Context
			ctx, cancel = context.WithCancel(t.Context())
			defer cancel()
			reports = cancelAt
			assume := c.Query(r, r.IntN(2))
			got, err := count(ctx, run, assume...)
			if err != nil {
				require.Equal(t, ctx.Err(), err)
				cancelled++
				return
			}
			c.Require(t, scale.Apply(got.Value), got.Satisfiable, assume...)
		}
		query(1 + r.IntN(4))
		query(1 + r.IntN(8))
		query(0)
	})
	require.Positive(t, cancelled)
}

// A late stage resumes its search, whose count goes with the factor of the
// problem that it began on.
func TestASimplerProblemEndsTheSearchOfTheLast(t *testing.T) {
	replaced := 0
	testkit.Seeds(t, 40, func(t *testing.T, r *rand.Rand) {
		c := testkit.SmallCircuit(r)
		p, scale := problem.Lower(c.Formula)
		run := newRun(t, p, reduce.Count, Options{FirstTicks: 1, Memory: 1 << 20, Off: components.Shortcuts})
		run.stage, run.query = thoroughStage, query{answered: func() {}}
		defer run.endLead()
		run.adopt(t.Context(), run.chain)
		if run.run(t.Context(), run.lead, run.ticks()); run.result == nil {
			replaced++
		}
		simpler, _ := run.chain.Simplify(true, nil, budget.New(t.Context(), budget.Unlimited))
		for run.adopt(t.Context(), simpler); run.result == nil; run.stage++ {
			run.run(t.Context(), run.lead, run.ticks())
		}
		c.Require(t, scale.Apply(run.result.Of.Weight(run.result.Value.Big())), run.result.Satisfiable)
	})
	require.Positive(t, replaced)
}
