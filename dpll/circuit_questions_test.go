package dpll_test

import (
	"bytes"
	"context"
	"fmt"
	"iter"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/testkit"
)

func compiled(t *testing.T, f *cnf.Formula, assume ...cnf.Lit) *dpll.Circuit {
	c, err := dpll.Compile(t.Context(), f, dpll.Options{Assume: assume, Memory: 1 << 24})
	require.NoError(t, err)
	return c
}

func parsed(t *testing.T, text string) *cnf.Formula {
	f, err := cnf.Read(t.Context(), strings.NewReader(strings.ReplaceAll(text, "/ ", "\n")), cnf.ReadOptions{})
	require.NoError(t, err)
	return f
}

// reread sends a circuit through a file, which must cause no warning.
func reread(t *testing.T, c *dpll.Circuit, format dpll.CircuitFormat) *dpll.Circuit {
	var file bytes.Buffer
	require.NoError(t, c.Write(&file, format))
	c, err := dpll.ReadCircuit(t.Context(), &file, dpll.CircuitOptions{Warn: func(message string) { t.Error(message) }})
	require.NoError(t, err)
	return c
}

// gathered returns the models in at most limit cubes, in their order.
func gathered(t *testing.T, f *cnf.Formula, cubes iter.Seq2[[]cnf.Lit, error], limit int) (models []uint64) {
	shown := testkit.Shown(f)
	for cube, err := range cubes {
		require.NoError(t, err)
		models = append(models, testkit.Expand(cube, shown)...)
		if limit--; limit == 0 {
			break
		}
	}
	return models
}

func modelLits(f *cnf.Formula, model uint64) (lits []cnf.Lit) {
	for _, v := range testkit.Shown(f) {
		lits = append(lits, cnf.Lit(v*(2*int(model>>v&1)-1)))
	}
	return lits
}

// requireAnswers asks c every kind of question about the models of f in which fixed holds.
func requireAnswers(t *testing.T, r *rand.Rand, c *dpll.Circuit, f *cnf.Formula, fixed ...cnf.Lit) {
	oracle := testkit.BruteForce(f)
	assume := oracle.Query(r, r.IntN(3))
	all := slices.Concat(fixed, assume)
	result, err := c.Count(t.Context(), assume...)
	require.NoError(t, err)
	oracle.Require(t, result.Value, result.Satisfiable, all...)

	total, marginals, err := c.Marginals(t.Context(), assume...)
	require.NoError(t, err)
	oracle.Require(t, total.Value, total.Satisfiable, all...)
	require.Len(t, marginals, len(testkit.Shown(f)))
	models := testkit.Models(f, all...)
	for i, v := range testkit.Shown(f) {
		m, with := marginals[i], slices.DeleteFunc(slices.Clone(models), func(m uint64) bool { return m>>v&1 == 0 })
		oracle.Require(t, m.Value, len(with) > 0, append(all, cnf.Lit(v))...)
		require.Equal(t, dpll.Marginal{Var: v, Value: m.Value, Core: len(with) > 0 && len(with) == len(models), Dead: len(with) == 0 && len(models) > 0}, m)
	}

	_, direct, err := dpll.Marginals(t.Context(), f, dpll.Options{Assume: all})
	require.NoError(t, err)
	require.Equal(t, fmt.Sprint(marginals), fmt.Sprint(direct))

	require.Equal(t, models, slices.Sorted(slices.Values(gathered(t, f, c.Cubes(t.Context(), assume...), -1))))
	require.Equal(t, models, slices.Sorted(slices.Values(gathered(t, f, c.Models(t.Context(), assume...), -1))))

	requireSamples(t, f, c.Samples(t.Context(), r.Uint64(), assume...), all)
}

// requireSamples checks a few draws from the models of f in which all holds.
func requireSamples(t *testing.T, f *cnf.Formula, samples iter.Seq2[[]cnf.Lit, error], all []cnf.Lit) {
	total, satisfiable := testkit.Count(f, all...)
	negative := slices.ContainsFunc(testkit.Shown(f), func(v int) bool {
		w, ok := f.Weights[v]
		return ok && f.Task.Weighted() && (w.Pos.Sign() < 0 || w.Neg.Sign() < 0)
	})
	if negative || satisfiable && total.Sign() == 0 {
		next, stop := iter.Pull2(samples)
		defer stop()
		_, err, _ := next()
		require.ErrorContains(t, err, map[bool]string{true: "negative weight", false: "weighs 0"}[negative])
		return
	}
	drawn := gathered(t, f, samples, 3)
	require.Len(t, drawn, map[bool]int{true: 3}[satisfiable])
	for _, model := range drawn {
		weight, _ := testkit.Count(f, slices.Concat(all, modelLits(f, model))...)
		require.NotZero(t, weight.Sign(), "a model that has weight")
	}
}

