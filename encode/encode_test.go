package encode

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/geores"
	"github.com/geosat-solver/geosat/internal/testkit"
)

// The paper's ex:geo-to-logic.
func TestGeometricResolutionIsLogicalResolution(t *testing.T) {
	w1, _ := geores.ParseBox("* 00")
	w2, _ := geores.ParseBox("10 01")
	w, ok := geores.Resolve(w1, w2)
	require.True(t, ok)
	f, err := CNF(geores.Space{2, 2}, []geores.Box{w1, w2, w})
	require.NoError(t, err)
	require.Equal(t, [][]cnf.Lit{{3, 4}, {-1, 2, 3, -4}, {-1, 2, 3}}, slices.Collect(f.Clauses.All()))
}

func TestGapsOf1And5And11(t *testing.T) {
	space, tuples := geores.Space{4}, [][]uint64{{1}, {5}, {11}}
	f, err := TupleDNF(space, tuples)
	require.NoError(t, err)
	require.Equal(t, [][]cnf.Lit{{-1, -2, -3, 4}, {-1, 2, -3, 4}, {1, -2, 3, 4}}, slices.Collect(f.Clauses.All()))

	f, err = GapDNF(space, tuples)
	require.NoError(t, err)
	require.Equal(t, [][]cnf.Lit{
		{-1, -2, -3, -4},
		{-1, -2, 3}, {-1, 2, -3, -4},
		{-1, 2, 3}, {1, -2, -3}, {1, -2, 3, -4},
		{1, 2},
	}, slices.Collect(f.Clauses.All()))

	merged, err := Merge(t.Context(), &f.Clauses)
	require.NoError(t, err)
	require.Contains(t, slices.Collect(merged.All()), []cnf.Lit{-1, -3, -4})
}

func TestInterleavingMergesToOneLiteral(t *testing.T) {
	const width = 10
	for parity, want := range []cnf.Lit{width, -width} {
		var tuples [][]uint64
		for x := uint64(parity); x < 1<<width; x += 2 {
			tuples = append(tuples, []uint64{x})
		}
		f, err := GapDNF(geores.Space{width}, tuples)
		require.NoError(t, err)
		require.Equal(t, len(tuples), f.Clauses.Len())
		merged, err := Merge(t.Context(), &f.Clauses)
		require.NoError(t, err)
		require.Equal(t, [][]cnf.Lit{{want}}, slices.Collect(merged.All()))
	}
}

// modelPoints finds a formula's models by brute force, and decodes them.
func modelPoints(t require.TestingT, space geores.Space, f *cnf.Formula) [][]uint64 {
	var points [][]uint64
	for _, model := range testkit.Models(f) {
		var lits []cnf.Lit
		for v := range cnf.Lit(f.Vars) {
			lits = append(lits, (v+1)*cnf.Lit(2*int(model>>(v+1)&1)-1))
		}
		point, err := Point(space, lits)
		require.NoError(t, err)
		points = append(points, point)
	}
	return points
}

func TestFormulasOfARelation(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		space := geores.Space{rapid.IntRange(0, 3).Draw(t, "width"), 2}
		var tuples, others [][]uint64
		for code := range uint64(1) << space.Bits() {
			if tuple := []uint64{code >> 2, code & 3}; len(tuples) < 7 && rapid.Bool().Draw(t, "member") {
				tuples = append(tuples, tuple)
			} else {
				others = append(others, tuple)
			}
		}
		terms, err := TupleDNF(space, tuples)
		require.NoError(t, err)
		require.ElementsMatch(t, tuples, modelPoints(t, space, terms))

		gated := &cnf.Formula{Vars: space.Bits()}
		require.NoError(t, Require(gated, &terms.Clauses))
		require.ElementsMatch(t, tuples, modelPoints(t, space, gated))

		gaps, err := GapDNF(space, tuples)
		require.NoError(t, err)
		require.ElementsMatch(t, others, modelPoints(t, space, gaps))
		merged, err := Merge(t.Context(), &gaps.Clauses)
		require.NoError(t, err)
		gaps.Clauses = *merged
		require.ElementsMatch(t, others, modelPoints(t, space, gaps))
	})
}

func TestMergeKeepsAnyFormulasModels(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f := &cnf.Formula{Vars: 3, DNF: rapid.Bool().Draw(t, "dnf")}
		for _, row := range rapid.SliceOf(rapid.SliceOfN(rapid.SampledFrom([]cnf.Lit{1, -1, 2, -2, 3, -3}), 1, 4)).Draw(t, "rows") {
			f.Add(row...)
		}
		want := testkit.Models(f)
		merged, err := Merge(t.Context(), &f.Clauses)
		require.NoError(t, err)
		f.Clauses = *merged
		require.Equal(t, want, testkit.Models(f))
		for a := range merged.All() {
			for b := range merged.All() {
				for at := range a {
					require.False(t, opposed(a, b, at), "%v and %v are left", a, b)
				}
			}
		}
	})
}

func TestBadArguments(t *testing.T) {
	_, err := TupleDNF(geores.Space{2}, [][]uint64{{4}})
	require.ErrorContains(t, err, "4 does not fit in 2 bits")
	_, err = GapDNF(geores.Space{2}, [][]uint64{{1, 1}})
	require.ErrorContains(t, err, "2 values for 1 attributes")
	_, err = Point(geores.Space{2}, []cnf.Lit{1})
	require.ErrorContains(t, err, "variable 2 no value")
	_, err = Point(geores.Space{1}, []cnf.Lit{1, -1})
	require.ErrorContains(t, err, "both true and false")
	require.Error(t, Require(&cnf.Formula{DNF: true}, new(cnf.Rows)))
}
