package testkit

import (
	"context"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
)

// The simulation reads the gates and brute force reads the clauses, so this also
// checks the encoding.
func TestSimulationEqualsBruteForce(t *testing.T) {
	Seeds(t, 150, func(t *testing.T, r *rand.Rand) {
		c := Circuit(r, MinInputs, r.IntN(6))
		assume := Lits(r, c.Formula.Vars, r.IntN(3))
		value, satisfiable := Count(c.Formula, assume...)
		c.Require(t, value, satisfiable, assume...)
	})
}

func TestCircuitsHaveEveryTaskAndMostlyModels(t *testing.T) {
	cases, withModels := map[cnf.Task]int{}, map[cnf.Task]int{}
	Seeds(t, 200, func(_ *testing.T, r *rand.Rand) {
		c := SmallCircuit(r)
		cases[c.Formula.Task]++
		if _, satisfiable := c.Count(); satisfiable {
			withModels[c.Formula.Task]++
		}
	})
	require.Len(t, cases, 4)
	for task, n := range cases {
		require.Greater(t, withModels[task], n/2, task)
	}
	require.NotEqual(t, cases, withModels)
}

func TestCircuitsFollowFromTheSeed(t *testing.T) {
	text := func() string { return Text{Circuit(rand.New(rand.NewPCG(3, 0)), MaxInputs, MaxGates).Formula}.String() }
	require.Equal(t, text(), text())
}

func TestInterruptedEndsAtItsLook(t *testing.T) {
	ctx := Interrupted(t.Context(), 2)
	require.Equal(t, []error{nil, nil, context.Canceled}, []error{ctx.Err(), ctx.Err(), ctx.Err()})
	require.ErrorIs(t, context.Cause(ctx), context.Canceled)
}
