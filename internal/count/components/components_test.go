package components

import (
	"context"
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

func TestATraceGoesOnAfterItsBudget(t *testing.T) {
	stops := 0
	testkit.Seeds(t, 150, func(t *testing.T, r *rand.Rand) {
		c := testkit.SmallCase(r)
		p, scale := problem.Lower(c.Formula)
		counter := New(p, nil, Options{Threads: 1, Memory: 1 << 20, NoPure: r.IntN(4) == 0})
		for ticks := int64(1); ; ticks, stops = 2*ticks, stops+1 {
			require.Less(t, ticks, int64(1)<<40, "the trace never ends")
			if trace, root := counter.Trace(t.Context(), ticks, 1<<30); trace != nil {
				assume := c.Query(r, r.IntN(3))
				count, err := trace.Count(t.Context(), root, assume)
				require.NoError(t, err)
				c.Require(t, scale.Apply(count.Value), count.Satisfiable, assume...)
				return
			}
		}
	})
	require.Positive(t, stops)
}

func TestATraceGivesUpPastItsBytes(t *testing.T) {
	p, _ := problem.Lower(testkit.Dense(rand.New(rand.NewPCG(1, 0)), 20, 2))
	trace, _ := New(p, nil, Options{Threads: 1, Memory: 1 << 20}).Trace(t.Context(), budget.Unlimited, 1000)
	require.Nil(t, trace)
}
