package schedule

import (
	"context"
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/technique"
	"github.com/geosat-solver/geosat/internal/count/algebra"
	"github.com/geosat-solver/geosat/internal/count/components"
	"github.com/geosat-solver/geosat/internal/count/dense"
	"github.com/geosat-solver/geosat/internal/count/enumerate"
	"github.com/geosat-solver/geosat/internal/count/method"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/reduce"
	"github.com/geosat-solver/geosat/internal/testkit"
	"github.com/geosat-solver/geosat/internal/testkit/methodtest"
	"github.com/geosat-solver/geosat/internal/tetris"
)

// anyOptions has budgets so small that every stage is reached and cut short.
func anyOptions(r *rand.Rand) Options {
	opts := Options{FirstTicks: 1 << (4 + r.IntN(14)), Threads: 1 + r.IntN(3), Memory: 1 << (10 + r.IntN(14)), Seed: r.Uint64(), Eager: true}
	opts.Off = methodtest.AnyOff(r, 4) &^ method.Caching
	for _, kind := range kinds { // Each of these would leave the others little to do.
		if r.IntN(2) == 0 {
			opts.Off |= kind.Switch
		}
	}
	return opts
}

func newRun(t *testing.T, p *problem.Problem, need reduce.Need, opts Options) *Run {
	return New(reduce.Begin(t.Context(), problem.Mixed{Rest: p}, need, algebra.Integers, opts.Off), opts)
}

func count(ctx context.Context, run *Run, assume ...cnf.Lit) (problem.Count, error) {
	result, err := run.Answer(ctx, budget.Unlimited, assume...)
	if err != nil {
		return problem.Count{}, err
	}
	return problem.Count{Value: result.Of.Weight(result.Value.Big()), Satisfiable: result.Satisfiable}, nil
}

func requireEqualsTetris(t *testing.T, r *rand.Rand, f *cnf.Formula, opts Options) {
	t.Helper()
	p, _ := problem.Lower(f)
	need := []reduce.Need{reduce.Count, reduce.Count, reduce.Models, reduce.Queries}[r.IntN(4)]
	run := newRun(t, p, need, opts)
	for i := 0; i == 0 || i == 1 && need == reduce.Queries; i++ {
		var assume []cnf.Lit
		if l := testkit.Lit(r, max(f.Vars, 1)); need == reduce.Queries && f.Vars > 0 && p.Shown(l.Var()) {
			assume = append(assume, l)
		}
		want, _, err := tetris.Count(t.Context(), p.Assuming(assume), tetris.Options{})
		require.NoError(t, err)
		if _, err := run.Answer(testkit.Interrupted(t.Context(), 1<<r.IntN(10)), 1<<r.IntN(16), assume...); err == nil {
			run = newRun(t, p, need, opts) // Only a run that was cut short is sure to go on.
		}
		got, err := count(t.Context(), run, assume...)
		require.NoError(t, err)
		require.Equal(t, want.Value.String(), got.Value.String(), "%+v\n%v", opts, testkit.Text{Formula: f})
		require.Equal(t, want.Satisfiable, got.Satisfiable)
	}
}

func TestEveryStageKeepsTheCount(t *testing.T) {
	testkit.Seeds(t, 1500, func(t *testing.T, r *rand.Rand) {
		requireEqualsTetris(t, r, testkit.WithTask(r, testkit.Clauses(r, r.IntN(24), 4+r.IntN(16))), anyOptions(r))
	})
}

func TestFormulasWithManyConflicts(t *testing.T) {
	testkit.Seeds(t, 150, func(t *testing.T, r *rand.Rand) {
		requireEqualsTetris(t, r, testkit.WithTask(r, testkit.Dense(r, 26, 3+1.5*r.Float64())), anyOptions(r))
	})
}

