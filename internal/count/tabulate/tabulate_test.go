package tabulate

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/treedecomp"
	"github.com/geosat-solver/geosat/internal/testkit"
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
	d := decomposed(t, p)
	_, ok := Estimate(p, d)
	require.True(t, ok)
	count, ok := Count(p, d, 1<<30, threads, budget.New(t.Context(), budget.Unlimited))
	require.True(t, ok)
	return count
}

func TestCountEqualsTetris(t *testing.T) {
	testkit.Seeds(t, 300, func(t *testing.T, r *rand.Rand) {
		p, _ := problem.Lower(testkit.Clauses(r, r.IntN(200), 4+r.IntN(10)))
		weigh(r, p)
		require.True(t, Applies(p))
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
		if q := Relax(p); q != nil {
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
	q := Relax(p)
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
	j := NewProjection(p, order, 1<<28)
	if j.eager = threads > 0; j.eager {
		j.Threads = func(step func(int)) { step(threads) }
	}
	for ticks := int64(1); ; ticks += 1 + ticks/4 {
		if got, ok := j.Count(budget.New(t.Context(), ticks)); ok {
			requireEqualsTetris(t, p, got)
			return
		}
		require.False(t, j.Hopeless())
	}
}

func TestThreadsShareLargeJoins(t *testing.T) {
	testkit.Seeds(t, 4, func(t *testing.T, r *rand.Rand) {
		p, _ := problem.Lower(testkit.Dense(r, 26, 2))
		p.Hidden = p.Showing(22).Hidden
		weigh(r, p)
		order := decomposed(t, p).Order
		slices.Reverse(order) // The worst order makes tables of many pages.
		j, shared := NewProjection(p, order, 1<<30), 0
		j.Threads = func(step func(int)) { shared++; step(3) }
		got, ok := j.Count(budget.New(t.Context(), budget.Unlimited))
		require.True(t, ok)
		require.Positive(t, shared)
		requireEqualsTetris(t, p, got)
	})
}

func TestTablesKeepToTheirLimits(t *testing.T) {
	p, _ := problem.Lower(testkit.Dense(rand.New(rand.NewPCG(1, 1)), 30, 3))
	d := decomposed(t, p)
	_, ok := Count(p, d, 1<<12, 1, budget.New(t.Context(), budget.Unlimited))
	require.False(t, ok, "memory")
	_, ok = Count(p, d, 1<<30, 1, budget.New(t.Context(), 10))
	require.False(t, ok, "ticks")

	for _, shown := range []int{2, 28} { // Diagrams fill the memory, or states do.
		j := NewProjection(p.Showing(shown), d.Order, 1<<14)
		_, ok = j.Count(budget.New(t.Context(), budget.Unlimited))
		require.False(t, ok)
		require.True(t, j.Hopeless())
	}
}