func anyTask(r *rand.Rand) *cnf.Formula {
	if r.IntN(2) == 0 {
		vars := 1 + r.IntN(9)
		return testkit.WithTask(r, testkit.Clauses(r, vars, vars))
	}
	for {
		if f := testkit.WithTask(r, testkit.Small(r)); f.Vars <= 9 {
			return f
		}
	}
}

func TestCircuitsAgreeWithBruteForce(t *testing.T) {
	var mu sync.Mutex
	satisfiable := map[cnf.Task]int{}
	t.Cleanup(func() { assert.Len(t, satisfiable, 4) })
	testkit.Seeds(t, 300, func(t *testing.T, r *rand.Rand) {
		f := anyTask(r)
		fixed := testkit.Lits(r, f.Vars, r.IntN(2))
		c := compiled(t, f, fixed...)
		requireAnswers(t, r, c, f, fixed...)
		requireSamples(t, f, dpll.Samples(t.Context(), f, dpll.Options{Assume: fixed, Seed: r.Uint64(), Memory: 1 << 24}), fixed)

		// The file alone knows the variables that count, and the formula supplies the rest.
		back := reread(t, c, []dpll.CircuitFormat{dpll.D4, dpll.C2D}[r.IntN(2)])
		bare, err := back.Count(t.Context())
		require.NoError(t, err)
		require.Len(t, testkit.Models(f, fixed...), int(bare.Count.Int64()))
		back, err = back.WithTask(t.Context(), f, dpll.Options{})
		require.NoError(t, err)
		requireAnswers(t, r, back, f, fixed...)
		if bare.Satisfiable {
			mu.Lock()
			defer mu.Unlock()
			satisfiable[f.Task]++
		}
	})
}

func TestACircuitTakesAnyOtherTask(t *testing.T) {
	testkit.Seeds(t, 150, func(t *testing.T, r *rand.Rand) {
		vars := 1 + r.IntN(7)
		f := testkit.Clauses(r, vars, vars)
		c := compiled(t, f)
		f.Vars += r.IntN(3)
		f = testkit.WithTask(r, f)
		fixed := testkit.Lits(r, vars, r.IntN(2))
		c, err := c.WithTask(t.Context(), f, dpll.Options{Assume: fixed, Memory: 1 << 24})
		require.NoError(t, err)
		requireAnswers(t, r, reweighed(t, reread(t, c, dpll.D4), f), f, fixed...)
	})
}

func reweighed(t *testing.T, c *dpll.Circuit, f *cnf.Formula) *dpll.Circuit {
	c, err := c.WithTask(t.Context(), f, dpll.Options{})
	require.NoError(t, err)
	return c
}

func TestACircuitRefusesWhatItCannotKnow(t *testing.T) {
	f := parsed(t, "p cnf 3 1/ c p show 1 3 0/ 1 2 0")
	c := compiled(t, f)
	_, err := c.Count(t.Context(), 2)
	require.ErrorContains(t, err, "hidden")
	_, _, err = c.Marginals(t.Context(), 4)
	require.ErrorContains(t, err, "the variables are 1 to 3")
	_, err = c.WithTask(t.Context(), &cnf.Formula{Vars: 3}, dpll.Options{})
	require.ErrorContains(t, err, "says nothing of variable 2")
	_, err = c.WithTask(t.Context(), &cnf.Formula{Vars: 2}, dpll.Options{})
	require.ErrorContains(t, err, "has 3 variables, not 2")
	_, err = c.WithTask(t.Context(), f, dpll.Options{Assume: []cnf.Lit{2}})
	require.ErrorContains(t, err, "hidden")
	_, err = dpll.Compile(t.Context(), f, dpll.Options{Engine: dpll.Tetris})
	require.ErrorContains(t, err, "only the components engine")
	require.ErrorContains(t, c.Write(new(bytes.Buffer), "sdd"), `"sdd"`)

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	for _, err = range c.Samples(ctx, 1) {
		cancel()
	}
	require.ErrorIs(t, err, context.Canceled)
}

