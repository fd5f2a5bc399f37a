package treedecomp

import (
	"maps"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/technique"
	"github.com/geosat-solver/geosat/internal/testkit"
)

// Whatever the rule and however short the budget, each vertex's later
// neighbours must hold its edges and lie within its parent's bag.
func TestEliminationsAreDecompositions(t *testing.T) {
	testkit.Seeds(t, 300, func(t *testing.T, r *rand.Rand) {
		f := testkit.Clauses(r, 1+r.IntN(80), 3+r.IntN(30))
		work := budget.New(t.Context(), 1<<(8+r.IntN(16)))
		g := Primal(f.Vars, &f.Clauses, work)
		var stage []int32
		if r.IntN(2) == 0 {
			for range g.adj {
				stage = append(stage, r.Int32N(4))
			}
		}
		e := g.eliminate(rule(r.IntN(3)), stage, r, math.Inf(1), work)
		require.Len(t, e.order, f.Vars+1)
		parents, gains := e.parents(), make([]float64, len(e.order))
		for i, v := range e.order {
			later := e.order[i+1:]
			for _, u := range append(slices.Clone(e.above[v]), v) {
				gains[u] += math.Exp2(float64(len(e.above[v])) - e.cost)
			}
			for _, u := range g.adj[v] {
				require.Equal(t, slices.Contains(later, u), slices.Contains(e.above[v], u))
			}
			if parent := slices.IndexFunc(later, func(u int32) bool { return slices.Contains(e.above[v], u) }); parent >= 0 {
				require.Equal(t, later[parent], parents[v])
				require.Subset(t, append(slices.Clone(e.above[later[parent]]), later[parent]), e.above[v])
			}
		}
		require.InDeltaSlice(t, gains, e.gains(), 1e-9)
		require.Positive(t, slices.Min(e.tree(parents).depths()))
	})
}

func grid(width, height cnf.Lit) *cnf.Formula {
	f := &cnf.Formula{}
	for v := cnf.Lit(1); v <= width*height; v++ {
		if v%width != 0 {
			f.Add(v, v+1)
		}
		if v > width {
			f.Add(v, v-width)
		}
	}
	return f
}

func TestALongChainIsShallow(t *testing.T) {
	f, work := grid(1, 10_000), budget.New(t.Context(), 1<<24)
	search := NewSearch(Primal(f.Vars, &f.Clauses, work), 0)
	search.Improve(work, 1)
	require.Equal(t, 1, search.Best().Width)
	require.Less(t, slices.Max(search.Best().Depth), int32(60))
}

func TestAHugeBagIsNotCopiedForEachVariable(t *testing.T) {
	const vars = 5000
	f, work := testkit.Dense(rand.New(rand.NewPCG(1, 1)), vars, 4), budget.New(t.Context(), 1<<20)
	search := NewSearch(Primal(f.Vars, &f.Clauses, work), 0)
	search.Improve(work, 1)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	best := search.Best()
	runtime.ReadMemStats(&after)
	require.Greater(t, best.Width, vars/3)
	require.Len(t, best.Order, vars)
	require.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(1000*vars))
}

// After any turns, a node has open just the vertices that occur both under it and elsewhere.
func TestTurnsKeepWhatIsOpen(t *testing.T) {
	testkit.Seeds(t, 40, func(t *testing.T, r *rand.Rand) {
		f, work := testkit.Clauses(r, 1+r.IntN(40), 3+r.IntN(20)), budget.New(t.Context(), budget.Unlimited)
		g := Primal(f.Vars, &f.Clauses, work)
		p := g.pair(g.eliminate(minDegree, nil, r, math.Inf(1), work))
		p.cool(r, budget.New(t.Context(), 1<<15))
		cliques := g.cliques()
		var under func(node int32) []int32
		under = func(node int32) []int32 {
			if int(node) < len(cliques) {
				return cliques[node]
			}
			halves := p.halves[int(node)-len(cliques)]
			return slices.Concat(under(halves[0]), under(halves[1]))
		}
		everywhere := map[int32]int{}
		for _, v := range slices.Concat(cliques...) {
			everywhere[v]++
		}
		for node, got := range p.open {
			inside := map[int32]int{}
			for _, v := range under(int32(node)) {
				inside[v]++
			}
			maps.DeleteFunc(inside, func(v int32, n int) bool { return n == everywhere[v] })
			require.ElementsMatch(t, slices.Collect(maps.Keys(inside)), got)
		}
	})
}

func TestAnnealingBeatsGreedOnAGrid(t *testing.T) {
	f, costs := grid(14, 14), map[technique.Set]float64{}
	for _, off := range []technique.Set{0, Annealing} {
		l := NewLayout(t.Context(), f.Vars, &f.Clauses, 0, off)
		l.Improve(t.Context(), 32<<20, 0, func(step func(int)) { step(1) })
		costs[off] = l.Best.Cost
	}
	require.Less(t, costs[0], costs[Annealing]-0.5)
}

func TestAChainIsEnteredFromEitherEnd(t *testing.T) {
	const n = 50
	f, work := grid(1, n), budget.New(t.Context(), 1<<20)
	search := NewSearch(Primal(f.Vars, &f.Clauses, work), 0)
	search.Improve(work, 1)
	uses := make([]int, n+1)
	uses[20] = 1
	var firsts []int32
	for root := range Roots {
		order := search.Best().Rooted(root, uses, work)
		firsts = append(firsts, order[0])
		for i := range order { // What has been taken is all of one piece.
			require.EqualValues(t, i, slices.Max(order[:i+1])-slices.Min(order[:i+1]))
		}
		require.Len(t, order, n)
	}
	require.ElementsMatch(t, []int32{20, 1, n}, firsts)
}
