package explain

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/productline/feature"
	"github.com/geosat-solver/geosat/internal/testkit"
)

// randomModel returns a formula with rules of one row or several, each on its own line.
// Some clauses are in no rule, as definitions are; those can all hold.
func randomModel(r *rand.Rand) (*cnf.Formula, *feature.Model) {
	f := &cnf.Formula{Vars: 3 + r.IntN(6), DNF: r.IntN(10) == 0}
	m := &feature.Model{Vars: f.Vars}
	add := func(kind feature.Kind, first, end int) {
		m.Rules = append(m.Rules, feature.Rule{Kind: kind, Place: feature.Place{Line: len(m.Rules)}, First: first, End: end})
	}
	for range r.IntN(3 * f.Vars) {
		first := f.Clauses.Len()
		for range 1 + r.IntN(4)/3 {
			f.Add(testkit.Lits(r, f.Vars, 2+r.IntN(2)-r.IntN(12)/11)...)
		}
		if !f.DNF && (r.IntN(8) > 0 || f.Clauses.Len() > first+1 || slices.Max(f.Clauses.At(first)) < 0) {
			add(feature.Written, first, f.Clauses.Len())
		}
	}
	if f.DNF {
		add(feature.Terms, 0, f.Clauses.Len())
	}
	for i := range r.IntN(4) * r.IntN(2) {
		f.XORs.Add(testkit.Lits(r, f.Vars, r.IntN(5))...)
		add(feature.XORRow, i, i+1)
	}
	return f, m
}

// possible tries every assignment on the choices and the rules of some reasons.
func possible(f *cnf.Formula, m *feature.Model, reasons []Reason, choices []cnf.Lit) bool {
	part := &cnf.Formula{Vars: f.Vars}
	dropped := map[int]bool{}
	for _, rule := range m.Rules {
		kept := slices.ContainsFunc(reasons, func(r Reason) bool { return r.Line == rule.Line })
		if rule.Kind == feature.XORRow {
			if kept {
				part.XORs.Add(f.XORs.At(rule.First)...)
			}
			continue
		}
		part.DNF = kept && f.DNF
		for row := rule.First; row < rule.End; row++ {
			dropped[row] = !kept
		}
	}
	for row := range f.Clauses.Len() {
		if !dropped[row] {
			part.Add(f.Clauses.At(row)...)
		}
	}
	return len(testkit.Models(part, choices...)) > 0
}

func without[T any](list []T, i int) []T { return slices.Concat(list[:i], list[i+1:]) }

func TestConflictsAreMinimalByBruteForce(t *testing.T) {
	voids, several := 0, 0
	testkit.Seeds(t, 1500, func(t *testing.T, r *rand.Rand) {
		f, m := randomModel(r)
		choices := testkit.Lits(r, f.Vars, r.IntN(7))
		e, err := New(f, m)
		require.NoError(t, err)
		c, err := e.Why(t.Context(), choices)
		require.NoError(t, err)
		if require.Equal(t, len(testkit.Models(f, choices...)) > 0, c == nil); c == nil {
			return
		}
		require.Subset(t, choices, c.Choices)
		// A first core is nearly minimal already, so shrinking is also tried on all the rules.
		rules, err := e.minimalAmong(t.Context(), r.Perm(len(m.Rules)), distinct(c.Choices))
		require.NoError(t, err)
		for _, reasons := range [][]Reason{c.Reasons, e.reasons(rules)} {
			require.False(t, possible(f, m, reasons, c.Choices))
			for i := range reasons {
				require.True(t, possible(f, m, without(reasons, i), c.Choices))
			}
		}
		models := testkit.Models(f)
		if len(models) == 0 {
			voids++
			require.Empty(t, append(c.Choices, c.TakeBack...))
			return
		}
		for i := range c.Choices {
			require.NotEmpty(t, testkit.Models(f, without(c.Choices, i)...))
		}
		var wanted, unwanted uint64
		for _, l := range choices {
			if l > 0 {
				wanted |= 1 << l
			} else {
				unwanted |= 1 << -l
			}
		}
		fewest := len(choices)
		for _, model := range models {
			fewest = min(fewest, bits.OnesCount64(wanted&^model)+bits.OnesCount64(unwanted&model))
		}
		require.Len(t, c.TakeBack, fewest)
		require.NotEmpty(t, testkit.Models(f, slices.DeleteFunc(choices, func(l cnf.Lit) bool { return slices.Contains(c.TakeBack, l) })...))
		several += min(fewest/2, 1)
	})
	require.Greater(t, min(voids, several), 30)
}

