package components

import (
	"context"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/technique"
	"github.com/geosat-solver/geosat/internal/count/method"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/testkit"
	"github.com/geosat-solver/geosat/internal/testkit/methodtest"
)

func countWithin(ctx context.Context, c *Counter, ticks int64, assume []cnf.Lit) (problem.Count, bool) {
	c.Begin(ctx, assume, func() {})
	c.Run(ctx, ticks)
	if answer := c.End(); answer != nil {
		return methodtest.Count(answer), true
	}
	return problem.Count{}, false
}

func newCounter(t *testing.T, p *problem.Problem, threads int, memory int64, off technique.Set) *Counter {
	job := methodtest.Job(t.Context(), p, threads, memory)
	job.Off, job.Eager = off, true
	return New(job)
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
	hits := func(s method.Stats) bool { return s.CacheHits > 0 }
	for name, test := range map[string]struct {
		off     technique.Set
		threads int
		memory  int64
		reached func(method.Stats) bool // in at least one case
	}{
		"defaults":     {0, 1, 1 << 20, hits},
		"no cache":     {method.Caching, 1, 1 << 20, func(s method.Stats) bool { return s.Decisions > 0 && s.CacheLookups == 0 }},
		"exact keys":   {method.Hashing, 1, 1 << 20, hits},
		"few keys":     {method.Hashing, 1, 1 << 13, hits},
		"no pure":      {Pure, 1, 1 << 20, hits},
		"no shortcuts": {Shortcuts, 1, 1 << 20, hits},
		"plain search": {Shortcuts | Pure | Choices | method.Repair, 1, 1 << 20, func(s method.Stats) bool { return s.Conflicts > 0 }},
		"threads":      {Shortcuts, 3, 1 << 20, func(s method.Stats) bool { return s.Shared > 0 }},
	} {
		t.Run(name, func(t *testing.T) {
			reached := false
			testkit.Seeds(t, 120, func(t *testing.T, r *rand.Rand) {
				c := testkit.SmallCase(r)
				p, scale := problem.Lower(c.Formula)
				job := methodtest.Job(t.Context(), p, test.threads, test.memory)
				job.Off, job.Seed, job.Eager = test.off, r.Uint64(), true
				job.Report = func(s method.Stats) { reached = reached || test.reached(s) }
				requireQueries(t, r, c, New(job), scale)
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
		requireQueries(t, r, c, newCounter(t, p, 1, 1<<22, 0), scale)
	})
}

// The formula is too large for brute force, so the plain search is the oracle here.
func TestTablesAndLookingAheadKeepTheCount(t *testing.T) {
	testkit.Seeds(t, 1, func(t *testing.T, r *rand.Rand) {
		p, _ := problem.Lower(testkit.Dense(r, 64, 2.9))
		plain := newCounter(t, p, 1, 1<<24, Buckets)
		want, _ := countWithin(t.Context(), plain, budget.Unlimited, nil)
		var decisions []int64
		for i, off := range []technique.Set{LookAhead, 0, 0} {
			counter := newCounter(t, p, max(i, 1), 1<<30, off)
			got, _ := countWithin(t.Context(), counter, budget.Unlimited, nil)
			require.Equal(t, want, got)
			decisions = append(decisions, counter.crew.steps)
		}
		require.Less(t, 2*decisions[0], plain.crew.steps)
		require.NotEqual(t, decisions[0], decisions[1], "it looked ahead")
	})
}

func TestAWarmUpMeetsConflictsAndKeepsTheCount(t *testing.T) {
	conflicts := map[technique.Set]int64{}
	testkit.Seeds(t, 200, func(t *testing.T, r *rand.Rand) {
		c := testkit.SmallCase(r)
		p, scale := problem.Lower(c.Formula)
		for _, off := range []technique.Set{0, WarmUp} {
			counter := newCounter(t, p, 1+r.IntN(2), 1<<20, off|Shortcuts*technique.Set(r.IntN(2)))
			counter.Stage = coldStage
			requireQueries(t, r, c, counter, scale)
			require.Equal(t, off == 0, counter.warmed)
			conflicts[off] += counter.first.solver.Stats.Conflicts
		}
	})
	require.Greater(t, conflicts[0], conflicts[WarmUp])
}

func TestAStoppedSearchLeavesOnlyExactCounts(t *testing.T) {
	stops := 0
	testkit.Seeds(t, 200, func(t *testing.T, r *rand.Rand) {
		c := testkit.SmallCircuit(r)
		p, scale := problem.Lower(c.Formula)
		counter := newCounter(t, p, 1+r.IntN(3), 1<<20, Shortcuts*technique.Set(r.IntN(2)))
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
		vars := 2 + r.IntN(600)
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
		count, _ := countWithin(t.Context(), newCounter(t, p, 1, 1<<20, Pure), budget.Unlimited, nil)
		require.Equal(t, all.Sub(all, falsifying).String(), count.Value.String())
	})
}

// A model counts once for each part that it is a model of, so the measure errs upwards.
func TestPaceAccountsForEveryModel(t *testing.T) {
	testkit.Seeds(t, 40, func(t *testing.T, r *rand.Rand) {
		p, _ := problem.Lower(testkit.Dense(r, 45, 3))
		c := newCounter(t, p.Showing(30), 1+r.IntN(2), 1<<24, 0)
		count, _ := countWithin(t.Context(), c, budget.Unlimited, nil)
		models, _ := count.Value.Float64()
		covered := c.Outlook().Pace * float64(c.crew.ticks+1)
		require.GreaterOrEqual(t, covered, 0.99*models)
		require.LessOrEqual(t, covered, 4*models)
	})
}
