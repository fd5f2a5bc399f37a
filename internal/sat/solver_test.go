package sat

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/testkit"
	"github.com/geosat-solver/geosat/internal/tetris"
)

// A random walk of assumptions and backtracks, with each answer put to Tetris.
func TestExtendAgreesWithTetris(t *testing.T) {
	testkit.Seeds(t, 60, func(t *testing.T, r *rand.Rand) {
		f := testkit.Dense(r, 26, 3+1.5*r.Float64())
		p, _ := problem.Lower(f)
		s := New(f.Vars+1, budget.New(t.Context(), budget.Unlimited))
		s.NoRepair, s.MaxLearned = r.IntN(3) == 0, r.IntN(2)*30
		AddRows(&f.Clauses, s.Add)
		var assumed []cnf.Lit
		for result, step := s.Solve(), 0; step < 40; step++ {
			want, _, err := tetris.Count(t.Context(), p.Assuming(assumed), tetris.Options{})
			require.NoError(t, err)
			require.Equal(t, want.Satisfiable, result == Sat)
			if result == Sat {
				require.True(t, testkit.Holds(f, func(v int) bool { return s.Model()[Pos(Var(v))] }))
				for _, l := range s.Trail() {
					require.True(t, s.Model()[l])
				}
			} else if len(assumed) == 0 {
				return
			}
			if result == Unsat || len(assumed) > 8 {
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

// Eight pigeons in seven holes need enough conflicts to restart and to reduce.
func TestPigeons(t *testing.T) {
	const holes = 7
	var f cnf.Formula
	for pigeon := range cnf.Lit(holes + 1) {
		var somewhere []cnf.Lit
		for hole := cnf.Lit(1); hole <= holes; hole++ {
			somewhere = append(somewhere, pigeon*holes+hole)
			for other := range pigeon {
				f.Add(-(pigeon*holes + hole), -(other*holes + hole))
			}
		}
		f.Add(somewhere...)
	}
	s := New(f.Vars+1, budget.New(t.Context(), 5000))
	AddRows(&f.Clauses, s.Add)
	require.Equal(t, Unknown, s.Solve())
	s.Work = budget.New(t.Context(), budget.Unlimited)
	require.Equal(t, Unsat, s.Solve())
	require.Positive(t, s.reductions)
}

func TestCoresAreRefutedAssumptions(t *testing.T) {
	shorter := 0
	testkit.Seeds(t, 30, func(t *testing.T, r *rand.Rand) {
		f := testkit.Dense(r, 24, 3+r.Float64())
		p, _ := problem.Lower(f)
		satisfiable := func(lits []Lit) bool {
			var assumed []cnf.Lit
			for _, l := range lits {
				assumed = append(assumed, l.DIMACS())
			}
			count, _, err := tetris.Count(t.Context(), p.Assuming(assumed), tetris.Options{})
			require.NoError(t, err)
			return count.Satisfiable
		}
		s := New(f.Vars+1, budget.New(t.Context(), budget.Unlimited))
		AddRows(&f.Clauses, s.Add)
		for range 20 {
			var assumptions []Lit
			for _, l := range testkit.Lits(r, f.Vars, r.IntN(7)) {
				assumptions = append(assumptions, FromDIMACS(l))
			}
			result, core := s.SolveAssuming(assumptions)
			require.Zero(t, s.Level())
			if require.Equal(t, satisfiable(assumptions), result == Sat); result == Unsat {
				require.Subset(t, assumptions, core)
				require.False(t, satisfiable(core))
				shorter += min(len(assumptions)-len(core), 1)
			}
		}
	})
	require.Greater(t, shorter, 50)
}
