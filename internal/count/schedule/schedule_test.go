package schedule

import (
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/components"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/simplify"
	"github.com/geosat-solver/geosat/internal/testkit"
	"github.com/geosat-solver/geosat/internal/tetris"
)

// anyOptions has budgets so small that every stage is reached and cut short.
func anyOptions(r *rand.Rand) Options {
	off := func() bool { return r.IntN(4) == 0 }
	return Options{
		FirstTicks: 1 << (4 + r.IntN(14)), NoDecomposition: off(), NoSeparators: off(), NoListing: r.IntN(2) == 0, NoDynamic: r.IntN(3) > 0,
		NoRelaxation: off(), NoConditions: r.IntN(2) == 0, NoDense: r.IntN(3) > 0, NoWritten: r.IntN(2) == 0, NoSlicing: off(),
		Search: components.Options{
			Threads: 1 + r.IntN(3), Memory: 1 << (10 + r.IntN(14)), Seed: r.Uint64(), ShareEagerly: true,
			ExactKeys: off(), NoShortcuts: off(), NoRepair: off(), NoChoices: off(), NoPure: off(),
		},
		Simplify: simplify.Options{
			NoUnits: off(), NoEquivalences: off(), NoSubsumption: off(), NoProbing: off(), NoBackbone: off(),
			NoVivification: off(), NoElimination: off(), NoDefinability: off(), NoBlockedClauses: off(), NoPigeons: off(), KeepFree: !off(), KeepShown: off(),
		},
	}
}

func requireEqualsTetris(t *testing.T, r *rand.Rand, f *cnf.Formula, opts Options) {
	t.Helper()
	p, _ := problem.Lower(f)
	opts.Circuit = r.IntN(3) == 0
	run := New(p, opts)
	for range 2 {
		var assume []cnf.Lit
		if l := testkit.Lit(r, max(f.Vars, 1)); r.IntN(2) == 0 && f.Vars > 0 && p.Shown(l.Var()) {
			assume = append(assume, l)
		}
		want, _, err := tetris.Count(t.Context(), p.Assuming(assume), tetris.Options{})
		require.NoError(t, err)
		got, err := run.Count(t.Context(), assume)
		if errors.Is(err, ErrEliminated) && (!opts.Simplify.KeepFree || !opts.Simplify.KeepShown) {
			continue
		}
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
	testkit.Seeds(t, 200, func(t *testing.T, r *rand.Rand) {
		opts := anyOptions(r)
		opts.Search.Memory = 1 << (14 + r.IntN(10))
		blocks := 2 + r.IntN(4)
		if opts.NoDecomposition { // Nothing then puts the switches first, and the blocks' costs multiply.
			blocks = min(blocks, 3)
		}
		requireEqualsTetris(t, r, testkit.Switched(r, blocks, 10+r.IntN(8)), opts)
	})
}

// These formulas need thousands of conflicts, so threads race for answers, trade
// clauses and screen vivifications.
func TestThreadsAgreeOnHardFormulas(t *testing.T) {
	testkit.Seeds(t, 12, func(t *testing.T, r *rand.Rand) {
		f := testkit.WithTask(r, testkit.Dense(r, 170, 4.1+0.3*r.Float64()))
		p, _ := problem.Lower(f)
		want, err := New(p, Options{NoListing: true, NoDense: true, NoWritten: true, Search: components.Options{Threads: 1, Memory: 1 << 28}}).Count(t.Context(), nil)
		require.NoError(t, err)
		opts := Options{FirstTicks: 1 << (14 + r.IntN(8)), NoDense: r.IntN(3) > 0, Search: components.Options{Threads: 2 + r.IntN(4), Memory: 1 << 28}}
		got, err := New(p, opts).Count(t.Context(), nil)
		require.NoError(t, err)
		require.Equal(t, want.Value.String(), got.Value.String())
		require.Equal(t, want.Satisfiable, got.Satisfiable)
	})
}

func TestOneThreadRepeatsExactly(t *testing.T) {
	testkit.Seeds(t, 40, func(t *testing.T, r *rand.Rand) {
		p, _ := problem.Lower(testkit.WithTask(r, testkit.Dense(r, 40, 3.5)))
		opts := anyOptions(r)
		opts.Search.Threads = 1
		var stats [2]Stats
		for i := range stats {
			run := New(p, opts)
			_, err := run.Count(t.Context(), nil)
			require.NoError(t, err)
			stats[i] = run.Stats()
		}
		require.Equal(t, stats[0], stats[1])
	})
}
