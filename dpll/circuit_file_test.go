package dpll_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/testkit"
)

func compiledFile(t *testing.T, f *cnf.Formula, format dpll.CircuitFormat, assume ...cnf.Lit) string {
	c, err := dpll.Compile(t.Context(), f, dpll.Options{Assume: assume})
	require.NoError(t, err)
	var text strings.Builder
	require.NoError(t, c.Write(&text, format))
	return text.String()
}

// firstVersion puts a node after the links of a seal in d4's format, which leaves one of version 1.
func firstVersion(text string) string { return text + "f 1000000 0\n" }

// warningsOf reads a circuit with a formula, and returns the warnings with the word in them.
func warningsOf(t *testing.T, text string, f *cnf.Formula, word string) (warnings []string) {
	_, err := dpll.ReadCircuit(t.Context(), strings.NewReader(text), dpll.CircuitOptions{Formula: f, Warn: func(message string) {
		if strings.Contains(message, word) {
			warnings = append(warnings, message)
		}
	}})
	require.NoError(t, err)
	return warnings
}

func TestOurSoundCircuitsGetNoWarning(t *testing.T) {
	testkit.Seeds(t, 400, func(t *testing.T, r *rand.Rand) {
		f := testkit.SmallCase(r).Formula
		assume := testkit.Lits(r, f.Vars, r.IntN(3))
		other := *f
		other.Task, other.Shown, other.Weights = cnf.MC, nil, nil
		testkit.WithTask(r, &other)
		for _, format := range []dpll.CircuitFormat{dpll.D4, dpll.C2D} {
			text := compiledFile(t, f, format, assume...)
			require.Empty(t, warningsOf(t, text, f, ""), "%v", testkit.Text{Formula: f})
			require.Empty(t, warningsOf(t, text, &other, ""))
			if format == dpll.D4 {
				require.Empty(t, warningsOf(t, firstVersion(text), f, ""), "%v %v", testkit.Text{Formula: f}, assume)
			}
		}
	})
}

func TestACircuitOfAnotherFormulaGetsAWarning(t *testing.T) {
	testkit.Seeds(t, 500, func(t *testing.T, r *rand.Rand) {
		old := &cnf.Formula{Vars: 8}
		for range 1 + r.IntN(12) {
			old.Add(testkit.Lits(r, old.Vars, 2+r.IntN(3))...)
		}
		edited, dropped := &cnf.Formula{Vars: old.Vars}, r.IntN(2*old.Clauses.Len())
		for i := old.Clauses.Len() - 1; i >= 0; i-- {
			if i != dropped {
				edited.Add(old.Clauses.At(i)...)
			}
		}
		if r.IntN(2) == 0 {
			edited.Add(testkit.Lits(r, old.Vars, 1+r.IntN(4))...)
		}
		differ := !slices.Equal(testkit.Models(old), testkit.Models(edited))
		text := compiledFile(t, old, dpll.D4)
		foreign := strings.Replace(firstVersion(text), "a 2 0", "o 2 0", 1)
		for _, text := range []string{text, foreign, compiledFile(t, old, dpll.C2D)} {
			require.Equal(t, differ, len(warningsOf(t, text, edited, "")) > 0, "%v%v", testkit.Text{Formula: old}, testkit.Text{Formula: edited})
		}
	})
}

func TestRowsOtherThanShownClausesAreCheckedToo(t *testing.T) {
	formula := func(text string) *cnf.Formula {
		f, err := cnf.Read(t.Context(), strings.NewReader(text), cnf.ReadOptions{})
		require.NoError(t, err)
		return f
	}
	const free = "o 1 0\nt 2 0\n1 2 1 0\n1 2 -1 0\n"
	for _, text := range []string{"p cnf 2 1\nx1 2 0", "p dnf 2 1\n1 2 0", "p cnf 2 2\nc p show 1 0\n1 2 0\n1 -2 0"} {
		require.Len(t, warningsOf(t, free, formula(text), "clauses rule out"), 1, text)
	}
	shown := formula("p cnf 3 2\nc p show 1 3 0\n1 2 0\n-2 3 0")
	require.Empty(t, warningsOf(t, "o 1 0\nt 2 0\n1 2 1 0\n1 2 -1 3 0\n", shown, ""), "another compiler's projected circuit")
	require.Empty(t, warningsOf(t, "o 1 0\nt 2 0\n1 2 1 -2 0\n1 2 -1 2 3 0\n", shown, ""), "one with witnesses")
	require.Len(t, warningsOf(t, "o 1 0\nt 2 0\n1 2 1 0\n", shown, "lacks a model"), 1)
	require.Empty(t, warningsOf(t, compiledFile(t, shown, dpll.D4), formula("c 1 Name\np cnf 3 0"), ""), "a file of names")
}
