package ddnnf_test

import (
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/testkit"
)

// smallFormula returns a formula of any task, often with several independent parts.
func smallFormula(r *rand.Rand) *cnf.Formula {
	vars := r.IntN(10)
	f := &cnf.Formula{Vars: vars}
	for range r.IntN(vars + 1) {
		f.Add(testkit.Lits(r, vars, 1+r.IntN(4))...)
	}
	return testkit.WithTask(r, f)
}

// naive compiles the list of a formula's models, and shares nothing with the search.
func naive(f *cnf.Formula) *ddnnf.Circuit {
	var scope uint64
	for _, v := range testkit.Shown(f) {
		scope |= 1 << v
	}
	b, known := ddnnf.NewBuilder(), map[string]ddnnf.Node{}
	var build func(models []uint64, scope uint64, set ...int32) ddnnf.Node
	build = func(models []uint64, scope uint64, set ...int32) ddnnf.Node {
		if len(models) == 0 {
			return ddnnf.None
		}
		var free []int32
		var children []ddnnf.Node
		// The smallest set of variables that is independent of the others is a part.
		for part := scope & -scope; scope != 0; part = (part - scope) & scope {
			own := project(models, part)
			if len(own)*len(project(models, scope&^part)) != len(project(models, scope)) {
				continue
			}
			v := int32(bits.TrailingZeros64(part))
			switch key := fmt.Sprint(part, own); {
			case part == 1<<v && len(own) == 2:
				free = append(free, v)
			case part == 1<<v:
				set = append(set, v*(2*int32(own[0]>>v)-1))
			default:
				if known[key] == ddnnf.None {
					low := slices.DeleteFunc(slices.Clone(own), func(m uint64) bool { return m>>v&1 == 1 })
					high := slices.DeleteFunc(slices.Clone(own), func(m uint64) bool { return m>>v&1 == 0 })
					known[key] = b.Sum(build(high, part&^(1<<v), v), build(low, part&^(1<<v), -v))
				}
				children = append(children, known[key])
			}
			scope, part = scope&^part, 0
		}
		slices.Reverse(set) // The decision need not come first.
		return b.Product(set, free, children)
	}
	return b.Finish(build(testkit.Models(f), scope))
}

func project(models []uint64, scope uint64) []uint64 {
	out := make([]uint64, len(models))
	for i, m := range models {
		out[i] = m & scope
	}
	slices.Sort(out)
	return slices.Compact(out)
}
