package simplify

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/sat"
	"github.com/geosat-solver/geosat/internal/testkit"
)

// colouring has a variable for each vertex and colour, with the sign that name gives it.
func colouring(vertices, colours int, edge func() bool, name func(vertex, colour int) cnf.Lit) *cnf.Formula {
	f := &cnf.Formula{Vars: vertices * colours}
	for v := range vertices {
		var choice []cnf.Lit
		for c := range colours {
			for _, other := range choice {
				f.Add(-other, -name(v, c))
			}
			choice = append(choice, name(v, c))
		}
		f.Add(choice...)
		for u := range v {
			for c, joined := 0, edge(); joined && c < colours; c++ {
				f.Add(-name(u, c), -name(v, c))
			}
		}
	}
	return f
}

func withSymmetry(t *testing.T, start Result) Result {
	opts := units.options()
	opts.CountOnly = true
	result, _ := start.Simplify(opts, false, budget.New(t.Context(), budget.Unlimited))
	return result
}

// Some of the colourings have their symmetry spoilt by a clause, a weight or a hidden variable.
func TestBreakingSymmetriesKeepsTheCount(t *testing.T) {
	broken := 0
	testkit.Seeds(t, 200, func(t *testing.T, r *rand.Rand) {
		colours := 3 + r.IntN(2)
		vertices := 2 + r.IntN(13/colours-1)
		var names []cnf.Lit
		for _, v := range r.Perm(vertices * colours) {
			names = append(names, cnf.Lit((v+1)*(1-2*r.IntN(2))))
		}
		f := colouring(vertices, colours, func() bool { return r.IntN(2) == 0 }, func(v, c int) cnf.Lit { return names[v*colours+c] })
		switch r.IntN(4) {
		case 0:
			f.Add(testkit.Lits(r, f.Vars, 2+r.IntN(3))...)
		case 1:
			f = testkit.WithTask(r, f)
		}
		s := newSubject(testkit.BruteForce(f), false)
		result := withSymmetry(t, s.start)
		s.requireKept(t, result)
		if result.Problem.Vars < s.start.Problem.Vars {
			broken++
		}
	})
	require.Greater(t, broken, 100)
}

func TestACliqueIsColouredWithoutASearch(t *testing.T) {
	p, _ := problem.Lower(colouring(6, 8, func() bool { return true }, func(v, c int) cnf.Lit { return cnf.Lit(8*v + c + 1) }))
	result := withSymmetry(t, Unchanged(p, false))
	require.Zero(t, result.Problem.Vars)
	require.EqualValues(t, 8*7*6*5*4*3, result.Factor.Int64())
}

// Each literal excludes as many others as a choice would, but not those of its own clause.
func TestOptionsThatCanHoldTogetherAreNoChoice(t *testing.T) {
	f := &cnf.Formula{Vars: 6}
	f.Add(1, 2, 3)
	for v := range cnf.Lit(3) {
		f.Add(-v-1, v+4)
		f.Add(-v-1, (v+1)%3+4)
	}
	s := newSubject(testkit.BruteForce(f), false)
	s.requireKept(t, withSymmetry(t, s.start))
}

// Shades are hashes, so a guess can be wrong in any way.
func TestOnlyASymmetryPassesTheCheck(t *testing.T) {
	two, three := big.NewInt(2), big.NewInt(3)
	for name, test := range map[string]struct {
		change func(*problem.Problem)
		image  []cnf.Lit
		passes bool
	}{
		"a swap":            {func(*problem.Problem) {}, []cnf.Lit{2, 1, 3, 4}, true},
		"no permutation":    {func(*problem.Problem) {}, []cnf.Lit{2, 1, 3, 3}, false},
		"a lost clause":     {func(p *problem.Problem) { p.Clauses.Add(1, 3) }, []cnf.Lit{2, 1, 3, 4}, false},
		"a hidden variable": {func(p *problem.Problem) { p.Hidden = []bool{false, true, false, false, false} }, []cnf.Lit{2, 1, 3, 4}, false},
		"one weight":        {func(p *problem.Problem) { p.Weights = map[int]problem.Weight{2: {two, three}} }, []cnf.Lit{2, 1, 3, 4}, false},
		"weights exchanged": {func(p *problem.Problem) { p.Weights = map[int]problem.Weight{3: {two, three}} }, []cnf.Lit{1, 2, -3, 4}, false},
		"weights that follow": {
			func(p *problem.Problem) { p.Weights = map[int]problem.Weight{3: {two, three}, 4: {three, two}} }, []cnf.Lit{1, 2, -4, -3}, true,
		},
	} {
		p := &problem.Problem{Vars: 4}
		p.Clauses.Add(1, 2)
		test.change(p)
		image := []sat.Lit{0, 1}
		for _, l := range test.image {
			image = append(image, sat.FromDIMACS(l), sat.FromDIMACS(-l))
		}
		require.Equal(t, test.passes, load(p, Options{}, budget.New(t.Context(), budget.Unlimited)).isSymmetry(image), name)
	}
}
