package question

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/count/linear"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/schedule"
	"github.com/geosat-solver/geosat/internal/count/simplify"
	"github.com/geosat-solver/geosat/internal/testkit"
)

func requireMarginals(t *testing.T, c testkit.Case, scale problem.Scale, wanted []int, marginals []ddnnf.Marginal) {
	t.Helper()
	require.Len(t, marginals, len(wanted))
	for i, v := range wanted {
		m := &marginals[i]
		c.Require(t, scale.Apply(&m.True), m.CanBeTrue, cnf.Lit(v))
		_, canBeFalse := c.Count(-cnf.Lit(v))
		require.Equal(t, canBeFalse, m.CanBeFalse, "variable %d", v)
	}
}

func withoutSigns(c testkit.Case) testkit.Case {
	for _, w := range c.Formula.Weights {
		w.Pos.Abs(w.Pos)
		w.Neg.Abs(w.Neg)
	}
	return c
}

func TestMarginalsByEveryWayOnAnyThreads(t *testing.T) {
	testkit.Seeds(t, 250, func(t *testing.T, r *rand.Rand) {
		c, opts := anyCase(r), anyOptions(r)
		if r.IntN(2) == 0 {
			withoutSigns(c)
		}
		m, scale := problem.Mix(c.Formula)
		wanted := slices.DeleteFunc(testkit.Shown(c.Formula), func(int) bool { return r.IntN(3) == 0 })
		count, marginals, _, err := Marginals(t.Context(), m, wanted, opts)
		require.NoError(t, err)
		c.Require(t, scale.Apply(count.Value), count.Satisfiable)
		requireMarginals(t, c, scale, wanted, marginals)
	})
}

// Whatever does not fit the memory or the ticks is left open, and counted.
func TestDefinitionsAndRecountsGiveTheMarginals(t *testing.T) {
	weighed, counted := 0, 0
	testkit.Seeds(t, 400, func(t *testing.T, r *rand.Rand) {
		c, opts := withoutSigns(anyCase(r)), anyOptions(r)
		opts.Off &^= simplify.Elimination | linear.Gauss | Definitions
		m, scale := problem.Mix(c.Formula)
		d, _, err := CompileDefined(t.Context(), m, budget.Unlimited, opts)
		if require.NoError(t, err); !d.Count.Satisfiable {
			return
		}
		wanted := testkit.Shown(c.Formula)
		all := &tally{functions: newFunctions(d, 1<<(8+r.IntN(40))), problem: m, opts: opts, wanted: wanted, found: make([]ddnnf.Marginal, len(wanted))}
		require.NoError(t, all.takeSurvivors(t.Context()))
		for weighed += len(all.unweighed); len(all.unweighed) > 0; {
			require.NoError(t, all.weighSome(t.Context(), 1<<(6+r.IntN(30))))
		}
		weighed, counted = weighed-len(all.uncounted), counted+len(all.uncounted)
		require.NoError(t, all.recountSome(t.Context(), budget.Unlimited))
		requireMarginals(t, c, scale, wanted, all.found)
	})
	require.Greater(t, weighed, 500)
	require.Positive(t, counted)
}

// A parity has a cube for every second assignment to its inputs, which their weights
// keep from being eliminated. It leaves only two classes, though.
func TestAParityIsWeighedInFewSteps(t *testing.T) {
	const inputs = 30
	p, sum := &problem.Problem{Vars: 2*inputs - 1, Weights: map[int]problem.Weight{}}, cnf.Lit(1)
	for v := cnf.Lit(1); v <= inputs; v++ {
		if p.Weights[int(v)] = (problem.Weight{big.NewInt(1), big.NewInt(2)}); v > 1 {
			for clause := range problem.XORClauses([]cnf.Lit{sum, v, -(v + inputs - 1)}, nil) {
				p.Clauses.Add(clause...)
			}
			sum = v + inputs - 1
		}
	}
	d, _, err := CompileDefined(t.Context(), problem.Mixed{Rest: p}, budget.Unlimited, schedule.Options{Memory: 1 << 24})
	require.NoError(t, err)
	last := &tally{functions: newFunctions(d, 1<<24), wanted: []int{int(sum)}, found: make([]ddnnf.Marginal, 1)}
	require.NoError(t, last.takeSurvivors(t.Context()))
	require.Len(t, last.unweighed, 1)
	require.NoError(t, last.weighSome(t.Context(), 1<<14))
	all := new(big.Int).Exp(big.NewInt(3), big.NewInt(inputs), nil).Int64()
	require.Equal(t, []int64{all, (all - 1) / 2}, []int64{d.Count.Value.Int64(), last.found[0].True.Int64()})
}
