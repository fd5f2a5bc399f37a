package problem

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/testkit"
)

// bruteForce counts a problem as it stands, whatever task it came from.
func bruteForce(t *testing.T, p *Problem) (*big.Int, bool) {
	t.Helper()
	f := p.Formula(cnf.PWMC)
	require.NoError(t, f.Validate())
	value, satisfiable := testkit.Count(f)
	require.True(t, value.IsInt())
	return value.Num(), satisfiable
}

// anyFormula is small enough for brute force even with its helpers.
func anyFormula(r *rand.Rand, dnf bool) *cnf.Formula {
	f := testkit.WithTask(r, &cnf.Formula{Vars: r.IntN(6), DNF: dnf})
	for range r.IntN(4) {
		f.Add(testkit.Lits(r, f.Vars, r.IntN(5)+r.IntN(2))...)
	}
	if r.IntN(3) == 0 {
		f.Multiplier = big.NewRat(int64(r.IntN(9)), 6)
	}
	return f
}

func TestLowerKeepsTheValueAndTheFormula(t *testing.T) {
	testkit.Seeds(t, 600, func(t *testing.T, r *rand.Rand) {
		f := anyFormula(r, r.IntN(3) == 0)
		for range r.IntN(3) {
			f.XORs.Add(testkit.Lits(r, f.Vars, r.IntN(9))...)
		}
		text, assume := testkit.Text{Formula: f}.String(), testkit.Lits(r, f.Vars, r.IntN(3))
		p, scale := Lower(f)
		count, satisfiable := bruteForce(t, p.Assuming(assume))
		require.Equal(t, text, testkit.Text{Formula: f}.String())
		testkit.BruteForce(f).Require(t, scale.Apply(count), satisfiable, assume...)
		for v := range p.Weights {
			require.True(t, p.Shown(v), "hidden variable %d has a weight", v)
		}
	})
}

func TestComplementCountsTheNonModels(t *testing.T) {
	testkit.Seeds(t, 600, func(t *testing.T, r *rand.Rand) {
		f := anyFormula(r, true)
		assume := testkit.Lits(r, f.Vars, r.IntN(3))
		p, scale := Complement(f, assume)
		all, _ := bruteForce(t, (&Problem{Vars: p.Vars, Hidden: p.Hidden, Weights: p.Weights}).Assuming(assume))
		outside, _ := bruteForce(t, p.Assuming(assume))
		testkit.BruteForce(f).Require(t, scale.Apply(all.Sub(all, outside)), p.Clauses.Len() > 0, assume...)
	})
}

func TestFreeFactorCountsTheUnusedVariables(t *testing.T) {
	testkit.Seeds(t, 300, func(t *testing.T, r *rand.Rand) {
		p, _ := Lower(anyFormula(r, false))
		used := make([]bool, p.Vars+1)
		for clause := range p.Clauses.All() {
			for _, l := range clause {
				used[l.Var()] = true
			}
		}
		require.Equal(t, used, p.Constrained())
		unused := &Problem{Vars: p.Vars, Hidden: slices.Clone(used), Weights: p.Weights}
		for v := 1; v <= p.Vars; v++ {
			unused.Hidden[v] = used[v] || !p.Shown(v)
		}
		want, _ := bruteForce(t, unused)
		require.Equal(t, want.String(), p.FreeFactor(used).String())
	})
}

func TestAssumptionsShareNoClauses(t *testing.T) {
	p := &Problem{Vars: 3}
	for range 20 { // At some lengths the storage has room to spare.
		p.Clauses.Add(1, 2, 3)
		with, without := p.Assuming([]cnf.Lit{1}), p.Assuming([]cnf.Lit{-1})
		for q, want := range map[*Problem]int64{p: 7, with: 4, without: 3} {
			count, _ := bruteForce(t, q)
			require.Equal(t, want, count.Int64())
		}
	}
}

func TestShowingHidesTheLaterVariables(t *testing.T) {
	testkit.Seeds(t, 200, func(t *testing.T, r *rand.Rand) {
		f := anyFormula(r, false)
		p, _ := Lower(f)
		last := r.IntN(f.Vars + 1)
		shown := slices.DeleteFunc(testkit.Shown(f), func(v int) bool { return v > last })
		count, satisfiable := bruteForce(t, p.Showing(last))
		want := &cnf.Formula{Vars: f.Vars, Clauses: f.Clauses, Task: cnf.PMC, Shown: shown}
		testkit.BruteForce(want).Require(t, new(big.Rat).SetInt(count), satisfiable)
	})
}
