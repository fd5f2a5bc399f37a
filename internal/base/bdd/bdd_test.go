package bdd

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/truthtable"
	"github.com/geosat-solver/geosat/internal/testkit"
)

// points returns a function's truth table, reading from a level down.
func points(s *Store, f Func, level int) uint64 {
	if level == truthtable.Vars {
		return -uint64(f)
	}
	low, high := s.Cofactors(f, uint32(level))
	return points(s, low, level+1)&^truthtable.Column(level) | points(s, high, level+1)&truthtable.Column(level)
}

func TestEqualFunctionsAreEqualNumbers(t *testing.T) {
	testkit.Seeds(t, 30, func(t *testing.T, r *rand.Rand) {
		s := New(1<<24, budget.New(t.Context(), budget.Unlimited))
		known, funcs := map[uint64]Func{0: False, ^uint64(0): True}, []Func{False}
		for level := range uint32(truthtable.Vars) {
			funcs = append(funcs, s.Branch(level, False, True))
		}
		for range 500 {
			a, b := funcs[r.IntN(len(funcs))], funcs[r.IntN(len(funcs))].Not()
			f, want := s.And(a, b), points(s, a, 0)&points(s, b, 0)
			if r.IntN(2) == 0 {
				f, want = s.Or(a, b), points(s, a, 0)|points(s, b, 0)
			}
			require.Equal(t, want, points(s, f, 0))
			if first, ok := known[want]; ok {
				require.Equal(t, first, f)
			} else {
				known[want], funcs = f, append(funcs, f)
			}
		}
		require.False(t, s.Failed())
	})
}
