package ddnnf_test

import (
	"context"
	"math/big"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/testkit"
	"github.com/geosat-solver/geosat/internal/testkit/ddnnftest"
)

// awkwardWeights gives the formula weights that cancel, vanish or outgrow a word.
func awkwardWeights(r *rand.Rand, f *cnf.Formula) {
	choices := []string{"1", "-1", "1", "-1", "0", "2", "-2", "18446744073709551615", "-4294967297", "1/36893488147419103232"}
	pick := func() *big.Rat {
		w, _ := new(big.Rat).SetString(choices[r.IntN(len(choices))])
		return w
	}
	f.Task, f.Weights = f.Task|cnf.WMC, map[int]cnf.Weight{}
	for _, v := range testkit.Shown(f) {
		if r.IntN(4) > 0 {
			f.Weights[v] = cnf.Weight{Pos: pick(), Neg: pick()}
		}
	}
}

func TestEveryQuestionAgreesWithBruteForce(t *testing.T) {
	testkit.Seeds(t, 400, func(t *testing.T, r *rand.Rand) {
		f := ddnnftest.SmallFormula(r)
		if r.IntN(2) == 0 {
			awkwardWeights(r, f)
		}
		oracle := testkit.BruteForce(f)
		p, scale := problem.Lower(f)
		fixed := oracle.Query(r, r.IntN(3))
		values, err := ddnnftest.Naive(f).Weigh(t.Context(), p, fixed...)
		require.NoError(t, err)
		for range 6 {
			assume := oracle.Query(r, r.IntN(4))
			count, err := values.Count(t.Context(), assume...)
			require.NoError(t, err)
			oracle.Require(t, scale.Apply(count.Value), count.Satisfiable, append(assume, fixed...)...)
		}
		marginals, err := values.Marginals(t.Context())
		require.NoError(t, err)
		for _, v := range testkit.Shown(f) {
			m := &marginals[v]
			oracle.Require(t, scale.Apply(&m.True), m.CanBeTrue, append(fixed, cnf.Lit(v))...)
			require.Equal(t, len(testkit.Models(f, append(fixed, cnf.Lit(-v))...)) > 0, m.CanBeFalse)
		}
		for _, whole := range []bool{false, true} {
			var models []uint64
			for cube := range values.Cubes(whole) {
				inside := testkit.Expand(cube, testkit.Shown(f))
				require.True(t, !whole || len(inside) == 1)
				models = append(models, inside...)
			}
			slices.Sort(models)
			require.Equal(t, testkit.Models(f, fixed...), models)
		}
	})
}

// chain has a sum for each variable, and all assignments as its models.
func chain(vars int32) *ddnnf.Circuit {
	b := ddnnf.NewBuilder()
	n := b.Product(nil, nil, nil)
	for v := int32(1); v <= vars; v++ {
		n = b.Sum(b.Product([]int32{v}, nil, []ddnnf.Node{n}), b.Product([]int32{-v}, nil, []ddnnf.Node{n}))
	}
	return b.Finish(n)
}

func TestAnInterruptedQueryLeavesNothingBehind(t *testing.T) {
	const vars = 500
	c, p := chain(vars), &problem.Problem{Vars: vars}
	_, err := c.Weigh(testkit.Interrupted(t.Context(), 2), p)
	require.ErrorIs(t, err, context.Canceled)
	values, err := c.Weigh(t.Context(), p)
	require.NoError(t, err)
	_, err = values.Marginals(testkit.Interrupted(t.Context(), 2))
	require.ErrorIs(t, err, context.Canceled)
	for looks := range 4 {
		_, err = values.Count(testkit.Interrupted(t.Context(), looks), 1, -2)
		require.ErrorIs(t, err, context.Canceled)
		count, err := values.Count(t.Context(), -1, 400, 7)
		require.NoError(t, err)
		require.Equal(t, new(big.Int).Lsh(big.NewInt(1), vars-3), count.Value)
	}
}

