package sat

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/testkit"
)

func randomRows(r *rand.Rand, vars, n int) (rows cnf.Rows) {
	for range n {
		rows.Add(testkit.Lits(r, vars, 1+r.IntN(vars))...)
	}
	return rows
}

func agrees(model uint64, lits []cnf.Lit) bool {
	return !slices.ContainsFunc(lits, func(l cnf.Lit) bool { return model>>l.Var()&1 == 1 != (l > 0) })
}

// A random walk of assumptions over clauses and two matrices, against brute force.
func TestXORsAgreeWithBruteForce(t *testing.T) {
	testkit.Seeds(t, 300, func(t *testing.T, r *rand.Rand) {
		f := testkit.Dense(r, 11, 2.5*r.Float64())
		s := New(f.Vars+1, budget.New(t.Context(), budget.Unlimited))
		s.MaxLearned = r.IntN(2) * 20
		AddRows(&f.Clauses, s.Add)
		for range 2 {
			s.Solve() // A model of fewer rows must not pass for one.
			rows := randomRows(r, f.Vars, r.IntN(4))
			s.AddXORs(&rows, 0)
			for row := range rows.All() {
				f.XORs.Add(row...)
			}
		}
		models := testkit.Models(f)
		var assumed []cnf.Lit
		for result, step := s.Solve(), 0; step < 40; step++ {
			require.Equal(t, slices.ContainsFunc(models, func(m uint64) bool { return agrees(m, assumed) }), result == Sat)
			if result == Sat {
				require.True(t, testkit.Holds(f, func(v int) bool { return s.Model()[Pos(Var(v))] }))
			} else if len(assumed) == 0 {
				return
			}
			if result == Unsat || len(assumed) > 5 {
				assumed = assumed[:r.IntN(len(assumed))]
				s.Backtrack(len(assumed))
			}
			agreed, l := len(s.Trail()), testkit.Lit(r, f.Vars)
			if assumed, result = append(assumed, l), Unsat; s.Assume(FromDIMACS(l)) {
				result = s.Extend(agreed, nil)
			}
		}
	})
}

// One solver lists the models under one guarded system after another. What it
// learns under one must not cost it a model under the next.
func TestGuardedXORsLeaveNoTrace(t *testing.T) {
	testkit.Seeds(t, 60, func(t *testing.T, r *rand.Rand) {
		f := testkit.Dense(r, 12, 1+2*r.Float64())
		s := New(f.Vars+1, budget.New(t.Context(), budget.Unlimited))
		AddRows(&f.Clauses, s.Add)
		for range 6 {
			f.XORs = randomRows(r, f.Vars, 2+r.IntN(6))
			guard := Pos(s.AddVars(1))
			s.AddXORs(&f.XORs, guard)
			var found []uint64
			for s.Assume(guard) && s.Solve() == Sat {
				block, model := []Lit{guard.Not()}, uint64(0)
				for v := Var(1); int(v) <= f.Vars; v++ {
					if block = append(block, Pos(v)); s.Model()[Pos(v)] {
						block[v], model = Pos(v).Not(), model|1<<v
					}
				}
				found = append(found, model)
				s.Reset()
				s.Add(block)
			}
			slices.Sort(found)
			require.Equal(t, testkit.Models(f), found)
			s.Reset()
			s.Retire(guard)
			s.Sweep()
			require.True(t, s.gauss == nil || s.Refuted())
		}
	})
}

// Rows of several words, too dense for resolution, need no conflict at all.
func TestEliminationIsComplete(t *testing.T) {
	testkit.Seeds(t, 10, func(t *testing.T, r *rand.Rand) {
		f := &cnf.Formula{Vars: 200}
		var sum []cnf.Lit
		for i := range 151 {
			row := append(testkit.Lits(r, f.Vars, 100), cnf.Lit(i+1))
			f.XORs.Add(row...)
			sum = append(sum, row...)
		}
		s := New(f.Vars+1, budget.New(t.Context(), budget.Unlimited))
		s.AddXORs(&f.XORs, 0)
		require.Equal(t, Sat, s.Solve())
		require.True(t, testkit.Holds(f, func(v int) bool { return s.Model()[Pos(Var(v))] }))
		require.Zero(t, s.Stats.Conflicts)

		sum[0] = -sum[0]
		f.XORs.Add(sum...)
		s.AddXORs(&f.XORs, 0)
		require.True(t, s.Refuted())
	})
}

func TestPureLiteralInARowSpoilsTheModel(t *testing.T) {
	var rows cnf.Rows
	rows.Add(1, 2, 3)
	s := New(4, budget.New(t.Context(), budget.Unlimited))
	s.AddXORs(&rows, 0)
	require.Equal(t, Sat, s.Solve())
	l := Pos(1)
	if s.Model()[l] {
		l = l.Not()
	}
	s.AssumePure(l)
	require.False(t, s.HasModel())
}
