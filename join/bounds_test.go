package join

import (
	"math"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/geores"
)

func pair(a, b int) []string { return []string{strconv.Itoa(a), strconv.Itoa(b)} }

func searchStats(t *testing.T, plan *Plan, load geores.Load, answers int) geores.Stats {
	search, err := plan.NewSearch(t.Context(), Variant{Load: load})
	require.NoError(t, err)
	count, err := search.Count(t.Context())
	require.NoError(t, err)
	require.EqualValues(t, answers, count.Int64())
	return search.Stats()
}

// growth returns the exponent with which resolutions grow from size n to 8n.
func growth(t *testing.T, n int, resolutions func(n int) int64) float64 {
	small, large := resolutions(n), resolutions(8*n)
	exponent := math.Log2(float64(large)/float64(small)) / 3
	t.Logf("%d resolutions at n = %d and %d at %d: exponent %.2f", small, n, large, 8*n, exponent)
	return exponent
}

// Every row of R meets half the rows of S, and each of those fails only in U.
func TestAcyclicQueryIsLinear(t *testing.T) {
	resolutions := func(o Options) func(int) int64 {
		return func(n int) int64 {
			tables := map[string][][]string{}
			for i := range n {
				tables["R"] = append(tables["R"], pair(i, 0))
				tables["S"] = append(tables["S"], pair(i%2, i))
				tables["T"] = append(tables["T"], pair(i, i))
				tables["U"] = append(tables["U"], pair(i|1, i))
			}
			o.Order = []string{"a", "b", "c", "d", "e"}
			plan := prepare(t, "R(a,b), S(b,c), T(c,d), U(d,e)", tables, o)
			require.True(t, plan.Explain().Acyclic)
			return searchStats(t, plan, geores.Preloaded, 0).Resolutions
		}
	}
	require.Less(t, growth(t, 256, resolutions(Options{})), 1.15)
	require.Greater(t, growth(t, 32, resolutions(Options{NoCache: true})), 1.9, "without caching, the instance must be hard")
}

// A star with edges both ways: any two of the three atoms join in n² rows or more.
func TestSkewedTriangleIsWithinTheAGMBound(t *testing.T) {
	exponent := growth(t, 512, func(n int) int64 {
		var edges [][]string
		for i := 1; i <= n; i++ {
			edges = append(edges, pair(0, i), pair(i, 0))
		}
		tables := map[string][][]string{"E": edges}
		for _, two := range []string{"E(a,b), E(b,c)", "E(b,c), E(a,c)", "E(a,b), E(a,c)"} {
			size, err := prepare(t, two, tables, Options{}).Count(t.Context())
			require.NoError(t, err)
			require.GreaterOrEqual(t, size.Int64(), int64(n*n))
		}
		plan := prepare(t, "E(a,b), E(b,c), E(a,c)", tables, Options{})
		bound := math.Exp2(plan.Explain().Log2AGM)
		require.InEpsilon(t, math.Pow(float64(len(edges)), 1.5), bound, 1e-9)
		resolutions := searchStats(t, plan, geores.Preloaded, 0).Resolutions
		require.Less(t, float64(resolutions), bound)
		return resolutions
	})
	require.Less(t, exponent, 1.5)
}

// Every pair of n values, loops included, makes N = n² edges and N^1.5 triangles.
// That leaves no gaps to resolve, so the work is measured with a star of about as
// many edges beside it, which adds no triangle.
func TestFullTriangleMeetsTheAGMBound(t *testing.T) {
	triangles := func(n, leaves int) (plan *Plan, bound float64) {
		var edges [][]string
		for i := range n * n {
			edges = append(edges, pair(i/n, i%n))
		}
		for i := range leaves {
			edges = append(edges, pair(n, n+1+i), pair(n+1+i, n))
		}
		plan = prepare(t, "E(a,b), E(b,c), E(a,c)", map[string][][]string{"E": edges}, Options{})
		count, err := plan.Count(t.Context())
		require.NoError(t, err)
		require.EqualValues(t, n*n*n, count.Int64())
		return plan, math.Exp2(plan.Explain().Log2AGM)
	}
	exponent := growth(t, 8, func(n int) int64 {
		_, bound := triangles(n, 0)
		require.InEpsilon(t, float64(n*n*n), bound, 1e-9)
		plan, bound := triangles(n, n*n/2)
		resolutions := searchStats(t, plan, geores.Preloaded, n*n*n).Resolutions
		require.Positive(t, resolutions)
		require.Less(t, float64(resolutions), bound)
		return resolutions
	})
	require.Less(t, exponent, 3.0, "N^1.5 is n³")
}

// R's values of b are all below S's, which a few gaps prove however many rows there are.
func TestReloadedFollowsTheCertificate(t *testing.T) {
	stats := func(rows int, load geores.Load) geores.Stats {
		const side = 256
		tables := map[string][][]string{}
		for i := range rows {
			a, b := i%side, (i/side*37+i)%side
			tables["R"] = append(tables["R"], pair(a, b))
			tables["S"] = append(tables["S"], pair(side+b, a))
		}
		return searchStats(t, prepare(t, "R(a,b), S(b,c)", tables, Options{Order: []string{"b", "a", "c"}}), load, 0)
	}
	small, large := stats(2000, geores.Reloaded), stats(20000, geores.Reloaded)
	t.Logf("%+v, then %+v", small, large)
	require.Equal(t, small.Certificate, large.Certificate)
	require.Equal(t, small.Resolutions, large.Resolutions)
	require.Equal(t, small.Loaded, large.Loaded)
	require.Greater(t, stats(20000, geores.Preloaded).Loaded, 1000*large.Loaded)
}

// The relations of the paper's triangle figures: a quadtree has their two large
// gaps, where a sorted index has one for each first value.
func TestQuadtreeGivesTheSmallCertificate(t *testing.T) {
	var opposite, alike [][]string
	for i := range 256 {
		if a, b := i/16, i%16; a/8 != b/8 {
			opposite = append(opposite, pair(a, b))
		} else {
			alike = append(alike, pair(a, b))
		}
	}
	tables := map[string][][]string{"R": opposite, "T": alike}
	quadtree := map[string][]Index{"R": {{Quadtree: true}}}
	const triangle = "R(a,b), R(b,c), R(a,c)"
	require.EqualValues(t, 6, searchStats(t, prepare(t, triangle, tables, Options{Indexes: quadtree}), geores.Reloaded, 0).Certificate)
	require.GreaterOrEqual(t, searchStats(t, prepare(t, triangle, tables, Options{}), geores.Reloaded, 0).Certificate, int64(48))
	searchStats(t, prepare(t, "R(a,b), R(b,c), T(a,c)", tables, Options{Indexes: quadtree}), geores.Reloaded, 2*8*8*8)
}
