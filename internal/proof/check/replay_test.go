package check

import (
	"bytes"
	"io"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/lab/peersolver"
)

func randomClause(random *rand.Rand, vars, size int) []cnf.Lit {
	clause := make([]cnf.Lit, size)
	for i := range clause {
		clause[i] = cnf.Lit((1 + random.IntN(vars)) * (1 - 2*random.IntN(2)))
	}
	return clause
}

// resolveParents performs a lemma's resolutions one by one, as the count claims
// can be done: each parent once, on exactly one clashing literal.
func resolveParents(t *testing.T, g *graph, c ref) map[lit]bool {
	parents := g.parentsOf(c)
	resolvent := map[lit]bool{}
	for _, l := range g.literals(parents[0]) {
		resolvent[l] = true
	}
	// A reason's turn comes once no other waiting reason holds its literal negated.
	waiting := slices.Clone(parents[1:])
	for len(waiting) > 0 {
		pivot := noLit
		i := slices.IndexFunc(waiting, func(p ref) bool {
			clashes := slices.DeleteFunc(slices.Clone(g.literals(p)), func(l lit) bool { return !resolvent[l.not()] })
			if len(clashes) != 1 {
				return false
			}
			pivot = clashes[0]
			return !slices.ContainsFunc(waiting, func(q ref) bool { return slices.Contains(g.literals(q), pivot.not()) })
		})
		require.GreaterOrEqual(t, i, 0, "no parent of clause %d resolves", c)
		for _, l := range g.literals(waiting[i]) {
			resolvent[l] = true
		}
		delete(resolvent, pivot)
		delete(resolvent, pivot.not())
		waiting = slices.Delete(waiting, i, i+1)
	}
	return resolvent
}

func TestTheCountedStepsAreAResolutionProof(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	refuted := 0
	for range 60 {
		f := &cnf.Formula{}
		for range 200 {
			f.Add(randomClause(random, 40, 3)...)
		}
		var proof bytes.Buffer
		require.NoError(t, peersolver.GophersatSolve(f, io.Discard, &proof))
		g, _, err := verify(t.Context(), f, &proof, RUP)
		if err != nil {
			require.ErrorContains(t, err, "without deriving the empty clause")
			continue
		}
		refuted++
		for c := ref(g.inputs); int(c) < len(g.clauses); c++ {
			require.Subset(t, g.literals(c), slices.Collect(maps.Keys(resolveParents(t, g, c))))
		}
	}
	require.Greater(t, refuted, 20)
}

// TestNothingRefutesASatisfiableFormula grows a proof by whichever random steps
// the checker accepts, deletions and RAT lemmas among them.
func TestNothingRefutesASatisfiableFormula(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	accepted := 0
	for round := range 400 {
		f := &cnf.Formula{}
		for f.Clauses.Len() < 10 {
			// All variables true is a model.
			if clause := randomClause(random, 4, 1+random.IntN(3)); slices.Max(clause) > 0 {
				f.Add(clause...)
			}
		}
		g := newGraph(f)
		var v verifier = newHinted(g)
		if round%2 == 0 {
			v = newReplay(g)
		}
		stated := slices.Collect(f.Clauses.All())
		for range 500 {
			s := &step{id: int64(len(stated) + 1), lits: randomClause(random, 5, random.IntN(3)), deletion: random.IntN(20) == 0}
			for range random.IntN(4) {
				s.hints = append(s.hints, int64(1+random.IntN(len(stated))))
			}
			if s.deletion {
				s.lits = stated[random.IntN(len(stated))]
			} else if len(s.hints) > 0 && random.IntN(2) == 0 {
				s.hints[0] *= -1
			}
			if v.apply(s) == nil && !s.deletion {
				stated = append(stated, s.lits)
				accepted++
			}
		}
		require.Equal(t, none, g.empty, "round %d", round)
	}
	require.Greater(t, accepted, 10000)
}
