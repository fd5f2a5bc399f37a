package ddnnf_test

import (
	"context"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/components"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/testkit"
)

// The circuit is (1 ∨ 2) with 3 free, and 2 weighs 0 when true.
func TestAWeightOfZeroIsStillAModel(t *testing.T) {
	c := ddnnf.New(&problem.Problem{Vars: 3, Weights: map[int]problem.Weight{2: {big.NewInt(5), big.NewInt(0)}}})
	clause := c.Sum(c.Product([]int32{1}, []int32{2}, nil), c.Product([]int32{-1, 2}, nil, nil))
	root := c.Product(nil, []int32{3}, []ddnnf.Node{c.Sum(clause, ddnnf.None)})
	for _, test := range []struct {
		assume      []cnf.Lit
		value       int64
		satisfiable bool
	}{
		{nil, 10, true},
		{[]cnf.Lit{3, 3}, 5, true},
		{[]cnf.Lit{-1}, 0, true},
		{[]cnf.Lit{-1, -2}, 0, false},
		{[]cnf.Lit{3, -3}, 0, false},
		{[]cnf.Lit{-2}, 10, true},
	} {
		count, err := c.Count(t.Context(), root, test.assume)
		require.NoError(t, err)
		require.Equal(t, test.value, count.Value.Int64(), test.assume)
		require.Equal(t, test.satisfiable, count.Satisfiable, test.assume)
	}
}

func TestQueriesLeaveNothingBehind(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	interrupted := 0
	testkit.Seeds(t, 150, func(t *testing.T, r *rand.Rand) {
		c := testkit.SmallCase(r)
		p, scale := problem.Lower(c.Formula)
		trace, root := components.New(p, nil, components.Options{Threads: 1, Memory: 1 << 20}).Trace(t.Context(), budget.Unlimited, 1<<30)
		require.NotNil(t, trace)
		for range 8 {
			assume, ctx := c.Query(r, r.IntN(4)), []context.Context{t.Context(), cancelled}[r.IntN(2)]
			count, err := trace.Count(ctx, root, assume)
			if err != nil {
				require.Equal(t, ctx.Err(), err)
				interrupted++
				continue
			}
			c.Require(t, scale.Apply(count.Value), count.Satisfiable, assume...)
		}
	})
	require.Positive(t, interrupted)
}