func TestACircuitKeepsItsOwnTask(t *testing.T) {
	f := parsed(t, "p cnf 2 1/ c p weight 1 0.25 0/ 1 2 0")
	c := compiled(t, f)
	f.Weights[1].Pos.SetInt64(-7)
	c.Task().Weights[1].Neg.SetInt64(-7)
	require.Equal(t, cnf.Weight{Pos: big.NewRat(1, 4), Neg: big.NewRat(3, 4)}, c.Task().Weights[1])
}

// Pearson's test, against the weights that brute force gives to the models.
func TestSamplesFollowTheWeights(t *testing.T) {
	clauses := "p cnf 7 4/ 1 2 3 0/ -1 4 0/ -2 -4 5 0/ 2 -3 -5 6 0"
	weights := "/ c p weight 1 0.3 0/ c p weight 2 2 0/ c p weight -2 3 0/ c p weight 5 1 0/ c p weight 7 0.75 0"
	long := "/ c p weight 1 0.300000000000000000000001 0/ c p weight 4 0.600000000000000000000007 0/ c p weight 7 0.4000000000000000000000003 0"
	gates := "p cnf 7 7/ -4 1 0/ -4 2 0/ 4 -1 -2 0/ 6 -4 0/ 6 -5 0/ -6 4 5 0/ 6 3 7 0"
	show := "/ c p show 1 2 3 5 7 0"
	for i, text := range []string{clauses, clauses + show, clauses + weights, clauses + show + weights, clauses + long, "p cnf 5 2/ x 1 2 3 4 5 0/ 1 2 0", gates, gates + weights} {
		for _, assume := range [][]cnf.Lit{nil, {-3}} {
			f := parsed(t, text)
			requireInProportion(t, f, compiled(t, f).Samples(t.Context(), uint64(i), assume...), assume)
			requireInProportion(t, f, dpll.Samples(t.Context(), f, dpll.Options{Seed: uint64(i), Assume: assume}), assume)
		}
	}
}

func requireInProportion(t *testing.T, f *cnf.Formula, samples iter.Seq2[[]cnf.Lit, error], assume []cnf.Lit) {
	const draws = 20_000
	seen := map[uint64]int{}
	for _, model := range gathered(t, f, samples, draws) {
		seen[model]++
	}
	total, _ := testkit.Count(f, assume...)
	chiSquare, cells := 0.0, 0
	for _, model := range testkit.Models(f, assume...) {
		if weight, _ := testkit.Count(f, modelLits(f, model)...); weight.Sign() > 0 {
			share, _ := weight.Quo(weight, total).Float64()
			off := float64(seen[model]) - draws*share
			chiSquare, cells = chiSquare+off*off/(draws*share), cells+1
			delete(seen, model)
		}
	}
	require.Empty(t, seen, "samples that are no models, or weigh 0")
	require.Greater(t, distuv.ChiSquared{K: float64(cells - 1)}.Survival(chiSquare), 1e-4, "%v under %v", testkit.Text{Formula: f}, assume)
}

func TestOneSeedGivesTheSameSamplesOnAnyThreads(t *testing.T) {
	f := testkit.Dense(rand.New(rand.NewPCG(1, 2)), 40, 2)
	draw := func(threads int, seed uint64) []uint64 {
		c, err := dpll.Compile(t.Context(), f, dpll.Options{Threads: threads})
		require.NoError(t, err)
		direct := dpll.Samples(t.Context(), f, dpll.Options{Threads: threads, Seed: seed})
		return append(gathered(t, f, c.Samples(t.Context(), seed), 25), gathered(t, f, direct, 25)...)
	}
	samples := draw(1, 7)
	require.Len(t, samples, 50)
	require.Equal(t, samples, draw(4, 7))
	require.NotEqual(t, samples, draw(1, 8))
	for _, model := range samples {
		require.True(t, testkit.Holds(f, func(v int) bool { return model>>v&1 == 1 }))
	}
}

func TestGoroutinesShareACircuit(t *testing.T) {
	f := testkit.Dense(rand.New(rand.NewPCG(3, 4)), 12, 1.5)
	c := compiled(t, f)
	var group sync.WaitGroup
	for v := range cnf.Lit(6) {
		want, _ := testkit.Count(f, v+1)
		group.Go(func() {
			for range 50 {
				result, err := c.Count(t.Context(), v+1)
				_, marginals, otherErr := c.Marginals(t.Context())
				if assert.NoError(t, err) && assert.NoError(t, otherErr) {
					assert.Zero(t, want.Cmp(result.Value))
					assert.Zero(t, want.Cmp(marginals[v].Value))
				}
			}
		})
	}
	group.Wait()
}