func TestThreadsShareValues(t *testing.T) {
	const vars = 100
	values, err := chain(vars).Weigh(t.Context(), &problem.Problem{Vars: vars})
	require.NoError(t, err)
	half := new(big.Int).Lsh(big.NewInt(1), vars-1)
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			for v := range cnf.Lit(vars) {
				count, _ := values.Count(t.Context(), -v-1)
				marginals, _ := values.Marginals(t.Context())
				assert.Zero(t, half.Cmp(count.Value))
				assert.Zero(t, half.Cmp(&marginals[v+1].True))
			}
		})
	}
	group.Wait()
}

func TestWeighingAndSamplingAreLinear(t *testing.T) {
	ddnnftest.RequireLinear(t, func(f ddnnftest.Family) uint64 {
		return ddnnftest.Allocated(func() {
			values, err := f.Circuit.Weigh(t.Context(), &problem.Problem{Vars: f.Formula.Vars})
			require.NoError(t, err)
			count, err := values.Count(t.Context())
			require.NoError(t, err)
			require.Zero(t, f.Count.Cmp(count.Value), f.Name)
			values.Sampler(1).Draw(make([]cnf.Lit, f.Formula.Vars+1))
		})
	})
}

// Long chains of decisions give round numbers, and mix them with all other kinds.
func TestLongNumbersAgreeWithPlainArithmetic(t *testing.T) {
	testkit.Seeds(t, 200, func(t *testing.T, r *rand.Rand) {
		const vars = 200
		b, p := ddnnf.NewBuilder(), &problem.Problem{Vars: vars, Weights: map[int]problem.Weight{}}
		for range r.IntN(3) {
			p.Weights[1+r.IntN(vars)] = problem.Weight{big.NewInt(r.Int64N(7) - 2), big.NewInt(r.Int64N(7) - 2)}
		}
		yes := b.Product(nil, nil, nil)
		layer, often := []ddnnf.Node{yes, yes, yes, yes}, 2+r.IntN(200)
		for v := int32(1); v <= vars; v++ {
			branch := func(l int32, n int) ddnnf.Node {
				if r.IntN(often) == 0 {
					n = r.IntN(len(layer))
				}
				return b.Product([]int32{l}, nil, layer[n:n+1])
			}
			layer = []ddnnf.Node{b.Product(nil, []int32{v}, layer[:1]), branch(v, 1),
				b.Sum(branch(v, 0), branch(-v, 2)), b.Sum(branch(v, 1+r.IntN(2)), branch(-v, 3))}
		}
		c := b.Finish(layer[2+r.IntN(2)])
		values, err := c.Weigh(t.Context(), p)
		require.NoError(t, err)
		marginals, err := values.Marginals(t.Context())
		require.NoError(t, err)
		for range 4 {
			v := 1 + r.Int32N(vars)
			count, err := values.Count(t.Context(), cnf.Lit(v))
			require.NoError(t, err)
			want := plainCount(c, p, v).String()
			require.Equal(t, []string{want, want}, []string{count.Value.String(), marginals[v].True.String()})
		}
	})
}

// plainCount weighs the models in which a variable is true.
func plainCount(c *ddnnf.Circuit, p *problem.Problem, assumed int32) *big.Int {
	weight := func(l int32) *big.Int {
		if l == -assumed {
			return new(big.Int)
		} else if w, ok := p.Weights[cnf.Lit(l).Var()]; ok {
			return w.Of(cnf.Lit(l))
		}
		return big.NewInt(1)
	}
	counts := make([]big.Int, c.Len())
	for n := range ddnnf.Node(c.Len()) {
		set, free, children := c.Parts(n)
		x, combine := &counts[n], counts[n].Add
		if !c.IsSum(n) {
			combine = x.SetInt64(1).Mul
		}
		for _, l := range set {
			combine(x, weight(l))
		}
		for _, v := range free {
			combine(x, new(big.Int).Add(weight(v), weight(-v)))
		}
		for _, child := range children {
			combine(x, &counts[child])
		}
	}
	return &counts[c.Root()]
}
