package schedule

import (
	"context"
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/components"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/simplify"
	"github.com/geosat-solver/geosat/internal/testkit"
)

func TestEveryStageKeepsTheCountOfACircuit(t *testing.T) {
	testkit.Seeds(t, 400, func(t *testing.T, r *rand.Rand) {
		c, opts := testkit.SmallCircuit(r), anyOptions(r)
		opts.Circuit = r.IntN(3) == 0
		p, scale := problem.Lower(c.Formula)
		run := New(p, opts)
		for _, n := range r.Perm(3) {
			assume := c.Query(r, n)
			count, err := run.Count(t.Context(), assume)
			if errors.Is(err, ErrEliminated) && (!opts.Simplify.KeepFree || !opts.Simplify.KeepShown) {
				continue
			}
			require.NoError(t, err)
			c.Require(t, scale.Apply(count.Value), count.Satisfiable, assume...)
		}
	})
}

func TestCancellingInAnyPhaseSpoilsNoLaterQuery(t *testing.T) {
	cancelled := 0
	testkit.Seeds(t, 300, func(t *testing.T, r *rand.Rand) {
		c, opts := testkit.SmallCircuit(r), anyOptions(r)
		opts.Simplify.KeepFree, opts.Simplify.KeepShown = true, true
		opts.Circuit, opts.NoDynamic, opts.Search.Memory = r.IntN(2) == 0, false, 1<<20
		var cancel context.CancelFunc
		var reports int
		opts.Progress = func(string, Stats) {
			if reports--; reports == 0 {
				cancel()
			}
		}
		p, scale := problem.Lower(c.Formula)
		run := New(p, opts)
		query := func(cancelAt int) {
			var ctx context.Context
			ctx, cancel = context.WithCancel(t.Context())
			defer cancel()
			reports = cancelAt
			assume := c.Query(r, r.IntN(2))
			count, err := run.Count(ctx, assume)
			if err != nil {
				require.Equal(t, ctx.Err(), err)
				cancelled++
				return
			}
			c.Require(t, scale.Apply(count.Value), count.Satisfiable, assume...)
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
		run := New(p, Options{FirstTicks: 1, Search: components.Options{Threads: 1, Memory: 1 << 20, NoShortcuts: true}})
		run.stage, run.query = thoroughStage, query{answered: func() {}}
		defer run.stopSearch()
		run.adopt(t.Context(), run.reduced)
		if run.runSearch(t.Context(), nil, run.ticks()); run.answer == nil {
			replaced++
		}
		simpler, _ := run.reduced.Simplify(simplify.Options{}, true, budget.New(t.Context(), budget.Unlimited))
		for run.adopt(t.Context(), simpler); run.answer == nil; run.stage++ {
			run.runSearch(t.Context(), nil, run.ticks())
		}
		c.Require(t, scale.Apply(run.answer.Value), run.answer.Satisfiable)
	})
	require.Positive(t, replaced)
}
