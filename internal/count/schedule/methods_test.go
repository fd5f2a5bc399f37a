package schedule

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/wide"
	"github.com/geosat-solver/geosat/internal/count/algebra"
	"github.com/geosat-solver/geosat/internal/count/components"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/count/dense"
	"github.com/geosat-solver/geosat/internal/count/layers"
	"github.com/geosat-solver/geosat/internal/count/method"
	"github.com/geosat-solver/geosat/internal/count/ordered"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/tabulate"
	"github.com/geosat-solver/geosat/internal/testkit"
	"github.com/geosat-solver/geosat/internal/testkit/methodtest"
)

func withoutSigns(f *cnf.Formula) *cnf.Formula {
	for _, w := range f.Weights {
		w.Pos.Abs(w.Pos)
		w.Neg.Abs(w.Neg)
	}
	return f
}

// anyShape returns a formula of up to ten variables, now and then with the shape of a join.
func anyShape(r *rand.Rand) *cnf.Formula {
	if r.IntN(8) > 0 {
		return testkit.WithTask(r, testkit.Clauses(r, r.IntN(11), 3+r.IntN(8)))
	}
	f := &cnf.Formula{Vars: 10}
	for range 170 {
		var clause []cnf.Lit
		for _, v := range r.Perm(f.Vars)[:7+r.IntN(3)] {
			clause = append(clause, cnf.Lit((v+1)*(1-2*r.IntN(2))))
		}
		f.Add(clause...)
	}
	return testkit.WithTask(r, f)
}

// requireCircuit holds a circuit's count, marginals and samples against brute force.
func requireCircuit(t *testing.T, r *rand.Rand, f *cnf.Formula, circuit *ddnnf.Circuit) {
	t.Helper()
	c := testkit.BruteForce(f)
	p, scale := problem.Lower(f)
	values, err := circuit.Weigh(t.Context(), p)
	require.NoError(t, err)
	assume := c.Query(r, r.IntN(4))
	got, err := values.Count(t.Context(), assume...)
	require.NoError(t, err)
	c.Require(t, scale.Apply(got.Value), got.Satisfiable, assume...)
	marginals, err := values.Marginals(t.Context())
	require.NoError(t, err)
	for _, v := range testkit.Shown(f) {
		c.Require(t, scale.Apply(&marginals[v].True), marginals[v].CanBeTrue, cnf.Lit(v))
	}
	var listed []uint64
	for cube := range values.Cubes(false) {
		listed = append(listed, testkit.Expand(cube, testkit.Shown(f))...)
	}
	slices.Sort(listed)
	require.Equal(t, testkit.Models(f), listed)
}

func TestEveryMethodInEveryAlgebraOnAnyThreads(t *testing.T) {
	families := map[string]algebra.Family{"integers": algebra.Integers, "circuits": algebra.Circuits, "floats": algebra.Floats}
	// The others keep their values in words, or in numbers of their own.
	declined := map[*method.Kind][]string{
		&ordered.Kind: {"integers", "floats"}, &tabulate.Slices: {"circuits"},
	}
	for i, kind := range kinds {
		for name, family := range families {
			t.Run(fmt.Sprint(i, kind.Phase, "/", name), func(t *testing.T) {
				answered := 0
				testkit.Seeds(t, 80, func(t *testing.T, r *rand.Rand) {
					f := anyShape(r)
					if name == "floats" {
						for _, w := range withoutSigns(f).Weights { // Long weights, so that products are rounded.
							w.Pos.Mul(w.Pos, big.NewRat(1<<40+1, 3))
						}
					}
					p, scale := problem.Lower(f)
					job := methodtest.Job(t.Context(), p, 1+r.IntN(3), 1<<24)
					job.Algebra, job.Off, job.Stage, job.Eager = family(p, nil), methodtest.AnyOff(r, 5), thoroughStage, true
					m := kind.Start(t.Context(), job)
					if m == nil {
						return
					}
					answer := methodtest.Finish(t.Context(), m, 1<<r.IntN(16))
					if answer == nil {
						return
					}
					answered++
					require.Equal(t, len(testkit.Models(f)) > 0, answer.Satisfiable)
					switch name {
					case "integers":
						testkit.BruteForce(f).Require(t, scale.Apply(answer.Value.Big()), answer.Satisfiable)
					case "circuits":
						requireCircuit(t, r, f, job.Algebra.(*algebra.Sheet).Circuit(answer.Value))
					case "floats":
						got := algebra.Unpack(answer.Value)
						want, _ := testkit.Count(f)
						require.True(t, testkit.Within(scale.Times(got.Rat()), want, wide.Bound(got.Roundings)))
					}
				})
				require.Equal(t, slices.Contains(declined[kind], name), answered == 0)
			})
		}
	}
}

// Other tools expect decisions, however often a method was stopped and its work shared out.
func TestEverySumOfAPlainProblemIsADecision(t *testing.T) {
	for _, kind := range []*method.Kind{&components.Kind, &dense.Kind, &tabulate.Plain, &layers.Kind} {
		testkit.Seeds(t, 10, func(t *testing.T, r *rand.Rand) {
			p, _ := problem.Lower(testkit.Dense(r, 22, 2.5))
			job := methodtest.Job(t.Context(), p, 1+r.IntN(3), 1<<26)
			job.Algebra, job.Eager, job.Stage = algebra.Circuits(p, nil), true, 1
			c := job.Algebra.(*algebra.Sheet).Circuit(methodtest.Finish(t.Context(), kind.Start(t.Context(), job), 1).Value)
			for n := ddnnf.None + 1; n <= c.Root(); n++ {
				if children := c.Children(n); c.IsSum(n) {
					require.Len(t, children, 2)
					first, _, _ := c.Parts(children[0])
					second, _, _ := c.Parts(children[1])
					require.True(t, slices.ContainsFunc(first, func(l int32) bool { return slices.Contains(second, -l) }), kind.Phase)
				}
			}
		})
	}
}
