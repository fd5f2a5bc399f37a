package schedule

import (
	"errors"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/components"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/testkit"
)

func requireMarginals(t *testing.T, c testkit.Case, scale problem.Scale, marginals []ddnnf.Marginal) {
	t.Helper()
	for _, v := range testkit.Shown(c.Formula) {
		m := &marginals[v]
		c.Require(t, scale.Apply(&m.True), m.CanBeTrue, cnf.Lit(v))
		_, canBeFalse := c.Count(-cnf.Lit(v))
		require.Equal(t, canBeFalse, m.CanBeFalse, "variable %d", v)
	}
}

// requireDefinedMarginals checks the marginals that a small case's definitions give in
// so much memory, unless they are too tangled. It counts the eliminated variables among them.
func requireDefinedMarginals(t *testing.T, r *rand.Rand, memory int64) (eliminated int, tangled bool) {
	t.Helper()
	c := testkit.SmallCase(r)
	p, scale := problem.Lower(c.Formula)
	d, _, err := CompileDefined(t.Context(), p, anyCompileOptions(r))
	require.NoError(t, err)
	marginals, err := d.marginals(t.Context(), p, memory)
	if errors.Is(err, errTangled) {
		return 0, true
	}
	require.NoError(t, err)
	requireMarginals(t, c, scale, marginals)
	for _, v := range testkit.Shown(c.Formula) {
		if d.reduced.Image(cnf.Lit(v)) == 0 {
			eliminated++
		}
	}
	return eliminated, false
}

func TestDefinitionsGiveTheMarginals(t *testing.T) {
	eliminated := 0
	testkit.Seeds(t, 600, func(t *testing.T, r *rand.Rand) {
		n, _ := requireDefinedMarginals(t, r, 1<<24)
		eliminated += n
	})
	require.Positive(t, eliminated)
}

func TestDefinitionsThatDoNotFitGiveNoWrongMarginal(t *testing.T) {
	refused := 0
	testkit.Seeds(t, 200, func(t *testing.T, r *rand.Rand) {
		if _, tangled := requireDefinedMarginals(t, r, 1<<r.IntN(12)); tangled {
			refused++
		}
	})
	require.Positive(t, refused)
}

func TestMarginalsOnAnyBudget(t *testing.T) {
	testkit.Seeds(t, 200, func(t *testing.T, r *rand.Rand) {
		c := testkit.SmallCase(r)
		p, scale := problem.Lower(c.Formula)
		count, marginals, _, err := Marginals(t.Context(), p, anyCompileOptions(r))
		require.NoError(t, err)
		c.Require(t, scale.Apply(count.Value), count.Satisfiable)
		requireMarginals(t, c, scale, marginals)
	})
}

// A parity has a cube for every second assignment to its inputs, which their weights
// keep from being eliminated.
func TestTangledDefinitionsAreCompiled(t *testing.T) {
	const inputs = 30
	f, sum := &cnf.Formula{Vars: 2*inputs - 1}, cnf.Lit(1)
	for v := cnf.Lit(2); v <= inputs; v++ {
		next := v + inputs - 1
		f.Add(sum, v, -next)
		f.Add(sum, -v, next)
		f.Add(-sum, v, next)
		f.Add(-sum, -v, -next)
		sum = next
	}
	p, _ := problem.Lower(f)
	p.Weights = map[int]problem.Weight{}
	for v := 1; v <= inputs; v++ {
		p.Weights[v] = problem.Weight{big.NewInt(1), big.NewInt(2)}
	}
	opts := Options{Search: components.Options{Memory: 1 << 24}}
	d, _, err := CompileDefined(t.Context(), p, opts)
	require.NoError(t, err)
	_, err = d.marginals(t.Context(), p, 1<<24)
	require.ErrorIs(t, err, errTangled)

	count, marginals, _, err := marginalsByDefinitions(t.Context(), p, opts)
	require.NoError(t, err)
	all := new(big.Int).Exp(big.NewInt(3), big.NewInt(inputs), nil).Int64()
	require.Equal(t, []int64{all, all / 3 * 2, (all - 1) / 2}, []int64{count.Value.Int64(), marginals[1].True.Int64(), marginals[sum].True.Int64()})
}
