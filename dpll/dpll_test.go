package dpll

import (
	"context"
	"errors"
	"math/big"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/question"
	"github.com/geosat-solver/geosat/internal/testkit"
)

// anyDialect returns a small formula that may have terms, XORs and a multiplier.
func anyDialect(r *rand.Rand) *cnf.Formula {
	f := testkit.Small(r)
	if r.IntN(5) == 0 {
		f.DNF, f.Clauses = true, cnf.Rows{}
		for range r.IntN(6) {
			f.Clauses.Add(testkit.Lits(r, f.Vars, r.IntN(6))...)
		}
	}
	for r.IntN(5) == 0 {
		f.XORs.Add(testkit.Lits(r, f.Vars, r.IntN(11))...)
	}
	if r.IntN(10) == 0 {
		f.Multiplier = big.NewRat(int64(r.IntN(9)), 2)
	}
	return f
}

func anyOptions(r *rand.Rand, f *cnf.Formula) Options {
	opts := Options{
		Engine: []Engine{Auto, Tetris, Components, Components}[r.IntN(4)], Threads: 1 + r.IntN(3), Seed: r.Uint64(),
		Memory: int64(r.IntN(2) * r.IntN(5000)), Assume: testkit.Lits(r, f.Vars, max(r.IntN(6)-3, 0)),
	}
	for _, name := range Techniques() {
		if r.IntN(4) == 0 {
			opts.Disable = append(opts.Disable, name)
		}
	}
	if opts.Engine == Tetris && r.IntN(2) == 0 {
		opts.Check = true
		for _, v := range r.Perm(f.Vars)[:r.IntN(f.Vars+1)] {
			opts.Order = append(opts.Order, v+1)
		}
	}
	return opts
}

func requireAnswer(t *testing.T, f *cnf.Formula, assume []cnf.Lit, got Result) {
	t.Helper()
	want, satisfiable := testkit.Count(f, assume...)
	require.Equal(t, want.String(), got.Value.String(), "assuming %v\n%v", assume, testkit.Text{Formula: f})
	require.Equal(t, satisfiable, got.Satisfiable)
	require.Equal(t, want.IsInt() && !f.Task.Weighted(), got.Count != nil)
}

func TestCountEqualsBruteForce(t *testing.T) {
	testkit.Seeds(t, 4000, func(t *testing.T, r *rand.Rand) {
		f := anyDialect(r)
		opts := anyOptions(r, f)
		got, err := Count(t.Context(), f, opts)
		require.NoError(t, err)
		requireAnswer(t, f, opts.Assume, got)
	})
}

func TestCounterEqualsBruteForce(t *testing.T) {
	testkit.Seeds(t, 1000, func(t *testing.T, r *rand.Rand) {
		f := anyDialect(r)
		opts := anyOptions(r, f)
		counter, err := NewCounter(f, opts)
		require.NoError(t, err)
		for range 10 {
			query := testkit.Lits(r, f.Vars, r.IntN(3))
			got, err := counter.Count(t.Context(), query...)
			require.NoError(t, err)
			requireAnswer(t, f, slices.Concat(opts.Assume, query), got)
		}
	})
}

func TestListingsEqualBruteForce(t *testing.T) {
	testkit.Seeds(t, 2000, func(t *testing.T, r *rand.Rand) {
		f := anyDialect(r)
		opts, shown, whole := anyOptions(r, f), testkit.Shown(f), r.IntN(2) == 0
		var models []uint64
		for cube, err := range list(t.Context(), f, opts, whole) {
			require.NoError(t, err)
			if !slices.IsSortedFunc(cube, func(a, b cnf.Lit) int { return a.Var() - b.Var() }) || whole && len(cube) != len(shown) {
				t.Fatalf("%v is not a model of %v", cube, shown)
			}
			models = append(models, testkit.Expand(cube, shown)...)
		}
		slices.Sort(models)
		require.Equal(t, testkit.Models(f, opts.Assume...), models, testkit.Text{Formula: f})
	})
}

// large returns a formula past brute force that Tetris can still count in natural order.
func large(r *rand.Rand) *cnf.Formula {
	f := testkit.Clauses(r, 40+r.IntN(100), 5+r.IntN(8))
	if r.IntN(2) == 0 {
		f = testkit.Switched(r, 2+r.IntN(6), 8+r.IntN(8))
	}
	testkit.WithTask(r, f)
	// Tetris sets hidden variables last, so only a few can be.
	f.Shown = nil
	for v := 1; v <= f.Vars; v++ {
		if v < f.Vars-16 || r.IntN(2) == 0 {
			f.Shown = append(f.Shown, v)
		}
	}
	return f
}

func value(t *testing.T, f *cnf.Formula, opts Options) *big.Rat {
	t.Helper()
	result, err := Count(t.Context(), f, opts)
	require.NoError(t, err)
	return result.Value
}

