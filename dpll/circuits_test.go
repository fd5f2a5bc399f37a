package dpll

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/internal/testkit"
)

func TestCountEqualsSimulation(t *testing.T) {
	testkit.Seeds(t, 300, func(t *testing.T, r *rand.Rand) {
		c := testkit.AnyCircuit(r)
		got, err := Count(t.Context(), c.Formula, Options{Threads: 1 + r.IntN(2), Seed: r.Uint64()})
		require.NoError(t, err)
		c.Require(t, got.Value, got.Satisfiable)
	})
}

func TestCountEqualsSimulationOfTheLargestCircuits(t *testing.T) {
	testkit.Seeds(t, 2, func(t *testing.T, r *rand.Rand) {
		c := testkit.Circuit(r, testkit.MaxInputs, testkit.MaxGates)
		got, err := Count(t.Context(), c.Formula, Options{Threads: 1})
		require.NoError(t, err)
		c.Require(t, got.Value, got.Satisfiable)
	})
}

func TestCounterEqualsSimulation(t *testing.T) {
	testkit.Seeds(t, 150, func(t *testing.T, r *rand.Rand) {
		c := testkit.SmallCircuit(r)
		counter, err := NewCounter(c.Formula, Options{Threads: 1})
		require.NoError(t, err)
		for range 4 {
			query := testkit.Lits(r, c.Formula.Vars, r.IntN(3))
			got, err := counter.Count(t.Context(), query...)
			require.NoError(t, err)
			c.Require(t, got.Value, got.Satisfiable, query...)
		}
	})
}
