package linear

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/technique"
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
		opts := Options{Off: Finding * technique.Set(r.IntN(5)/4), KeepShown: r.IntN(4) == 0}
		reduced, _ := Reduce(t.Context(), m, opts)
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
		reduced, _ := Reduce(t.Context(), problem.Mixed{Rest: p}, Options{})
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
	same, _ := Reduce(t.Context(), problem.Mixed{Rest: p}, Options{Rows: true})
	require.Same(t, p, same.Rest)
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
	same, _ := Reduce(t.Context(), problem.Mixed{Rest: p}, Options{})
	require.Same(t, p, same.Rest)
	reduced, _ := Reduce(t.Context(), problem.Mixed{Rest: p}, Options{Rows: true})
	require.Greater(t, reduced.XORs.Len(), 75)
}

// Whatever values the solved variables had, their definitions make a model of each one that is left.
func TestDefinitionsGiveBackEveryModel(t *testing.T) {
	solved := 0
	testkit.Seeds(t, 1500, func(t *testing.T, r *rand.Rand) {
		f := parities(r)
		m, _ := problem.Mix(f)
		reduced, definitions := Reduce(t.Context(), m, Options{Define: true})
		g := reduced.Rest.Formula(cnf.PMC)
		g.XORs, solved = reduced.XORs, solved+len(definitions)
		for _, d := range definitions {
			g.Add(cnf.Lit(d.Lits[0].Var() * (1 - 2*r.IntN(2))))
		}
		var got []uint64
		for _, bits := range testkit.Models(g) {
			model, whole := make([]cnf.Lit, f.Vars+1), uint64(0)
			for v := range model {
				model[v] = cnf.Lit(v * (2*int(bits>>v&1) - 1))
			}
			definitions.Extend(model)
			for _, l := range slices.DeleteFunc(model, func(l cnf.Lit) bool { return l <= 0 }) {
				whole |= 1 << l
			}
			got = append(got, whole)
		}
		require.ElementsMatch(t, testkit.Models(f), got, "%v", testkit.Text{Formula: f})
	})
	require.Greater(t, solved, 300)
}
