package varorder

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/testkit"
	"github.com/geosat-solver/geosat/internal/tetris"
)

// addGaps adds a clause for each dyadic gap between sorted points, whose bits
// are the given variables, most significant first.
func addGaps(p *problem.Problem, points, vars []int, prefix []cnf.Lit) {
	switch {
	case len(points) == 0:
		p.Clauses.Add(prefix...)
	case len(vars) > 0:
		bit := 1 << (len(vars) - 1)
		cut, _ := slices.BinarySearch(points, points[0]&^(2*bit-1)|bit)
		addGaps(p, points[:cut], vars[1:], append(prefix, cnf.Lit(vars[0])))
		addGaps(p, points[cut:], vars[1:], append(prefix, cnf.Lit(-vars[0])))
	}
}

func TestRecoversTheOrderOfARenamedTriangle(t *testing.T) {
	testkit.Seeds(t, 5, func(t *testing.T, r *rand.Rand) {
		const width = 8
		names := r.Perm(3 * width)
		for i := range names {
			names[i]++
		}
		edges := r.Perm(1 << (2 * width))[:900]
		slices.Sort(edges)
		a, b, c := names[:width], names[width:2*width], names[2*width:]
		p := &problem.Problem{Vars: len(names)}
		for _, vars := range [][]int{slices.Concat(a, b), slices.Concat(b, c), slices.Concat(a, c)} {
			addGaps(p, edges, vars, nil)
		}
		require.True(t, SuitsTetris(p))
		nodes := func(order []int) int64 {
			_, stats, err := tetris.Count(t.Context(), p, tetris.Options{Order: order})
			require.NoError(t, err)
			return stats.Nodes
		}
		require.LessOrEqual(t, nodes(Choose(t.Context(), p)), nodes(names)*3/2)
	})
}

func TestChooseListsEachVariableOnce(t *testing.T) {
	testkit.Seeds(t, 100, func(t *testing.T, r *rand.Rand) {
		p, _ := problem.Lower(testkit.Clauses(r, r.IntN(100), 10))
		require.ElementsMatch(t, constrained(p), Choose(t.Context(), p))
	})
}

func FuzzRead(f *testing.F) {
	f.Add("c note\r3, 1;2 0 # done\n")
	f.Add("1 1")
	f.Fuzz(func(t *testing.T, text string) {
		if order, err := Read(t.Context(), strings.NewReader(text), "f", 9); err == nil {
			require.Subset(t, []int{1, 2, 3, 4, 5, 6, 7, 8, 9}, order)
			require.Len(t, slices.Compact(slices.Sorted(slices.Values(order))), len(order))
		}
	})
}
