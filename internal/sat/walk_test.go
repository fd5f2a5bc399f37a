package sat

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/testkit"
)

// Clauses are added between the questions, and the walk must heed them too.
func TestWalksFindModelsOfTheClausesAndTheTrail(t *testing.T) {
	walked := 0
	testkit.Seeds(t, 10, func(t *testing.T, r *rand.Rand) {
		f := testkit.Dense(r, 200, 3.7)
		var solvers [2]*Solver
		for i := range solvers {
			solvers[i] = New(f.Vars+1, budget.New(t.Context(), budget.Unlimited))
			solvers[i].Walk = i == 0
			AddRows(&f.Clauses, solvers[i].Add)
		}
		for step := range 60 {
			assumed, added := testkit.Lits(r, f.Vars, 6), testkit.Lits(r, f.Vars, 2+r.IntN(2))
			if step%3 == 0 {
				f.Add(added...)
			}
			var results [2]Result
			for i, s := range solvers {
				s.Reset()
				if clause, ok := Convert(nil, added); ok && step%3 == 0 {
					s.Add(clause)
				}
				lits, consistent := Convert(nil, assumed)
				if results[i] = Unsat; consistent && s.AssumeAll(lits) {
					results[i] = s.Solve()
				}
				if results[i] == Sat {
					require.True(t, testkit.Holds(f, func(v int) bool { return s.Model()[Pos(Var(v))] }))
					for _, l := range lits {
						require.True(t, s.Model()[l])
					}
				}
			}
			require.Equal(t, results[1], results[0])
		}
		require.Zero(t, solvers[1].costs.walk.total)
		if solvers[0].costs.walk.calls > 1 {
			walked++
		}
	})
	require.Positive(t, walked, "no walk finds a model")
}