func TestEnginesAgreeOnLargeFormulas(t *testing.T) {
	testkit.Seeds(t, 300, func(t *testing.T, r *rand.Rand) {
		f := large(r)
		want := value(t, f, Options{Engine: Tetris, NaturalOrder: true})
		require.Equal(t, want.String(), value(t, f, Options{Engine: Components, Threads: 1 + r.IntN(3)}).String())
	})
}

// Counting the ways to seat n guests takes 2^n components if one guest is seated
// after another, and about 4^n if the search hops between them.
func TestChoicesAreFinishedInTurn(t *testing.T) {
	const n = 11
	var f cnf.Formula
	for guest := range cnf.Lit(n) {
		var seats []cnf.Lit
		for seat := range cnf.Lit(n) {
			seats = append(seats, 1+guest*n+seat)
			for other := range seat {
				f.Add(-(1 + guest*n + seat), -(1 + guest*n + other))
				f.Add(-(1 + seat*n + guest), -(1 + other*n + guest))
			}
		}
		f.Add(seats...)
	}
	for _, disable := range [][]string{nil, {"dense"}} {
		result, err := Count(t.Context(), &f, Options{Threads: 1, Disable: disable})
		require.NoError(t, err)
		require.Equal(t, new(big.Int).MulRange(1, n), result.Count)
		require.Less(t, result.Stats.Decisions, int64(100_000))
	}
}

func TestCountSplitsOnAVariable(t *testing.T) {
	testkit.Seeds(t, 200, func(t *testing.T, r *rand.Rand) {
		f := testkit.WithTask(r, large(r))
		shown := testkit.Shown(f)
		x := cnf.Lit(shown[r.IntN(len(shown))])
		sum := new(big.Rat).Add(value(t, f, Options{Assume: []cnf.Lit{x}}), value(t, f, Options{Assume: []cnf.Lit{-x}}))
		require.Equal(t, value(t, f, Options{}).String(), sum.String())
	})
}

func TestCountIgnoresNamesSignsAndOrder(t *testing.T) {
	testkit.Seeds(t, 200, func(t *testing.T, r *rand.Rand) {
		f := testkit.WithTask(r, large(r))
		g := &cnf.Formula{Vars: f.Vars, Task: f.Task, Weights: map[int]cnf.Weight{}}
		image := make([]cnf.Lit, f.Vars+1)
		for v, to := range r.Perm(f.Vars) {
			image[v+1] = cnf.Lit((to + 1) * (1 - 2*r.IntN(2)))
		}
		for _, c := range r.Perm(f.Clauses.Len()) {
			clause := slices.Clone(f.Clauses.At(c))
			for i, l := range clause {
				clause[i] = image[l.Var()] * (l / cnf.Lit(l.Var()))
			}
			g.Add(clause...)
		}
		for _, v := range f.Shown {
			g.Shown = append(g.Shown, image[v].Var())
		}
		for v, w := range f.Weights {
			if image[v] < 0 {
				w.Pos, w.Neg = w.Neg, w.Pos
			}
			g.Weights[image[v].Var()] = w
		}
		require.Equal(t, value(t, f, Options{}).String(), value(t, g, Options{}).String())
	})
}

func TestModelsOfHardFormulasNumberTheCount(t *testing.T) {
	testkit.Seeds(t, 30, func(t *testing.T, r *rand.Rand) {
		f := testkit.Dense(r, 60, 4.6)
		seen := map[string]bool{}
		for model, err := range Models(t.Context(), f, Options{}) {
			var signs strings.Builder
			for _, l := range model {
				signs.WriteByte(byte(l >> 31))
			}
			if err != nil || seen[signs.String()] || !testkit.Holds(f, func(v int) bool { return model[v-1] > 0 }) {
				t.Fatalf("%v repeats or is no model: %v", model, err)
			}
			seen[signs.String()] = true
		}
		require.EqualValues(t, len(seen), value(t, f, Options{}).Num().Int64())
	})
}

func TestCancellingGivesTheCause(t *testing.T) {
	f, cause := testkit.Dense(rand.New(rand.NewPCG(1, 1)), 400, 3), errors.New("enough")
	for _, engine := range []Engine{Tetris, Components} {
		ctx, cancel := context.WithCancelCause(t.Context())
		result, err := Count(ctx, f, Options{Engine: engine, Threads: 2, Progress: func(p Progress) {
			if p.Stats.Decisions+p.Stats.Nodes > 1000 {
				cancel(cause)
			}
		}})
		require.ErrorIs(t, err, cause)
		require.Nil(t, result.Value)
		require.Equal(t, engine, result.Engine)

		ctx, cancel = context.WithCancelCause(t.Context())
		for _, err = range Models(ctx, &cnf.Formula{Vars: 100}, Options{Engine: engine}) {
			cancel(cause)
		}
		cancel(nil)
		require.ErrorIs(t, err, cause)
	}
}

