package tabulate

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/algebra"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/treedecomp"
	"github.com/geosat-solver/geosat/internal/testkit"
	"github.com/geosat-solver/geosat/internal/testkit/methodtest"
	"github.com/geosat-solver/geosat/internal/tetris"
)

// weigh gives some shown variables weights of all ones, which bring out every carry.
func weigh(r *rand.Rand, p *problem.Problem) {
	weight := func() *big.Int {
		w := new(big.Int).Lsh(big.NewInt(2), uint(r.IntN(130)))
		return w.Sub(w, big.NewInt(1))
	}
	for range r.IntN(3) * p.Vars / 4 {
		if v := 1 + r.IntN(p.Vars); p.Shown(v) {
			p.Weights[v] = problem.Weight{weight(), weight()}
		}
	}
}

func decomposed(t *testing.T, p *problem.Problem) *treedecomp.Decomposition {
	t.Helper()
	work := budget.New(t.Context(), 1<<16)
	search := treedecomp.NewSearch(treedecomp.Primal(p.Vars, &p.Clauses, work), 0)
	search.Improve(work, 1)
	return search.Best()
}

func requireEqualsTetris(t *testing.T, p *problem.Problem, got problem.Count) {
	t.Helper()
	want, _, err := tetris.Count(t.Context(), p, tetris.Options{})
	require.NoError(t, err)
	require.Equal(t, want.Value.String(), got.Value.String())
	require.Equal(t, want.Satisfiable, got.Satisfiable)
}

func tabulated(t *testing.T, p *problem.Problem, threads int) problem.Count {
	t.Helper()
	answer := count(p, algebra.Integers(p, nil), decomposed(t, p), 1<<30, threads, budget.New(t.Context(), budget.Unlimited))
	require.NotNil(t, answer)
	return methodtest.Count(answer)
}

// projecting returns tables of conditions along an order.
func projecting(t *testing.T, p *problem.Problem, order []int32, threads int, memory int64) *projection {
	job, d := methodtest.Job(t.Context(), p, threads, memory), &treedecomp.Decomposition{Order: order}
	job.Layout = func() *treedecomp.Decomposition { return d }
	return &projection{job: job}
}

func TestCountEqualsTetris(t *testing.T) {
	testkit.Seeds(t, 300, func(t *testing.T, r *rand.Rand) {
		p, _ := problem.Lower(testkit.Clauses(r, r.IntN(200), 4+r.IntN(10)))
		weigh(r, p)
		requireEqualsTetris(t, p, tabulated(t, p, 1))
	})
}

func TestThreadsShareWideTables(t *testing.T) {
	testkit.Seeds(t, 6, func(t *testing.T, r *rand.Rand) {
		p, _ := problem.Lower(testkit.Dense(r, 24, 4))
		weigh(r, p)
		require.Greater(t, decomposed(t, p).Width, 13)
		requireEqualsTetris(t, p, tabulated(t, p, 3))
	})
}

// withGates adds long clauses, some of them with repeats, and AND gates, some of
// which lack a clause or have an output that is used again.
func withGates(r *rand.Rand, f *cnf.Formula) *cnf.Formula {
	for range 1 + r.IntN(6) {
		clause := testkit.Lits(r, f.Vars, 3+r.IntN(4))
		if r.IntN(3) > 0 {
			f.Vars++
			out := cnf.Lit(f.Vars * (1 - 2*r.IntN(2)))
			for _, l := range clause {
				if r.IntN(15) > 0 {
					f.Add(-out, -l)
				}
			}
			clause = append(clause, out)
		}
		f.Add(clause...)
	}
	return f
}

func TestRelaxKeepsTheCount(t *testing.T) {
	relaxed := 0
	testkit.Seeds(t, 1000, func(t *testing.T, r *rand.Rand) {
		p, _ := problem.Lower(withGates(r, testkit.Dense(r, 1+r.IntN(14), 2*r.Float64())))
		weigh(r, p)
		if q := relax(p); q != nil {
			relaxed++
			requireEqualsTetris(t, p, tabulated(t, q, 1+r.IntN(2)))
		}
	})
	require.Greater(t, relaxed, 500)
}

