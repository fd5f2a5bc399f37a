package hypergraph

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/internal/testkit"
)

func graph(edges ...[]int) Graph {
	var g Graph
	for _, e := range edges {
		g.N, g.Edges = max(g.N, slices.Max(e)+1), append(g.Edges, SetOf(e...))
	}
	return g
}

func cycle(n int) Graph {
	g := Graph{N: n}
	for v := range n {
		g.Edges = append(g.Edges, SetOf(v, (v+1)%n))
	}
	return g
}

func clique(n int) Graph {
	g := Graph{N: n}
	for v := range n {
		for u := range v {
			g.Edges = append(g.Edges, SetOf(u, v))
		}
	}
	return g
}

func TestKnownWidths(t *testing.T) {
	for name, c := range map[string]struct {
		Graph
		acyclic                 bool
		tree, fractional, cover float64
	}{
		"path":                {graph([]int{0, 2}, []int{2, 1}, []int{1, 3}), true, 1, 1, 1},
		"long path":           {Graph{N: 64, Edges: cycle(64).Edges[1:]}, true, 1, 1, 1},
		"triangle":            {cycle(3), false, 2, 1.5, 2},
		"6-cycle":             {cycle(6), false, 2, 2, 2},
		"4-clique":            {clique(4), false, 3, 2, 3},
		"7-clique":            {clique(7), false, 6, 3.5, 6},
		"covered triangle":    {graph([]int{0, 1}, []int{1, 2}, []int{0, 2}, []int{0, 1, 2}), true, 2, 1, 2},
		"Loomis-Whitney of 4": {graph([]int{0, 1, 2}, []int{0, 1, 3}, []int{0, 2, 3}, []int{1, 2, 3}), false, 3, 4.0 / 3, 2},
	} {
		require.Equal(t, c.acyclic, c.Acyclic(), name)
		for i, got := range []Width{c.Treewidth(), c.FractionalHypertreeWidth(), c.CoverWidth()} {
			require.True(t, got.Exact, "%s %d", name, i)
			require.InDelta(t, []float64{c.tree, c.fractional, c.cover}[i], got.Value, 1e-9, "%s %d", name, i)
		}
		require.InDelta(t, c.fractional, c.OrderWidth(c.Order(c.all())), 1e-9, name)
	}
	require.Equal(t, Width{2, false}, cycle(30).FractionalHypertreeWidth())
}

func TestAGM(t *testing.T) {
	require.InDelta(t, 15, cycle(3).AGM([]int{1024, 1024, 1024}), 1e-9)
	require.InDelta(t, 4, cycle(3).AGM([]int{4, 4, 1024}), 1e-9)
	require.InDelta(t, 0, cycle(3).AGM([]int{1, 1, 1}), 1e-9)
	require.True(t, math.IsInf(cycle(3).AGM([]int{4, 0, 4}), -1))
}

func TestOrderPrefersTheHeadButNoProduct(t *testing.T) {
	path := graph([]int{0, 1}, []int{1, 2})
	require.Equal(t, []int{2, 1, 0}, path.Order(SetOf(2)))
	require.Equal(t, []int{0, 1, 2}, path.Order(SetOf(0, 2)))
	require.Equal(t, []int{0, 1, 2, 3}, cycle(4).Order(cycle(4).all()))
}

// inducedCoverWidth follows the paper's definition step by step. A hypergraph is
// a set of the original edges, of which the vertices left count.
func inducedCoverWidth(g Graph, order []int) int {
	span := func(edges Set) (vertices Set) {
		for i := range edges.All() {
			vertices |= g.Edges[i]
		}
		return vertices
	}
	var all []Set
	for i := range g.Edges {
		all = append(all, SetOf(i))
	}
	width, left := 0, g.all()
	for _, v := range slices.Backward(order) {
		closed := slices.DeleteFunc(slices.Clone(all), func(h Set) bool { return !span(h).Has(v) })
		for i := 0; i < len(closed); i++ {
			for _, other := range closed[:i] {
				if !slices.Contains(closed, closed[i]|other) {
					closed, all = append(closed, closed[i]|other), append(all, closed[i]|other)
				}
			}
		}
		for _, h := range closed {
			least := h.Len()
			for part := h; part != 0; part = (part - 1) & h {
				if span(part)&left == span(h)&left {
					least = min(least, part.Len())
				}
			}
			width = max(width, least)
		}
		left &^= 1 << v
	}
	return width
}

func permutations(prefix []int, n int, visit func([]int)) {
	if len(prefix) == n {
		visit(prefix)
	}
	for v := range n {
		if !slices.Contains(prefix, v) {
			permutations(append(prefix, v), n, visit)
		}
	}
}

func TestWidthsAreTheLeastOverAllOrders(t *testing.T) {
	testkit.Seeds(t, 60, func(t *testing.T, r *rand.Rand) {
		g := Graph{N: 3 + r.IntN(3)}
		for v := range g.N + r.IntN(3) {
			g.Edges = append(g.Edges, SetOf(v%g.N)|SetOf(r.Perm(g.N)[:1+r.IntN(2)]...))
		}
		tree, fractional, cover := math.MaxInt, math.Inf(1), math.MaxInt
		permutations(nil, g.N, func(order []int) {
			tree = min(tree, slices.MaxFunc(g.Bags(order), func(a, b Set) int { return a.Len() - b.Len() }).Len()-1)
			fractional, cover = min(fractional, g.OrderWidth(order)), min(cover, inducedCoverWidth(g, order))
		})
		require.Equal(t, Width{float64(tree), true}, g.Treewidth())
		require.Equal(t, Width{float64(cover), true}, g.CoverWidth())
		require.True(t, g.FractionalHypertreeWidth().Exact)
		require.InDelta(t, fractional, g.FractionalHypertreeWidth().Value, 1e-6)
		require.InDelta(t, fractional, g.OrderWidth(g.Order(Set(r.Uint64()))), 1e-6)
		require.Equal(t, fractional < 1+1e-6, g.Acyclic())
	})
}
