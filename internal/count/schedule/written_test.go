package schedule

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/technique"
	"github.com/geosat-solver/geosat/internal/count/components"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/reduce"
	"github.com/geosat-solver/geosat/internal/testkit"
)

// shuffled returns f with its variables and clauses in a random order.
func shuffled(r *rand.Rand, f *cnf.Formula) *cnf.Formula {
	g, image := &cnf.Formula{Vars: f.Vars, Task: f.Task}, r.Perm(f.Vars)
	for _, c := range r.Perm(f.Clauses.Len()) {
		clause := slices.Clone(f.Clauses.At(c))
		for i, l := range clause {
			clause[i] = cnf.Lit(image[l.Var()-1]+1) * (l / cnf.Lit(l.Var()))
		}
		g.Add(clause...)
	}
	for _, v := range f.Shown {
		g.Shown = append(g.Shown, image[v-1]+1)
	}
	return g
}

func TestCardinalityConstraintsTakeTwoStagesInAnyNumbering(t *testing.T) {
	for name, encoding := range map[string]testkit.Encoding{"sequential": testkit.SequentialCounter, "totalizer": testkit.Totalizer} {
		t.Run(name, func(t *testing.T) {
			r := rand.New(rand.NewPCG(1, 1))
			f := testkit.Exactly(r, encoding, 20, 40)
			brief := func(f *cnf.Formula, off technique.Set) (*Result, error) {
				p, _ := problem.Lower(f)
				run := newRun(t, p, reduce.Count, Options{Memory: 1 << 28, Off: off})
				result, err := run.Answer(t.Context(), 1)
				if err != nil {
					return run.Answer(t.Context(), 1)
				}
				return result, err
			}
			for _, f := range []*cnf.Formula{f, shuffled(r, f)} {
				got, err := brief(f, 0)
				require.NoError(t, err)
				require.Equal(t, new(big.Int).Binomial(40, 20).String(), got.Of.Weight(got.Value.Big()).String())
			}
			_, err := brief(f, components.Sweep.Switch)
			require.ErrorIs(t, err, ErrBudget)
		})
	}
}

func TestSmallCardinalityConstraintsUnderAnyOptions(t *testing.T) {
	testkit.Seeds(t, 100, func(t *testing.T, r *rand.Rand) {
		n := 4 + r.IntN(9)
		k := 1 + r.IntN(n-1)
		p, _ := problem.Lower(testkit.Exactly(r, []testkit.Encoding{testkit.SequentialCounter, testkit.Totalizer}[r.IntN(2)], k, n))
		got, err := count(t.Context(), newRun(t, p, reduce.Count, anyOptions(r)))
		require.NoError(t, err)
		require.Equal(t, new(big.Int).Binomial(int64(n), int64(k)).String(), got.Value.String())
	})
}
