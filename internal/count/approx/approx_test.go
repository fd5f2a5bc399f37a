package approx

import (
	"context"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/technique"
	"github.com/geosat-solver/geosat/internal/count/linear"
	"github.com/geosat-solver/geosat/internal/count/method"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/simplify"
	"github.com/geosat-solver/geosat/internal/testkit"
)

func anyOptions(r *rand.Rand) Options {
	opts := Options{Tolerance: Tolerance{0.8, 0.2}, Seed: r.Uint64(), Threads: 1, Memory: 1 << 24}
	for _, one := range []technique.Set{Exact, linear.Gauss, Support, Parts, Reuse, linear.Finding, simplify.Elimination, method.Repair} {
		if r.IntN(4) == 0 {
			opts.Off |= one
		}
	}
	return opts
}

// small has gates, rows, any task, and weights that are small and not negative.
func small(r *rand.Rand) *cnf.Formula {
	f := testkit.WithTask(r, testkit.Clauses(r, 3+r.IntN(8), 3+r.IntN(8)))
	for range r.IntN(3) {
		f.XORs.Add(testkit.Lits(r, f.Vars, 1+r.IntN(8))...)
	}
	f.Weights = map[int]cnf.Weight{}
	for range r.IntN(3) {
		f.Weights[1+r.IntN(f.Vars)] = cnf.Weight{Pos: big.NewRat(r.Int64N(6), 2), Neg: big.NewRat(r.Int64N(4), 1)}
	}
	return f
}

// With a threshold past the count nothing is hashed, so all that leads up to the
// hashing must keep the count exactly.
func TestPreparationKeepsTheCount(t *testing.T) {
	testkit.Seeds(t, 500, func(t *testing.T, r *rand.Rand) {
		c, opts := testkit.BruteForce(small(r)), anyOptions(r)
		if r.IntN(3) == 0 {
			c = testkit.SmallCircuit(r)
			c.Formula.Weights = nil
			if c.Formula.Task.Weighted() {
				return
			}
		}
		opts.Epsilon = 0.005
		assume := testkit.Lits(r, c.Formula.Vars, r.IntN(2))
		m, scale := problem.Mix(c.Formula)
		got, err := Count(t.Context(), m.Assuming(assume), opts)
		require.NoError(t, err)
		require.True(t, got.Exact)
		c.Require(t, scale.Apply(got.Value), got.Satisfiable, assume...)
	})
}

func whole(f *cnf.Formula) *part {
	m, _ := problem.Mix(f)
	vars := make([]int, f.Vars)
	for i := range vars {
		vars[i] = i + 1
	}
	return cut(m, [][]int{vars})[0]
}

// The proof is about the fewest rows that leave few models. A round must find just
// those, from any hint and whatever the kernel has seen before.
func TestARoundIsAFunctionOfItsHash(t *testing.T) {
	testkit.Seeds(t, 80, func(t *testing.T, r *rand.Rand) {
		f, opts := testkit.Dense(r, 12, 1.5*r.Float64()), anyOptions(r)
		for range r.IntN(2) {
			f.XORs.Add(testkit.Lits(r, f.Vars, 7)...)
		}
		if f.XORs.Len() > 0 {
			opts.Off &^= linear.Gauss
		}
		if r.IntN(2) == 0 {
			f.Task, f.Shown = cnf.PMC, []int{1, 2, 3, 4, 5, 6, 7, 8, 9}
		}
		p := whole(f)
		var all []vector
		for _, model := range testkit.Models(f) {
			all = append(all, vector{model>>1 | 1<<len(p.support)})
		}
		threshold, c := 3+r.IntN(30), newCells(newRun(t.Context(), opts), p)
		for round := 0; round < 4 && len(all) > threshold; round++ {
			h, left, want := &hash{random: rand.New(rand.NewPCG(r.Uint64(), 0)), support: len(p.support)}, slices.Clone(all), 0
			xors, size, err := c.round(h, threshold, r.IntN(2)*r.IntN(12))
			require.NoError(t, err)
			for len(left) > threshold {
				want++
				left = slices.DeleteFunc(left, func(model vector) bool { return !model.satisfies(h.first(want)) })
			}
			require.Equal(t, [2]int{want, len(left)}, [2]int{xors, size})
		}
	})
}

// blocks returns independent clauses of so many literals, and their count.
func blocks(lengths ...int) (problem.Mixed, *big.Int) {
	p, count := &problem.Problem{}, big.NewInt(1)
	for _, n := range lengths {
		var clause []cnf.Lit
		for range n {
			p.Vars++
			clause = append(clause, cnf.Lit(p.Vars))
		}
		p.Clauses.Add(clause...)
		count.Mul(count, below(new(big.Int).Lsh(big.NewInt(1), uint(n))))
	}
	return problem.Mixed{Rest: p}, count
}

func ratio(got, want *big.Int) float64 {
	x, _ := new(big.Rat).SetFrac(got, want).Float64()
	return x
}

