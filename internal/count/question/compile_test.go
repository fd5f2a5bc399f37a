package question

import (
	"context"
	"math/big"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/count/dense"
	"github.com/geosat-solver/geosat/internal/count/ordered"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/reduce"
	"github.com/geosat-solver/geosat/internal/count/schedule"
	"github.com/geosat-solver/geosat/internal/testkit"
	"github.com/geosat-solver/geosat/internal/testkit/methodtest"
)

// requireShape checks that a circuit is decomposable and smooth, and has the shown variables.
func requireShape(t *testing.T, p *problem.Problem, c *ddnnf.Circuit) {
	t.Helper()
	scopes := make([][]int, c.Len())
	for n := ddnnf.None + 1; n <= c.Root(); n++ {
		set, free, children := c.Parts(n)
		var scope []int
		for _, l := range slices.Concat(set, free) {
			scope = append(scope, cnf.Lit(l).Var())
		}
		for i, child := range children {
			if !c.IsSum(n) || i == 0 {
				scope = append(scope, scopes[child]...)
			} else if !slices.Equal(scope, scopes[child]) {
				t.Fatalf("sum %d joins the scopes %v and %v", n, scope, scopes[child])
			}
		}
		slices.Sort(scope)
		scopes[n] = scope
	}
	var shown []int
	for v := 1; v <= p.Vars && c.Root() != ddnnf.None; v++ {
		if p.Shown(v) {
			shown = append(shown, v)
		}
	}
	require.Equal(t, shown, scopes[c.Root()]) // A variable that a product repeats is repeated here.
}

// models lists a node's models, once for each way to them.
func models(c *ddnnf.Circuit, n ddnnf.Node) (all [][]cnf.Lit) {
	set, free, children := c.Parts(n)
	if c.IsSum(n) {
		for _, child := range children {
			all = append(all, models(c, child)...)
		}
		return all
	}
	all = [][]cnf.Lit{nil}
	times := func(factor ...[]cnf.Lit) {
		var product [][]cnf.Lit
		for _, a := range all {
			for _, b := range factor {
				product = append(product, slices.Concat(a, b))
			}
		}
		all = product
	}
	for _, l := range set {
		all[0] = append(all[0], cnf.Lit(l))
	}
	for _, v := range free {
		times([]cnf.Lit{cnf.Lit(v)}, []cnf.Lit{cnf.Lit(-v)})
	}
	for _, child := range children {
		times(models(c, child)...)
	}
	return all
}

func requireEquivalent(t *testing.T, r *rand.Rand, c testkit.Case, circuit *ddnnf.Circuit) {
	t.Helper()
	m, _ := problem.Mix(c.Formula)
	requireShape(t, m.Rest, circuit)
	requireModels(t, r, c, models(circuit, circuit.Root()))
}

// requireModels checks that the models differ, that some drawn from them are the
// formula's, and that they weigh what the formula's do.
func requireModels(t *testing.T, r *rand.Rand, c testkit.Case, all [][]cnf.Lit) {
	t.Helper()
	p, scale := problem.Lower(c.Formula)
	seen := map[string]bool{}
	assume := c.Query(r, r.IntN(3))
	var total, assumed big.Int
	agreeing := false
	for i, model := range all {
		weight, key := big.NewInt(1), make([]byte, p.Vars+1)
		for _, l := range model {
			if w, ok := p.Weights[l.Var()]; ok {
				weight.Mul(weight, w.Of(l))
			}
			if l > 0 {
				key[l] = 1
			}
		}
		require.False(t, seen[string(key)], "%v comes twice", model)
		seen[string(key)] = true
		if total.Add(&total, weight); !slices.ContainsFunc(assume, func(l cnf.Lit) bool { return !slices.Contains(model, l) }) {
			assumed.Add(&assumed, weight)
			agreeing = true
		}
		if i%(1+len(all)/6) == 0 {
			c.Require(t, scale.Apply(weight), true, slices.DeleteFunc(model, func(l cnf.Lit) bool { return l.Var() > c.Formula.Vars })...)
		}
	}
	c.Require(t, scale.Apply(&total), len(all) > 0)
	c.Require(t, scale.Apply(&assumed), agreeing, assume...)
}

