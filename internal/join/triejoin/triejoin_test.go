package triejoin

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/internal/join/hypergraph"
	"github.com/geosat-solver/geosat/internal/join/query"
	"github.com/geosat-solver/geosat/internal/join/relation"
	"github.com/geosat-solver/geosat/internal/testkit"
)

// randomJoin has few distinct codes, spread over a domain that may be too large for arrays.
func randomJoin(r *rand.Rand) (*relation.Join, []uint32) {
	j := &relation.Join{Vars: 2 + r.IntN(4), Domain: []int{40, 5000, maxDense + 1}[r.IntN(2+r.IntN(10)/9)]}
	j.Head = hypergraph.Set(r.Uint64()|r.Uint64()) & (1<<j.Vars - 1)
	codes := make([]uint32, []int{0, 0, 40, 16, 8, 5}[j.Vars])
	for i := range codes {
		codes[i] = uint32(i * (j.Domain - 1) / (len(codes) - 1))
	}
	for i := range j.Vars + r.IntN(3) {
		vars := r.Perm(j.Vars)[:1+r.IntN(min(j.Vars, 3))]
		if i < j.Vars && !slices.Contains(vars, i) {
			vars[0] = i
		}
		cells := make([]uint32, len(vars)*r.IntN(4*len(vars)*len(codes)))
		for k := range cells {
			cells[k] = codes[r.IntN(len(codes))]
		}
		j.Atoms = append(j.Atoms, relation.Atom{Vars: vars, Rows: relation.New(len(vars), cells), Negated: i >= j.Vars})
	}
	for range r.IntN(3) {
		vars := r.Perm(j.Vars)
		ops := []query.Op{query.Less, query.LessOrEqual, query.Greater, query.GreaterOrEqual, query.NotEqual}
		j.Comparisons = append(j.Comparisons, relation.Comparison{Left: vars[0], Right: vars[1], Op: ops[r.IntN(len(ops))]})
	}
	return j, codes
}

type tuple [5]uint32

func project(values []uint32, vars []int) (t tuple) {
	for i, v := range vars {
		t[i] = values[v]
	}
	return t
}

func bruteForce(j *relation.Join, codes []uint32) map[tuple]int {
	members := make([]map[tuple]bool, len(j.Atoms))
	for i, atom := range j.Atoms {
		members[i] = map[tuple]bool{}
		for k := range atom.Rows.Len() {
			members[i][project(atom.Rows.Row(k), []int{0, 1, 2}[:len(atom.Vars)])] = true
		}
	}
	answers, head := map[tuple]int{}, slices.Collect(j.Head.All())
	var try func(values []uint32)
	try = func(values []uint32) {
		if len(values) < j.Vars {
			for _, code := range codes {
				try(append(values, code))
			}
			return
		}
		for i, atom := range j.Atoms {
			if members[i][project(values, atom.Vars)] == atom.Negated {
				return
			}
		}
		for _, c := range j.Comparisons {
			if !c.Op.Holds(slices.Compare(values[c.Left:c.Left+1], values[c.Right:c.Right+1])) {
				return
			}
		}
		answers[project(values, head)] = 1
	}
	try(make([]uint32, 0, j.Vars))
	return answers
}

func TestNoOptionChangesAnAnswer(t *testing.T) {
	testkit.Seeds(t, 400, func(t *testing.T, r *rand.Rand) {
		j, codes := randomJoin(r)
		want, head := bruteForce(j, codes), slices.Collect(j.Head.All())
		for switches := range 4 {
			order, o := r.Perm(j.Vars), Options{Threads: 1 + r.IntN(4), NoCache: switches&1 != 0, NoBitmaps: switches&2 != 0}
			count, err := Count(t.Context(), j, order, o)
			require.NoError(t, err)
			require.EqualValues(t, len(want), count.Int64())
			got := map[tuple]int{}
			require.NoError(t, Rows(t.Context(), j, order, o, func(values []uint32) bool {
				got[project(values, head)]++
				return true
			}))
			require.Equal(t, want, got)
		}
	})
}