func TestCounterSurvivesACancelledQuery(t *testing.T) {
	testkit.Seeds(t, 40, func(t *testing.T, r *rand.Rand) {
		f := testkit.Dense(r, 36, 2.5)
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		calls := r.IntN(5)
		counter, err := NewCounter(f, Options{Progress: func(Progress) {
			if calls--; calls < 0 {
				cancel()
			}
		}})
		require.NoError(t, err)
		if _, err = counter.Count(ctx); err != nil {
			require.ErrorIs(t, err, context.Canceled)
		}
		got, err := counter.Count(t.Context(), 1)
		require.NoError(t, err)
		require.Equal(t, value(t, f, Options{Assume: []cnf.Lit{1}}), got.Value)
	})
}

func TestCounterChangesItsWayMidway(t *testing.T) {
	testkit.Seeds(t, 100, func(t *testing.T, r *rand.Rand) {
		f := large(r)
		counter, err := NewCounter(f, Options{Engine: Components})
		require.NoError(t, err)
		m, _ := problem.Mix(f)
		counter.settings.staged.FirstTicks = 1
		counter.queries = question.NewCounter(m, counter.settings.staged)
		for range 4 {
			query := testkit.Lits(r, f.Vars, 2)
			got, err := counter.Count(t.Context(), query...)
			require.NoError(t, err)
			require.Equal(t, value(t, f, Options{Assume: query}).String(), got.Value.String())
		}
	})
}

func TestUnusedVariablesCostFewBytes(t *testing.T) {
	f := &cnf.Formula{Vars: 1 << 22}
	f.Add(1, cnf.Lit(f.Vars))
	for _, engine := range []Engine{Auto, Components} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		result, err := Count(t.Context(), f, Options{Engine: engine})
		runtime.ReadMemStats(&after)
		require.NoError(t, err)
		require.Zero(t, new(big.Int).Lsh(big.NewInt(3), uint(f.Vars-2)).Cmp(result.Count))
		require.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(14*f.Vars))
	}
}

func TestListingUnusedVariablesCostsFewBytes(t *testing.T) {
	const last = 1 << 20
	f := &cnf.Formula{Vars: last}
	f.Add(1, last)
	f.Add(-1, -last)
	projected := *f
	projected.Task, projected.Shown = cnf.PMC, []int{1, 2}
	// first returns the first and last literals of up to five lines, and their lengths.
	first := func(f *cnf.Formula, whole bool) (lines [][3]cnf.Lit) {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		for lits, err := range list(t.Context(), f, Options{}, whole) {
			require.NoError(t, err)
			if lines = append(lines, [3]cnf.Lit{lits[0], lits[len(lits)-1], cnf.Lit(len(lits))}); len(lines) == 5 {
				break
			}
		}
		runtime.ReadMemStats(&after)
		require.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(14*last))
		return lines
	}
	require.ElementsMatch(t, [][3]cnf.Lit{{1, 2, 2}, {1, -2, 2}, {-1, 2, 2}, {-1, -2, 2}}, first(&projected, true))
	require.ElementsMatch(t, [][3]cnf.Lit{{1, -last, 2}, {-1, last, 2}}, first(f, false))
	models := first(f, true)
	require.Len(t, models, 5)
	require.Subset(t, [][3]cnf.Lit{{1, -last, last}, {-1, last, last}}, models)
}

func TestBadArguments(t *testing.T) {
	var f cnf.Formula
	f.Add(1, 2)
	for want, opts := range map[string]Options{
		"no engine":      {Engine: "fast"},
		"no technique":   {Disable: []string{"luck"}},
		"cannot assume":  {Assume: []cnf.Lit{-3}},
		"twice":          {Order: []int{1, 1}},
		"has variable 0": {Order: []int{0}},
		"negative":       {Threads: -1},
		"only the":       {Engine: Components, Proof: &strings.Builder{}},
		"plain clauses":  {Assume: []cnf.Lit{1}, Proof: &strings.Builder{}},
	} {
		_, err := Count(t.Context(), &f, opts)
		require.ErrorContains(t, err, want)
	}
	f.Add(0)
	_, err := Count(t.Context(), &f, Options{})
	require.ErrorContains(t, err, "literal 0")
}

func TestIslandsBesideAMainlandKeepTheCount(t *testing.T) {
	const islands = 3400
	testkit.Seeds(t, 3, func(t *testing.T, r *rand.Rand) {
		f := testkit.Dense(r, 40, 3)
		want := value(t, f, Options{Engine: Tetris})
		for range islands {
			v := cnf.Lit(f.Vars)
			f.Vars += 3
			f.Add(v+1, -v-2, v+3)
		}
		want.Mul(want, new(big.Rat).SetInt(new(big.Int).Exp(big.NewInt(7), big.NewInt(islands), nil)))
		for _, disable := range [][]string{nil, {"islands"}} {
			result, err := Count(t.Context(), f, Options{Disable: disable})
			require.NoError(t, err)
			require.Zero(t, want.Cmp(result.Value))
			require.Equal(t, disable == nil, result.Stats.Vars <= 40)
		}
	})
}
