package certify_test

import (
	"bytes"
	"context"
	"io"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/technique"
	"github.com/geosat-solver/geosat/internal/count/algebra"
	"github.com/geosat-solver/geosat/internal/count/certify"
	"github.com/geosat-solver/geosat/internal/count/components"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/count/method"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/question"
	"github.com/geosat-solver/geosat/internal/count/reduce"
	"github.com/geosat-solver/geosat/internal/count/schedule"
	"github.com/geosat-solver/geosat/internal/count/simplify"
	"github.com/geosat-solver/geosat/internal/proof/pogcheck"
	"github.com/geosat-solver/geosat/internal/testkit"
	"github.com/geosat-solver/geosat/internal/testkit/ddnnftest"
)

var plenty = schedule.Options{Memory: 1 << 24}

func compile(t *testing.T, f *cnf.Formula, opts schedule.Options) (*problem.Problem, *cnf.Rows, *ddnnf.Circuit) {
	t.Helper()
	p, _ := problem.Lower(f)
	c, simplified, _, err := question.CompileEquivalent(t.Context(), p, opts)
	require.NoError(t, err)
	return p, simplified, c
}

func certified(t *testing.T, r *rand.Rand, f *cnf.Formula) pogcheck.Result {
	t.Helper()
	opts := plenty
	if opts.Off = components.Shortcuts * technique.Set(r.IntN(2)); r.IntN(8) == 0 && f.Vars < 20 {
		opts.Off |= method.Caching
	}
	switch r.IntN(3) {
	case 0: // The deep techniques run.
		opts.FirstTicks = 200
	case 1:
		opts.Off |= simplify.Units*technique.Set(r.IntN(2)) | simplify.Equivalences | simplify.Subsumption | simplify.Probing | simplify.Backbone | simplify.Vivification
	}
	p, simplified, c := compile(t, f, opts)
	var text bytes.Buffer
	require.NoError(t, certify.Write(t.Context(), &text, p, simplified, c, certify.Options{Memory: int64(r.IntN(2))}), "%v", testkit.Text{Formula: f})
	proved, err := pogcheck.Check(t.Context(), f, bytes.NewReader(text.Bytes()))
	if err != nil {
		t.Fatalf("%v\n%v%.3000s", err, testkit.Text{Formula: f}, &text)
	}
	return proved
}

func TestCertificatesProveTheCount(t *testing.T) {
	testkit.Seeds(t, 1000, func(t *testing.T, r *rand.Rand) {
		c := testkit.SmallCase(r)
		if r.IntN(2) == 0 {
			c = testkit.BruteForce(testkit.Small(r))
		}
		proved := certified(t, r, c.Formula)
		c.Require(t, proved.Value, proved.Satisfiable)
	})
}

// Learned clauses here set literals, shown and hidden, that propagation does not reach.
func TestCertificatesOfFormulasThatNeedSearch(t *testing.T) {
	testkit.Seeds(t, 150, func(t *testing.T, r *rand.Rand) {
		f := testkit.Switched(r, 2+r.IntN(3), 8+r.IntN(6))
		if r.IntN(2) == 0 {
			f = testkit.Dense(r, 30+r.IntN(40), 4.1+r.Float64()/2)
		}
		p, scale := problem.Lower(testkit.WithTask(r, f))
		want, _, err := question.Count(t.Context(), reduce.Begin(t.Context(), problem.Mixed{Rest: p}, reduce.Count, algebra.Integers, 0), budget.Unlimited, plenty)
		require.NoError(t, err)
		proved := certified(t, r, f)
		require.Equal(t, scale.Apply(want.Value).String(), proved.Value.String())
		require.Equal(t, want.Satisfiable, proved.Satisfiable)
	})
}

func TestASharedNodeIsProvedOnce(t *testing.T) {
	testkit.Seeds(t, 10, func(t *testing.T, r *rand.Rand) {
		f := &cnf.Formula{}
		for v := range cnf.Lit(150) {
			f.Add(v+1, -(v + 2 + cnf.Lit(r.IntN(2))), v+4+cnf.Lit(r.IntN(3)))
			f.Add(-(v + 1), v+2+cnf.Lit(r.IntN(2)), -(v + 4 + cnf.Lit(r.IntN(3))))
		}
		p, simplified, c := compile(t, f, plenty)
		var text bytes.Buffer
		require.NoError(t, certify.Write(t.Context(), &text, p, simplified, c, certify.Options{}))
		proved, err := pogcheck.Check(t.Context(), f, &text)
		require.NoError(t, err)
		require.Greater(t, proved.Value.Num().BitLen(), 60)
		require.LessOrEqual(t, proved.Nodes, int64(c.Len()))
	})
}

