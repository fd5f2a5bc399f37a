// Package jointest makes seeded joins over codes and answers them by brute force,
// for the tests of the join engines.
package jointest

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/geosat-solver/geosat/internal/join/hypergraph"
	"github.com/geosat-solver/geosat/internal/join/query"
	"github.com/geosat-solver/geosat/internal/join/relation"
)

// Random returns a join and the few codes that it holds, which are spread over a
// domain that may be too large for arrays.
func Random(r *rand.Rand) (*relation.Join, []uint32) {
	j := &relation.Join{Vars: 2 + r.IntN(4), Domain: []int{40, 64, 300, 5000, 1<<20 + 1}[r.IntN(4+r.IntN(10)/9)]}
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
	for r.IntN(4) == 0 {
		j.Filters = append(j.Filters, relation.Filter{Var: r.IntN(j.Vars), Op: query.Op(1 + r.IntN(6)), Code: codes[r.IntN(len(codes))] &^ uint32(r.IntN(2))})
	}
	return j, codes
}

// Tuple is some variables' values, and then zeros.
type Tuple [5]uint32

// Project returns the values of some variables.
func Project(values []uint32, vars []int) (t Tuple) {
	for i, v := range vars {
		t[i] = values[v]
	}
	return t
}

// Answers tries every assignment of the codes, and maps each value of the head to 1.
func Answers(j *relation.Join, codes []uint32) map[Tuple]int {
	members := make([]map[Tuple]bool, len(j.Atoms))
	for i, atom := range j.Atoms {
		members[i] = map[Tuple]bool{}
		for k := range atom.Rows.Len() {
			members[i][Project(atom.Rows.InMemory().Row(k), []int{0, 1, 2}[:len(atom.Vars)])] = true
		}
	}
	answers, head := map[Tuple]int{}, slices.Collect(j.Head.All())
	var try func(values []uint32)
	try = func(values []uint32) {
		if len(values) < j.Vars {
			for _, code := range codes {
				try(append(values, code))
			}
			return
		}
		for i, atom := range j.Atoms {
			if members[i][Project(values, atom.Vars)] == atom.Negated {
				return
			}
		}
		for _, c := range j.Comparisons {
			if !c.Op.Holds(cmp.Compare(values[c.Left], values[c.Right])) {
				return
			}
		}
		for _, f := range j.Filters {
			if !f.Op.Holds(cmp.Compare(values[f.Var], f.Code)) {
				return
			}
		}
		answers[Project(values, head)] = 1
	}
	try(make([]uint32, 0, j.Vars))
	return answers
}
