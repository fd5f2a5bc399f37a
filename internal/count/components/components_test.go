package components

import (
	"context"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/testkit"
)

func countWithin(ctx context.Context, c *Counter, ticks int64, assume []cnf.Lit) (problem.Count, bool) {
	search := c.Search(ctx, assume, func() {})
	search.Run(ticks)
	return search.Stop()
}

// requireQueries puts the whole count and some queries to one counter, so that
// each meets what the others have cached and learned.
func requireQueries(t *testing.T, r *rand.Rand, c testkit.Case, counter *Counter, scale problem.Scale) {
	t.Helper()
	for _, n := range r.Perm(3) {
		assume := c.Query(r, n)
		count, complete := countWithin(t.Context(), counter, budget.Unlimited, assume)
		require.True(t, complete)
		c.Require(t, scale.Apply(count.Value), count.Satisfiable, assume...)
	}
}

func TestEachOptionKeepsTheCount(t *testing.T) {
	hits := func(s Stats) bool { return s.CacheHits > 0 }
	for name, test := range map[string]struct {
		opts    Options
		reached func(Stats) bool // in at least one case
	}{
		"defaults":     {Options{}, hits},
		"no cache":     {Options{NoCache: true}, func(s Stats) bool { return s.Decisions > 0 && s.CacheLookups == 0 }},
		"exact keys":   {Options{ExactKeys: true}, hits},
		"few keys":     {Options{ExactKeys: true, Memory: 1 << 13}, hits},
		"no pure":      {Options{NoPure: true}, hits},
		"no shortcuts": {Options{NoShortcuts: true}, hits},
		"plain search": {Options{NoShortcuts: true, NoPure: true, NoChoices: true, NoRepair: true}, func(s Stats) bool { return s.Conflicts > 0 }},
		"threads":      {Options{NoShortcuts: true, Threads: 3, ShareEagerly: true}, func(s Stats) bool { return s.Shared > 0 }},
	} {
		t.Run(name, func(t *testing.T) {
			opts, reached := test.opts, false
			if opts.Threads = max(opts.Threads, 1); opts.Memory == 0 {
				opts.Memory = 1 << 20
			}
			opts.Progress = func(s Stats) { reached = reached || test.reached(s) }
			testkit.Seeds(t, 120, func(t *testing.T, r *rand.Rand) {
				c := testkit.SmallCase(r)
				p, scale := problem.Lower(c.Formula)
				opts.Seed = r.Uint64()
				requireQueries(t, r, c, New(p, nil, opts), scale)
			})
			require.True(t, reached)
		})
	}
}

// Parts start too large for the narrow counter, and share its cache later.
func TestLargeCircuits(t *testing.T) {
	testkit.Seeds(t, 20, func(t *testing.T, r *rand.Rand) {
		c := testkit.Circuit(r, testkit.MinInputs+r.IntN(4), 60+r.IntN(testkit.MaxGates-59))
		p, scale := problem.Lower(c.Formula)
		requireQueries(t, r, c, New(p, nil, Options{Threads: 1, Memory: 1 << 22}), scale)
	})
}

func TestAStoppedSearchLeavesOnlyExactCounts(t *testing.T) {
	stops := 0
	testkit.Seeds(t, 200, func(t *testing.T, r *rand.Rand) {
		c := testkit.SmallCircuit(r)
		p, scale := problem.Lower(c.Formula)
		counter := New(p, nil, Options{Threads: 1 + r.IntN(3), Memory: 1 << 20, ShareEagerly: true, NoShortcuts: r.IntN(2) == 0})
		for range 4 {
			if count, complete := countWithin(t.Context(), counter, 8<<r.IntN(10), nil); complete {
				c.Require(t, scale.Apply(count.Value), count.Satisfiable)
			} else {
				stops++
			}
		}
		requireQueries(t, r, c, counter, scale)
	})
	require.Positive(t, stops)
}

func TestALongClauseWithWeights(t *testing.T) {
	testkit.Seeds(t, 40, func(t *testing.T, r *rand.Rand) {
		vars := maxRunningProduct + 1 + r.IntN(20)
		p := &problem.Problem{Vars: vars, Hidden: make([]bool, vars+1), Weights: map[int]problem.Weight{}}
		p.Hidden[vars] = r.IntN(3) == 0
		all, falsifying := big.NewInt(1), big.NewInt(1)
		var clause []cnf.Lit
		for v := 1; v <= vars; v++ {
			l, w := cnf.Lit(v*(1-2*r.IntN(2))), problem.Weight{big.NewInt(1), big.NewInt(1)}
			if clause = append(clause, l); p.Hidden[v] {
				falsifying.SetInt64(0)
				continue
			}
			if r.IntN(4) > 0 {
				w = problem.Weight{big.NewInt(r.Int64()), big.NewInt(-r.Int64())}
				p.Weights[v] = w
			}
			all.Mul(all, w.Sum())
			falsifying.Mul(falsifying, w.Of(-l))
		}
		p.Clauses.Add(clause...)
		count, _ := countWithin(t.Context(), New(p, nil, Options{Threads: 1, Memory: 1 << 20, NoPure: true}), budget.Unlimited, nil)
		require.Equal(t, all.Sub(all, falsifying).String(), count.Value.String())
	})
}

// A model counts once for each part that it is a model of, so the measure errs upwards.
func TestPaceAccountsForEveryModel(t *testing.T) {
	testkit.Seeds(t, 40, func(t *testing.T, r *rand.Rand) {
		p, _ := problem.Lower(testkit.Dense(r, 45, 3))
		c := New(p.Showing(30), nil, Options{Threads: 1 + r.IntN(2), Memory: 1 << 24, ShareEagerly: true})
		count, _ := countWithin(t.Context(), c, budget.Unlimited, nil)
		models, _ := count.Value.Float64()
		covered := c.Pace() * float64(c.crew.ticks+1)
		require.GreaterOrEqual(t, covered, 0.99*models)
		require.LessOrEqual(t, covered, 4*models)
	})
}
