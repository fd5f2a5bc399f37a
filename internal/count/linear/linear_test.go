package linear

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/testkit"
)

// parities mixes rows, XORs as clauses, XORs that lack a clause, and other clauses.
func parities(r *rand.Rand) *cnf.Formula {
	f := &cnf.Formula{Vars: 3 + r.IntN(7)}
	for range 1 + r.IntN(6) {
		if r.IntN(3) == 0 {
			f.XORs.Add(testkit.Lits(r, f.Vars, 1+r.IntN(9))...)
			continue
		}
		whole := r.IntN(8) > 0
		for clause := range problem.XORClauses(testkit.Lits(r, f.Vars, min(1+r.IntN(6), 4)), nil) {
			for range r.IntN(2) {
				f.Add(clause...)
			}
			if whole {
				f.Add(clause...)
			}
		}
	}
	for range r.IntN(3) {
		f.Add(testkit.Lits(r, f.Vars, 2+r.IntN(2))...)
	}
	if testkit.WithTask(r, f); r.IntN(2) == 0 {
		f.Weights = nil
	}
	return f
}

func TestReduceKeepsTheCount(t *testing.T) {
	smaller := 0
	testkit.Seeds(t, 3000, func(t *testing.T, r *rand.Rand) {
		f := parities(r)
		m, scale := problem.Mix(f)
		opts := Options{NoFinding: r.IntN(5) == 0, KeepShown: r.IntN(4) == 0}
		reduced := Reduce(t.Context(), m, opts)
		if reduced.Rest != m.Rest {
			smaller++
		}
		g := reduced.Rest.Formula(cnf.PWMC)
		g.XORs = reduced.XORs
		count, satisfiable := testkit.Count(g)
		testkit.BruteForce(f).Require(t, scale.Apply(count.Num()), satisfiable)
		if opts.KeepShown {
			require.Equal(t, testkit.Models(f), testkit.Models(g))
		}
	})
	require.Greater(t, smaller, 1000)
}

func TestChainsOfClausesVanish(t *testing.T) {
	testkit.Seeds(t, 8, func(t *testing.T, r *rand.Rand) {
		f := &cnf.Formula{Vars: 150, Task: cnf.Task(r.IntN(2))}
		for v := range 100 {
			fromRow(testkit.Lits(r, f.Vars, 70)).addTo(&f.XORs)
			f.Shown = append(f.Shown, v+1)
		}
		p, _ := problem.Lower(f)
		reduced := Reduce(t.Context(), problem.Mixed{Rest: p}, Options{})
		require.Zero(t, reduced.XORs.Len())
		require.Equal(t, reduced.Rest.Clauses.Len(), reduced.Rest.Clauses.Literals(), "only units")
	})
}

func TestGatesOfACircuitStay(t *testing.T) {
	p := &problem.Problem{Vars: 30}
	for v := cnf.Lit(1); v < 28; v += 2 {
		for clause := range problem.XORClauses([]cnf.Lit{v, v + 1, v + 2}, nil) {
			p.Clauses.Add(clause...)
		}
		p.Clauses.Add(v, v+1, 30)
	}
	require.Len(t, slices.DeleteFunc(find(&p.Clauses), func(s source) bool { return !s.proper() }), 14)
	require.True(t, p == Reduce(t.Context(), problem.Mixed{Rest: p}, Options{Rows: true}).Rest)
}

func TestTangledXORsBecomeRows(t *testing.T) {
	r, p := rand.New(rand.NewPCG(1, 0)), &problem.Problem{Vars: 100}
	for range 85 {
		var xor []cnf.Lit
		for _, v := range r.Perm(p.Vars)[:4] {
			xor = append(xor, cnf.Lit(v+1))
		}
		for clause := range problem.XORClauses(xor, nil) {
			p.Clauses.Add(clause...)
		}
	}
	for v := range cnf.Lit(p.Vars - 2) {
		p.Clauses.Add(v+1, v+2, v+3)
	}
	require.True(t, p == Reduce(t.Context(), problem.Mixed{Rest: p}, Options{}).Rest)
	reduced := Reduce(t.Context(), problem.Mixed{Rest: p}, Options{Rows: true})
	require.Greater(t, reduced.XORs.Len(), 75)
}
