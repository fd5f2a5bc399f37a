package simplify

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/technique"
	"github.com/geosat-solver/geosat/internal/count/components"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/sat"
	"github.com/geosat-solver/geosat/internal/testkit"
	"github.com/geosat-solver/geosat/internal/testkit/methodtest"
)

// techniques is a set of techniques.
type techniques uint

const (
	units techniques = 1 << iota
	equivalences
	subsumption
	probing
	backbone
	vivification
	elimination
	definability
	blocked
	pigeons    // It needs formulas of its own, and so is not among the names.
	everything = pigeons<<1 - 1
)

var names = map[techniques]string{
	units: "units", equivalences: "equivalences", subsumption: "subsumption", probing: "probing", backbone: "backbone",
	vivification: "vivification", elimination: "elimination", definability: "definability", blocked: "blocked",
}

func (on techniques) options() Options {
	var opts Options
	for i, one := range []technique.Set{Units, Equivalences, Subsumption, Probing, Backbone, Vivification, Elimination, Definability, Blocked, Pigeonhole} {
		if on>>i&1 == 0 {
			opts.Off |= one
		}
	}
	return opts
}

// subject is a case, and its problem before any simplification.
type subject struct {
	testkit.Case
	start Result
	scale problem.Scale
}

// newSubject repeats the clauses as implied ones, which must then go wherever a
// technique lets more assignments through.
func newSubject(c testkit.Case, keepFree bool) subject {
	p, scale := problem.Lower(c.Formula)
	p.Implied = p.Clauses
	return subject{c, Unchanged(p, keepFree), scale}
}

// simplified runs the techniques to their end, and checks the result.
func (s subject) simplified(t *testing.T, on techniques) Result {
	t.Helper()
	result, complete := s.start.Simplify(on.options(), true, budget.New(t.Context(), budget.Unlimited))
	require.True(t, complete)
	s.requireKept(t, result)
	return result
}

// requireKept checks a result's count under the assumptions, if it can reach them,
// and that its implied clauses are implied.
func (s subject) requireKept(t *testing.T, result Result, assume ...cnf.Lit) (reached bool) {
	t.Helper()
	lits, possible, reached := result.Assume(assume)
	if !reached {
		return false
	}
	p, count := result.Problem, problem.None()
	if possible {
		search := components.New(methodtest.Job(t.Context(), p, 1, 1<<20))
		search.Begin(t.Context(), lits, func() {})
		search.Run(t.Context(), budget.Unlimited)
		count = methodtest.Count(search.End())
	}
	s.Require(t, s.scale.Apply(new(big.Int).Mul(count.Value, result.Factor)), count.Satisfiable, assume...)
	kernel := sat.New(p.Vars+1, budget.New(t.Context(), budget.Unlimited))
	sat.AddRows(&p.Clauses, kernel.Add)
	for clause := range p.Implied.All() {
		kernel.Reset()
		refuted := slices.ContainsFunc(clause, func(l cnf.Lit) bool { return !kernel.Assume(sat.FromDIMACS(-l)) })
		if !refuted && kernel.Extend(0, nil) != sat.Unsat {
			t.Fatalf("%v is not implied\n%v", clause, testkit.Text{Formula: s.Formula})
		}
	}
	return true
}

// bulk is what every technique sets out to lower.
func bulk(r Result) int {
	n := r.Problem.Vars + r.Problem.Clauses.Literals()
	for _, hidden := range r.Problem.Hidden {
		if hidden {
			n++
		}
	}
	return n
}

// Probing and the backbone only add unit clauses, so a gain shows once those are
// propagated.
func TestEachTechniqueAloneGainsAndKeepsTheCount(t *testing.T) {
	for one, name := range names {
		t.Run(name, func(t *testing.T) {
			cases, gains := 0, 0
			testkit.Seeds(t, 100, func(t *testing.T, r *rand.Rand) {
				s := newSubject(testkit.SmallCase(r), false)
				s.simplified(t, one)
				without, _ := s.start.Simplify((units &^ one).options(), true, budget.New(t.Context(), budget.Unlimited))
				if cases++; bulk(s.simplified(t, units|one)) < bulk(without) {
					gains++
				}
			})
			require.Greater(t, gains, cases/10, "the technique seldom fires")
		})
	}
}

// The stronger techniques leave the weaker ones little to do, so each is tried
// beside a random half of the others.
func TestEachTechniqueAmongOthersGainsAndKeepsTheCount(t *testing.T) {
	gains := map[techniques]int{}
	testkit.Seeds(t, 150, func(t *testing.T, r *rand.Rand) {
		s, on := newSubject(testkit.SmallCase(r), false), units|techniques(r.Uint32())&everything
		s.simplified(t, everything)
		together := bulk(s.simplified(t, on))
		for one := units; one <= on; one <<= 1 {
			if on&one != 0 && together < bulk(s.simplified(t, on&^one)) {
				gains[one]++
			}
		}
	})
	for one, name := range names {
		require.Positive(t, gains[one], "%s never fires", name)
	}
}

func TestNoTechniqueRunsWhenSwitchedOff(t *testing.T) {
	testkit.Seeds(t, 50, func(t *testing.T, r *rand.Rand) {
		s := newSubject(testkit.SmallCircuit(r), false)
		loaded := load(s.start.Problem, Options{}, budget.New(t.Context(), budget.Unlimited)).result()
		require.Equal(t, bulk(Unchanged(loaded.Problem, false)), bulk(s.simplified(t, 0)))
	})
}

// Later passes start from an earlier one's model, image and implied clauses.
func TestAnyTechniquesInAnyBudgetKeepEveryQuery(t *testing.T) {
	testkit.Seeds(t, 1200, func(t *testing.T, r *rand.Rand) {
		keepFree, keepShown := r.IntN(2) == 0, r.IntN(3) == 0
		s := newSubject(testkit.SmallCase(r), keepFree)
		result := s.start
		for range 1 + r.IntN(3) {
			opts := techniques(r.Uint32()).options()
			opts.KeepFree, opts.KeepShown = keepFree, keepShown
			if r.IntN(8) == 0 {
				opts.Threads = func(step func(int)) { step(3) }
			}
			result, _ = result.Simplify(opts, r.IntN(3) > 0, budget.New(t.Context(), 1<<(10+r.IntN(14))))
		}
		s.requireKept(t, result)
		reached := s.requireKept(t, result, s.Query(r, 1+r.IntN(2))...)
		require.True(t, reached || !keepFree || !keepShown, "a kept variable is out of reach")
	})
}

func TestLargeCircuitsKeepTheirCounts(t *testing.T) {
	testkit.Seeds(t, 10, func(t *testing.T, r *rand.Rand) {
		s := newSubject(testkit.Circuit(r, testkit.MinInputs+r.IntN(6), 100+r.IntN(testkit.MaxGates-99)), false)
		require.Less(t, bulk(s.simplified(t, everything)), bulk(s.start))
	})
}