// anyOptions has budgets so small that every stage is reached and cut short.
func anyOptions(r *rand.Rand) schedule.Options {
	return schedule.Options{FirstTicks: 1 << (4 + r.IntN(14)), Threads: 1 + r.IntN(3), Memory: 1 << 26, Seed: r.Uint64(), Eager: true, Off: methodtest.AnyOff(r, 4)}
}

// anyCase returns a small circuit or formula, now and then with XORs.
func anyCase(r *rand.Rand) testkit.Case {
	if r.IntN(3) > 0 {
		return testkit.SmallCase(r)
	}
	f := testkit.Small(r)
	for r.IntN(3) > 0 {
		f.XORs.Add(testkit.Lits(r, f.Vars, r.IntN(9))...)
	}
	return testkit.BruteForce(f)
}

func compile(ctx context.Context, p *problem.Problem, opts schedule.Options) (*ddnnf.Circuit, schedule.Stats, error) {
	return Compile(ctx, problem.Mixed{Rest: p}, Compiling{AnyShape: true}, opts)
}

func mustCompile(t *testing.T, f *cnf.Formula, opts schedule.Options) *ddnnf.Circuit {
	t.Helper()
	m, _ := problem.Mix(f)
	circuit, _, err := newCompiler(t.Context(), m, reduce.Circuit, opts).circuit(t.Context(), budget.Unlimited)
	require.NoError(t, err)
	return circuit
}

func TestACircuitHasTheModelsOfItsFormula(t *testing.T) {
	testkit.Seeds(t, 1200, func(t *testing.T, r *rand.Rand) {
		c := anyCase(r)
		requireEquivalent(t, r, c, mustCompile(t, c.Formula, anyOptions(r)))
	})
}

func TestCompilingPartsPastAWord(t *testing.T) {
	testkit.Seeds(t, 40, func(t *testing.T, r *rand.Rand) {
		c := testkit.Circuit(r, testkit.MinInputs+r.IntN(3), 60+r.IntN(testkit.MaxGates-59))
		requireEquivalent(t, r, c, mustCompile(t, c.Formula, anyOptions(r)))
	})
}

func TestALongClauseCompilesToLinearSize(t *testing.T) {
	clause := func(n int) *cnf.Formula {
		f, lits := &cnf.Formula{Vars: n}, make([]cnf.Lit, n)
		for i := range lits {
			lits[i] = cnf.Lit((i + 1) * (1 - i%2*2))
		}
		f.Add(lits...)
		return f
	}
	opts := schedule.Options{Memory: 1 << 24}
	requireEquivalent(t, rand.New(rand.NewPCG(1, 0)), testkit.BruteForce(clause(12)), mustCompile(t, clause(12), opts))
	c, items := mustCompile(t, clause(2000), opts), 0
	for n := range c.Root() {
		set, free, children := c.Parts(n)
		items += len(set) + len(free) + len(children)
	}
	require.Less(t, items, 20*2000)
}

func TestForACertificateEverySumIsADecision(t *testing.T) {
	sums := 0
	testkit.Seeds(t, 200, func(t *testing.T, r *rand.Rand) {
		p, _ := problem.Lower(testkit.SmallCase(r).Formula)
		c, _, _, err := CompileEquivalent(t.Context(), p, anyOptions(r))
		require.NoError(t, err)
		for n := ddnnf.None + 1; n <= c.Root(); n++ {
			if children := c.Children(n); c.IsSum(n) {
				require.Len(t, children, 2)
				first, _, _ := c.Parts(children[0])
				second, _, _ := c.Parts(children[1])
				require.True(t, slices.ContainsFunc(first, func(l int32) bool { return slices.Contains(second, -l) }))
				sums++
			}
		}
	})
	require.Positive(t, sums)
}

func TestThreadsShapeACircuitOnlyIfAsked(t *testing.T) {
	if testing.Short() {
		t.Skip("compiles a large circuit three times")
	}
	m, _ := problem.Mix(testkit.Dense(rand.New(rand.NewPCG(1, 0)), 66, 2.6))
	var circuits []*ddnnf.Circuit
	for _, try := range []struct {
		threads  int
		anyShape bool
	}{{1, false}, {4, false}, {4, true}} {
		c, stats, err := Compile(t.Context(), m, Compiling{AnyShape: try.anyShape}, schedule.Options{Threads: try.threads, Memory: 1 << 30, Off: dense.Kind.Switch})
		require.NoError(t, err)
		require.Equal(t, try.anyShape, stats.Shared > 0)
		circuits = append(circuits, c)
	}
	require.True(t, reflect.DeepEqual(circuits[0], circuits[1]))
	count := func(c *ddnnf.Circuit) problem.Count {
		values, err := c.Weigh(t.Context(), m.Rest)
		require.NoError(t, err)
		count, err := values.Count(t.Context())
		require.NoError(t, err)
		return count
	}
	require.Equal(t, count(circuits[0]), count(circuits[2]))
}