func TestReportsAgreeWithAllModels(t *testing.T) {
	tied := 0
	testkit.Seeds(t, 400, func(t *testing.T, r *rand.Rand) {
		f := testkit.Small(r)
		if f.Vars == 0 {
			return
		}
		choices := testkit.Lits(r, f.Vars, r.IntN(2))
		e, err := New(f, nil)
		require.NoError(t, err)
		got, err := e.Analyze(t.Context(), choices)
		require.NoError(t, err)
		models := testkit.Models(f, choices...)
		if require.Equal(t, len(models) == 0, got == nil); got == nil {
			return
		}
		var want Report
		for _, v := range testkit.Shown(f) {
			some := func(test func(model uint64) bool) bool { return slices.ContainsFunc(models, test) }
			equal := slices.IndexFunc(want.Together, func(set []int) bool { return !some(func(m uint64) bool { return m>>v&1 != m>>set[0]&1 }) })
			switch {
			case !some(func(m uint64) bool { return m>>v&1 == 0 }):
				want.Core = append(want.Core, v)
			case !some(func(m uint64) bool { return m>>v&1 == 1 }):
				want.Dead = append(want.Dead, v)
			case equal >= 0:
				want.Together[equal] = append(want.Together[equal], v)
			default:
				want.Together = append(want.Together, []int{v})
			}
		}
		want.Together = slices.DeleteFunc(want.Together, func(set []int) bool { return len(set) == 1 })
		require.Equal(t, want, *got)
		tied += len(want.Together)
	})
	require.Greater(t, tied, 20)
}

func pigeons(holes cnf.Lit) *cnf.Formula {
	var f cnf.Formula
	for pigeon := range holes + 1 {
		var somewhere []cnf.Lit
		for hole := cnf.Lit(1); hole <= holes; hole++ {
			somewhere = append(somewhere, pigeon*holes+hole)
			for other := range pigeon {
				f.Add(-(pigeon*holes + hole), -(other*holes + hole))
			}
		}
		f.Add(somewhere...)
	}
	return &f
}

// Both formulas need each of their clauses. One takes search, and the other is so long
// that a call of the kernel for each clause would take minutes.
func TestLargeConflictsKeepEveryClause(t *testing.T) {
	var chain cnf.Formula
	const length = 50_000
	chain.Add(1)
	for v := cnf.Lit(1); v < length; v++ {
		chain.Add(-v, v+1)
	}
	chain.Add(-length)
	for _, f := range []*cnf.Formula{pigeons(5), &chain} {
		needed := f.Clauses.Len()
		f.Add(1, cnf.Lit(f.Vars+1))
		e, err := New(f, nil)
		require.NoError(t, err)
		c, err := e.Why(t.Context(), nil)
		require.NoError(t, err)
		require.Len(t, c.Reasons, needed)
	}
}

func TestAnEndedContextGivesAnErrorOrTheAnswer(t *testing.T) {
	f := pigeons(3)
	var guarded cnf.Formula
	for clause := range f.Clauses.All() {
		guarded.Add(append(slices.Clone(clause), -cnf.Lit(f.Vars+1))...)
	}
	e, err := New(&guarded, nil)
	require.NoError(t, err)
	choices := []cnf.Lit{cnf.Lit(guarded.Vars)}
	conflict, err := e.Why(t.Context(), choices)
	require.NoError(t, err)
	report, err := e.Analyze(t.Context(), nil)
	require.NoError(t, err)
	stopped := 0
	for looks := range 300 {
		if c, err := e.Why(testkit.Interrupted(t.Context(), looks), choices); err == nil {
			require.Equal(t, conflict, c)
		} else {
			require.ErrorIs(t, err, context.Canceled)
			stopped++
		}
		if r, err := e.Analyze(testkit.Interrupted(t.Context(), looks), nil); err == nil {
			require.Equal(t, report, r)
		}
	}
	require.Greater(t, stopped, 10)
	_, err = e.Why(t.Context(), []cnf.Lit{99})
	require.ErrorContains(t, err, "literal 99 is outside")
}