func TestFewEstimatesMiss(t *testing.T) {
	for _, tolerance := range []Tolerance{{0.8, 0.2}, {0.3, 0.1}, {2, 0.05}, {5, 0.3}} {
		runs, misses, sum := 0, 0, 0.0
		testkit.Seeds(t, 60, func(t *testing.T, r *rand.Rand) {
			f, opts := testkit.Dense(r, 13, 0.8), anyOptions(r)
			m, _ := problem.Mix(f)
			want := big.NewInt(int64(len(testkit.Models(f))))
			if r.IntN(3) == 0 && tolerance.Epsilon > 0.5 { // Rows of two words.
				m, want = blocks(64 + r.IntN(10))
				opts.Off &^= linear.Gauss
			}
			opts.Tolerance, opts.Off = tolerance, opts.Off|Exact
			got, err := Count(t.Context(), m, opts)
			require.NoError(t, err)
			if got.Exact {
				require.Zero(t, want.Cmp(got.Value))
				return
			}
			x := ratio(got.Value, want)
			if runs, sum = runs+1, sum+x; max(x, 1/x) > 1+tolerance.Epsilon {
				misses++
			}
		})
		require.Greater(t, runs, 40)
		require.LessOrEqual(t, float64(misses), tolerance.Delta*float64(runs), "%v", tolerance)
		if tolerance.Epsilon < 1 { // Larger tolerances round cells up.
			require.InDelta(t, 1, sum/float64(runs), 0.06, "%v", tolerance)
		}
	}
}

func TestHardPartsShareTheTolerance(t *testing.T) {
	m, want := blocks(12, 13, 14)
	opts, rounds := Options{Tolerance: Tolerance{0.8, 0.2}, Threads: 1, Memory: 1 << 24, Off: Exact}, 0
	var soFar *big.Int
	opts.Progress = func(p Progress) { rounds, soFar = p.Rounds, p.SoFar }
	got, err := Count(t.Context(), m, opts)
	require.NoError(t, err)
	require.Equal(t, 3*newPlan(opts.share(3), true).rounds, rounds)
	require.Greater(t, rounds, 3)
	require.InDelta(t, 1, ratio(got.Value, want), 0.2)
	require.Equal(t, got.Value, soFar)

	opts.Threads = 3
	again, err := Count(t.Context(), m, opts)
	require.NoError(t, err)
	require.Equal(t, got, again, "threads change no estimate")

	opts.Off = 0
	_, err = Count(t.Context(), m, opts)
	require.NoError(t, err)
	require.Equal(t, 1, rounds, "only the largest part is estimated, with the whole tolerance")
}

func TestManyHardPartsAreMerged(t *testing.T) {
	m, want := blocks(slices.Repeat([]int{5}, maxEstimated+3)...)
	got, err := Count(t.Context(), m, Options{Tolerance: Tolerance{0.8, 0.2}, Threads: 1, Memory: 1 << 24, Off: Exact})
	require.NoError(t, err)
	require.Equal(t, Estimate{problem.Count{Value: want, Satisfiable: true}, true}, got)
}

func TestTheSupportOfACircuitIsItsInputs(t *testing.T) {
	p := &problem.Problem{Vars: 40}
	for v := cnf.Lit(9); v <= 40; v++ {
		if v%2 == 0 {
			p.Clauses.Add(v, -(v - 1), -(v - 8))
			p.Clauses.Add(-v, v-1)
			p.Clauses.Add(-v, v-8)
			continue
		}
		for clause := range problem.XORClauses([]cnf.Lit{v, v - 2, v - 7}, nil) {
			p.Clauses.Add(clause...)
		}
	}
	r := newRun(t.Context(), Options{})
	require.Len(t, shownVars(r.hideDefined(problem.Mixed{Rest: p}).Rest), 8)
	require.Len(t, r.shrink(p, shownVars(p)), 8, "without gates")
}

// A question that runs out of ticks must leave its variable in the support.
func TestASupportFoundInHasteTellsModelsApart(t *testing.T) {
	testkit.Seeds(t, 200, func(t *testing.T, r *rand.Rand) {
		f := testkit.Dense(r, 10, 3)
		m, _ := problem.Mix(f)
		run, models := newRun(t.Context(), anyOptions(r)), len(testkit.Models(f))
		run.work.Within(r.Int64N(12000), func() { f.Shown = shownVars(run.hideDefined(m).Rest) })
		f.Task = cnf.PMC
		require.Len(t, testkit.Models(f), models)
	})
}

// Wherever a run is stopped, it gives an error or the answer of an unstopped one.
func TestAStopIsNeverAnAnswer(t *testing.T) {
	stopped := 0
	testkit.Seeds(t, 150, func(t *testing.T, r *rand.Rand) {
		m, _ := problem.Mix(testkit.Dense(r, 16, 2))
		opts := anyOptions(r)
		want, err := Count(t.Context(), m, opts)
		require.NoError(t, err)
		got, err := Count(testkit.Interrupted(t.Context(), r.IntN(3000)), m, opts)
		if err != nil {
			require.ErrorIs(t, err, context.Canceled)
			stopped++
		} else {
			require.Equal(t, want, got)
		}
	})
	require.Greater(t, stopped, 30)
}

func TestRaceGivesEqualTicks(t *testing.T) {
	runner := func(need int64, spent *int64) Runner {
		return func(ctx context.Context, pause func(int64)) error {
			for ; *spent < need && ctx.Err() == nil; *spent += 1 << 20 {
				pause(1 << 20)
			}
			return ctx.Err()
		}
	}
	for _, c := range []struct {
		exact, estimate int64
		isExact         bool
	}{{headStart, 1, true}, {100 << 20, 90 << 20, true}, {100 << 20, 60 << 20, false}} {
		var exact, estimate int64
		isExact, err := Race(t.Context(), true, runner(c.exact, &exact), runner(c.estimate, &estimate))
		require.NoError(t, err)
		require.Equal(t, c.isExact, isExact)
		require.InDelta(t, exact-headStart, estimate, 2<<20)
	}
}