// The hidden 4 is pure, and once it is set so is 3. Only then are 1 and 2 apart.
func TestASearchMaySetPureHiddenLiterals(t *testing.T) {
	f := &cnf.Formula{Task: cnf.PMC, Shown: []int{1, 2}}
	f.Add(1, 3)
	f.Add(2, 3)
	f.Add(-3, 4)
	p, _ := problem.Lower(f)
	b := ddnnf.NewBuilder()
	var text bytes.Buffer
	require.NoError(t, certify.Write(t.Context(), &text, p, &p.Clauses, b.Finish(b.Product(nil, []int32{1, 2}, nil)), certify.Options{}))
	proved, err := pogcheck.Check(t.Context(), f, &text)
	require.NoError(t, err)
	require.Equal(t, "4", proved.Value.RatString())
}

func TestACircuitThatLacksModelsIsRefused(t *testing.T) {
	given, stricter, none := &cnf.Formula{}, &cnf.Formula{}, &cnf.Formula{}
	given.Add(1, 2, 3)
	stricter.Add(1, 2, 3)
	stricter.Add(-1, -2)
	none.Add()
	p, _ := problem.Lower(given)
	for _, other := range []*cnf.Formula{stricter, none} {
		_, simplified, c := compile(t, other, plenty)
		require.ErrorIs(t, certify.Write(t.Context(), io.Discard, p, simplified, c, certify.Options{}), certify.ErrMismatch)
		require.ErrorIs(t, certify.Write(t.Context(), io.Discard, p, &p.Clauses, c, certify.Options{}), certify.ErrMismatch)
	}
}

func TestAStoppedCertificateIsAnErrorOrWhole(t *testing.T) {
	stops := 0
	testkit.Seeds(t, 60, func(t *testing.T, r *rand.Rand) {
		f := testkit.WithTask(r, testkit.Dense(r, 50, 4))
		p, simplified, c := compile(t, f, plenty)
		var text bytes.Buffer
		if err := certify.Write(testkit.Interrupted(t.Context(), r.IntN(100)), &text, p, simplified, c, certify.Options{}); err != nil {
			stops++
			require.ErrorIs(t, err, context.Canceled)
			return
		}
		_, err := pogcheck.Check(t.Context(), f, &text)
		require.NoError(t, err)
	})
	require.Positive(t, stops)
}

func TestWritingAndCheckingAreLinear(t *testing.T) {
	visits := map[string][]int64{}
	ddnnftest.RequireLinear(t, func(f ddnnftest.Family) uint64 {
		p, _ := problem.Lower(f.Formula)
		simplified, c := &p.Clauses, f.Circuit
		switch f.Name {
		case "implications", "units": // The search makes no long chain of products.
			p, simplified, c = compile(t, f.Formula, plenty)
		case "equivalences": // It ties each variable to one, however far along the chain.
			simplified = &cnf.Rows{}
			for v := cnf.Lit(f.Formula.Vars); v > 1; v-- {
				simplified.Add(-1, v)
				simplified.Add(1, -v)
			}
		}
		return ddnnftest.Allocated(func() {
			var text bytes.Buffer
			require.NoError(t, certify.Write(t.Context(), &text, p, simplified, c, certify.Options{}))
			proved, err := pogcheck.Check(t.Context(), f.Formula, &text)
			require.NoError(t, err, f.Name)
			require.Zero(t, f.Count.Cmp(proved.Value.Num()), f.Name)
			visits[f.Name] = append(visits[f.Name], proved.Visits)
		})
	})
	for name, both := range visits {
		require.LessOrEqual(t, slices.Max(both), 15*slices.Min(both), name)
	}
}

// One by one, and in this order, each pair would be derived along the whole chain.
func TestPairsWithOneLiteralAreDerivedTogether(t *testing.T) {
	const n = 300
	f := ddnnftest.Families(n)[1]
	require.Equal(t, "implications", f.Name)
	p, simplified, c := compile(t, f.Formula, plenty)
	var plain, more bytes.Buffer
	require.NoError(t, certify.Write(t.Context(), &plain, p, simplified, c, certify.Options{}))
	for v := cnf.Lit(n); v > 2; v-- {
		simplified.Add(-1, v)
	}
	require.NoError(t, certify.Write(t.Context(), &more, p, simplified, c, certify.Options{}))
	require.Less(t, more.Len(), plain.Len()+50*n)
	_, err := pogcheck.Check(t.Context(), f.Formula, &more)
	require.NoError(t, err)
}