// Unsatisfiable components beside satisfiable ones are where learning and
// caching together have given other counters wrong answers.
func TestUnsatisfiableSiblings(t *testing.T) {
	testkit.Seeds(t, 120, func(t *testing.T, r *rand.Rand) {
		opts := anyOptions(r)
		opts.Memory = 1 << (14 + r.IntN(10))
		blocks := 2 + r.IntN(4)
		if opts.Off.Has(Decomposition) { // Nothing then puts the switches first, and the blocks' costs multiply.
			blocks = min(blocks, 3)
		}
		requireEqualsTetris(t, r, testkit.Switched(r, blocks, 10+r.IntN(8)), opts)
	})
}

// These formulas need thousands of conflicts, so threads race for answers, trade
// clauses and screen vivifications.
func TestThreadsAgreeOnHardFormulas(t *testing.T) {
	testkit.Seeds(t, 12, func(t *testing.T, r *rand.Rand) {
		f := testkit.WithTask(r, testkit.Dense(r, 150, 4.1+0.3*r.Float64()))
		p, _ := problem.Lower(f)
		want, err := count(t.Context(), newRun(t, p, reduce.Count, Options{Memory: 1 << 28, Off: enumerate.Kind.Switch | dense.Kind.Switch | components.Sweep.Switch}))
		require.NoError(t, err)
		opts := Options{FirstTicks: 1 << (14 + r.IntN(8)), Off: dense.Kind.Switch * technique.Set(min(r.IntN(3), 1)), Threads: 2 + r.IntN(4), Memory: 1 << 28}
		got, err := count(t.Context(), newRun(t, p, reduce.Count, opts))
		require.NoError(t, err)
		require.Equal(t, want.Value.String(), got.Value.String())
		require.Equal(t, want.Satisfiable, got.Satisfiable)
	})
}

func TestOneThreadRepeatsExactly(t *testing.T) {
	testkit.Seeds(t, 40, func(t *testing.T, r *rand.Rand) {
		p, _ := problem.Lower(testkit.WithTask(r, testkit.Dense(r, 40, 3.5)))
		opts := anyOptions(r)
		opts.Threads = 1
		var stats [2]Stats
		for i := range stats {
			run := newRun(t, p, reduce.Count, opts)
			_, err := count(t.Context(), run)
			require.NoError(t, err)
			stats[i] = run.Stats()
		}
		require.Equal(t, stats[0], stats[1])
	})
}

func TestLeasesStayWithinTheMemory(t *testing.T) {
	shared := 0
	testkit.Seeds(t, 60, func(t *testing.T, r *rand.Rand) {
		p, _ := problem.Lower(testkit.WithTask(r, testkit.Dense(r, 40, 3)))
		run := newRun(t, p, reduce.Count, Options{FirstTicks: 1 << 8, Memory: 1 << 24})
		for err := ErrBudget; errors.Is(err, ErrBudget); {
			_, err = run.Answer(t.Context(), 1)
			var leased []int64
			for i := range run.slots {
				if s := &run.slots[i]; s.Method != nil {
					leased = append(leased, run.memory(s))
				}
			}
			total := int64(0)
			for _, bytes := range leased {
				require.GreaterOrEqual(t, bytes, int64(1<<24/8))
				total += bytes
			}
			require.EqualValues(t, 1<<24, total)
			shared = max(shared, len(leased))
		}
	})
	require.Greater(t, shared, 2)
}

// Plain tables apply to this formula, and are far out of reach.
func TestALongRunTakesBackTheMemoryOfIdleMethods(t *testing.T) {
	p, _ := problem.Lower(testkit.Dense(rand.New(rand.NewPCG(1, 1)), 200, 2))
	run := newRun(t, p, reduce.Count, Options{FirstTicks: 1 << 8, Memory: 1 << 24})
	held := map[int]int64{} // by stage, at its end
	for run.stage <= thoroughStage+1 {
		stage := run.stage
		_, err := run.Answer(t.Context(), 1)
		require.ErrorIs(t, err, ErrBudget)
		held[stage] = run.memory(run.lead)
	}
	require.Greater(t, held[thoroughStage+1], held[thoroughStage])
	require.Nil(t, run.running(method.ByStage))
}