func TestRelaxTurnsCliquesIntoStars(t *testing.T) {
	f := &cnf.Formula{Vars: 41}
	var clause []cnf.Lit
	for l := range cnf.Lit(40) {
		clause = append(clause, l+1)
		f.Add(41, -l-1)
	}
	f.Add(append(clause, -41)...)
	p, _ := problem.Lower(f)
	require.Equal(t, 40, decomposed(t, p).Width)
	q := relax(p)
	require.Equal(t, 41, q.Vars, "the gate's output serves")
	require.Equal(t, 1, decomposed(t, q).Width)
	require.Equal(t, int64(1)<<40, tabulated(t, q, 1).Value.Int64())
}

func TestProjectionEqualsTetris(t *testing.T) {
	testkit.Seeds(t, 1000, func(t *testing.T, r *rand.Rand) { checkProjection(t, r, 0) })
}

func TestThreadsShareJoins(t *testing.T) {
	testkit.Seeds(t, 300, func(t *testing.T, r *rand.Rand) { checkProjection(t, r, 1+r.IntN(4)) })
}

// checkProjection counts in instalments. Unless threads is 0, it cuts every join into groups.
func checkProjection(t *testing.T, r *rand.Rand, threads int) {
	t.Helper()
	f := testkit.WithTask(r, testkit.Clauses(r, r.IntN(26), 4+r.IntN(10)))
	f.Task = cnf.PMC
	p, _ := problem.Lower(f)
	weigh(r, p)
	order := decomposed(t, p).Order
	if p.Vars < 14 { // Any order will do.
		r.Shuffle(len(order), func(i, k int) { order[i], order[k] = order[k], order[i] })
	}
	j := projecting(t, p, append([]int32{}, order...), max(threads, 1), 1<<28)
	j.job.Eager = threads > 0
	requireEqualsTetris(t, p, methodtest.Count(methodtest.Finish(t.Context(), j, 1)))
}

func TestThreadsShareLargeJoins(t *testing.T) {
	testkit.Seeds(t, 4, func(t *testing.T, r *rand.Rand) {
		p, _ := problem.Lower(testkit.Dense(r, 26, 2))
		p.Hidden = p.Showing(22).Hidden
		weigh(r, p)
		order := decomposed(t, p).Order
		slices.Reverse(order) // The worst order makes tables of many pages.
		j, shared := projecting(t, p, order, 3, 1<<30), 0
		j.job.Borrow = func(step func(int)) { shared++; step(3) }
		got, _ := j.Run(t.Context(), budget.Unlimited)
		require.Positive(t, shared)
		requireEqualsTetris(t, p, methodtest.Count(got))
	})
}

func TestTablesKeepToTheirLimits(t *testing.T) {
	p, _ := problem.Lower(testkit.Dense(rand.New(rand.NewPCG(1, 1)), 30, 3))
	d := decomposed(t, p)
	require.Nil(t, count(p, algebra.Integers(p, nil), d, 1<<12, 1, budget.New(t.Context(), budget.Unlimited)), "memory")
	require.Nil(t, count(p, algebra.Integers(p, nil), d, 1<<30, 1, budget.New(t.Context(), 10)), "ticks")

	for _, shown := range []int{2, 28} { // Diagrams fill the memory, or states do.
		j := projecting(t, p.Showing(shown), d.Order, 1, 1<<14)
		answer, _ := j.Run(t.Context(), budget.Unlimited)
		require.Nil(t, answer)
		require.True(t, j.Outlook().Hopeless)
	}
}

// Two long numbers cost the product of their lengths, not the sum.
func TestTheEstimateKnowsLongWeights(t *testing.T) {
	testkit.Seeds(t, 5, func(t *testing.T, r *rand.Rand) {
		p, _ := problem.Lower(testkit.Dense(r, 30, 1.2))
		for v := 1; v <= p.Vars; v++ {
			p.Weights[v] = problem.Weight{new(big.Int).Lsh(big.NewInt(3), 3000), big.NewInt(1)}
		}
		d, a, work := decomposed(t, p), algebra.Integers(p, nil), budget.New(t.Context(), budget.Unlimited)
		require.NotNil(t, count(p, a, d, 1<<30, 1, work))
		require.Greater(t, 2*estimate(p, d, a.Traits()), float64(work.Spent()))
	})
}
