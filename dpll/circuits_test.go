package dpll

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/internal/oracle"
)

func TestCountEqualsSimulation(t *testing.T) {
	oracle.Seeds(t, 300, func(t *testing.T, r *rand.Rand) {
		c := oracle.AnyCircuit(r)
		got, err := Count(t.Context(), c.Formula, Options{Threads: 1 + r.IntN(2), Seed: r.Uint64()})
		require.NoError(t, err)
		c.Require(t, got.Value, got.Satisfiable)
	})
}

func TestCountEqualsSimulationOfTheLargestCircuits(t *testing.T) {
	oracle.Seeds(t, 2, func(t *testing.T, r *rand.Rand) {
		c := oracle.Circuit(r, oracle.MaxInputs, oracle.MaxGates)
		got, err := Count(t.Context(), c.Formula, Options{Threads: 1})
		require.NoError(t, err)
		c.Require(t, got.Value, got.Satisfiable)
	})
}

func TestCounterEqualsSimulation(t *testing.T) {
	oracle.Seeds(t, 150, func(t *testing.T, r *rand.Rand) {
		c := oracle.SmallCircuit(r)
		counter, err := NewCounter(c.Formula, Options{Threads: 1})
		require.NoError(t, err)
		for range 4 {
			query := oracle.Lits(r, c.Formula.Vars, r.IntN(3))
			got, err := counter.Count(t.Context(), query...)
			require.NoError(t, err)
			c.Require(t, got.Value, got.Satisfiable, query...)
		}
	})
}