func TestCompilingKeepsToItsLimits(t *testing.T) {
	p, _ := problem.Lower(testkit.Dense(rand.New(rand.NewPCG(1, 0)), 80, 2))
	opts := schedule.Options{Memory: 1 << 16}
	_, stats, err := compile(t.Context(), p, opts)
	require.ErrorIs(t, err, schedule.ErrTooLarge)
	require.Positive(t, stats.Decisions)

	opts.Memory = 1 << 30
	for _, reports := range []int{1, 2, 3, 20} {
		ctx, cancel := context.WithCancel(t.Context())
		opts.Progress = func(string, schedule.Stats) {
			if reports--; reports == 0 {
				cancel()
			}
		}
		_, _, err = compile(ctx, p, opts)
		cancel()
		require.ErrorIs(t, err, context.Canceled)
	}
}

func TestAJoinCompilesWithoutSearch(t *testing.T) {
	const vars = 11
	testkit.Seeds(t, 20, func(t *testing.T, r *rand.Rand) {
		f := &cnf.Formula{Vars: vars + 1}
		for range 20 * vars {
			var clause []cnf.Lit
			for _, v := range r.Perm(vars)[:7+r.IntN(3)] {
				clause = append(clause, cnf.Lit((v+2)*(1-2*r.IntN(2))))
			}
			f.Add(clause...)
		}
		c, opts := testkit.BruteForce(testkit.WithTask(r, f)), anyOptions(r)
		p, _ := problem.Lower(f)
		searched := false
		opts.Progress = func(phase string, _ schedule.Stats) { searched = searched || phase == "simplifying" }
		circuit, _, err := compile(t.Context(), p, opts)
		require.NoError(t, err)
		require.Equal(t, opts.Off.Has(ordered.Kind.Switch), searched)
		requireEquivalent(t, r, c, circuit)
	})
}

// withCopies gives each variable v of f some more, v+f.Vars, v+2·f.Vars and so on, that
// are by turns its negation and its equal.
func withCopies(f *cnf.Formula, copies int) {
	vars := cnf.Lit(f.Vars)
	f.Vars *= 1 + copies
	for v := cnf.Lit(1); int(v+vars) <= f.Vars; v++ {
		f.Add(v, v+vars)
		f.Add(-v, -v-vars)
	}
}

func TestMergedVariablesComeBack(t *testing.T) {
	testkit.Seeds(t, 60, func(t *testing.T, r *rand.Rand) {
		f := testkit.Dense(r, 7, 1.5)
		vars, want := f.Vars, testkit.Models(f)
		withCopies(f, 1+r.IntN(20))
		p, _ := problem.Lower(f)
		c := mustCompile(t, f, anyOptions(r))
		requireShape(t, p, c)
		var got []uint64
		for _, model := range models(c, c.Root()) {
			require.True(t, testkit.Holds(f, func(v int) bool { return slices.Contains(model, cnf.Lit(v)) }))
			var first uint64
			for _, l := range model {
				if l > 0 && l.Var() <= vars {
					first |= 1 << l
				}
			}
			got = append(got, first)
		}
		require.ElementsMatch(t, want, got)
	})
}

func TestMergedVariablesCountTowardsTheMemory(t *testing.T) {
	f := testkit.Dense(rand.New(rand.NewPCG(1, 0)), 20, 2)
	withCopies(f, 10)
	m, _ := problem.Mix(f)
	for opts := (schedule.Options{Memory: 1 << 10}); ; opts.Memory += opts.Memory / 8 { // until the simplified problem's circuit just fits
		c := newCompiler(t.Context(), m, reduce.Circuit, opts)
		if result, err := c.Answer(t.Context(), budget.Unlimited); err == nil {
			_, err = c.lift(t.Context(), result)
			require.ErrorIs(t, err, schedule.ErrTooLarge)
			return
		}
	}
}
