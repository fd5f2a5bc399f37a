package peersolver_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/lab/peersolver"
	"github.com/geosat-solver/geosat/internal/proof/check"
)

func bruteForce(f *cnf.Formula) (models int) {
points:
	for point := range 1 << f.Vars {
		for clause := range f.Clauses.All() {
			if !slices.ContainsFunc(clause, func(l cnf.Lit) bool { return point>>(l.Var()-1)&1 == 1 == (l > 0) }) {
				continue points
			}
		}
		models++
	}
	return models
}

func TestAgreesWithBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		f := &cnf.Formula{Vars: random.IntN(12)}
		for range random.IntN(7*f.Vars + 1) {
			clause := make([]cnf.Lit, []int{1, 2, 2, 3, 3, 3, 3, 3, 3, 3, 3, 3, 4, 4, 4, 4}[random.IntN(16)])
			for i := range clause {
				clause[i] = cnf.Lit((1 + random.IntN(f.Vars)) * (1 - 2*random.IntN(2)))
			}
			f.Add(clause...)
		}
		var counted, solved, proof bytes.Buffer
		require.NoError(t, peersolver.GophersatCount(f, &counted))
		require.NoError(t, peersolver.GophersatSolve(f, &solved, &proof))
		if want := bruteForce(f); want > 0 {
			require.Contains(t, counted.String(), fmt.Sprintf("s SOLUTIONS %d\n", want), f)
			require.Contains(t, solved.String(), "s SATISFIABLE\nv ", f)
			continue
		}
		require.Contains(t, counted.String(), "s UNSATISFIABLE\n", f)
		require.Contains(t, solved.String(), "s UNSATISFIABLE\n", f)
		_, err := check.Check(t.Context(), f, &proof, check.RUP)
		require.NoError(t, err, f)
	}
}
