// Package ddnnftest makes circuits for tests, without the search.
package ddnnftest

import (
	"fmt"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/testkit"
)

// SmallFormula returns a formula of any task, often with several independent parts.
func SmallFormula(r *rand.Rand) *cnf.Formula {
	vars := r.IntN(10)
	f := &cnf.Formula{Vars: vars}
	for range r.IntN(vars + 1) {
		f.Add(testkit.Lits(r, vars, 1+r.IntN(4))...)
	}
	return testkit.WithTask(r, f)
}

// Naive compiles the list of a formula's models, and shares nothing with the search.
func Naive(f *cnf.Formula) *ddnnf.Circuit {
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

// Clause returns the circuit of the clause of all the variables: a chain of decisions,
// in which the first true variable leaves the later ones free.
func Clause(vars int32) *ddnnf.Circuit {
	b := ddnnf.NewBuilder()
	satisfied, free := b.Product([]int32{vars}, nil, nil), b.Product(nil, []int32{vars}, nil)
	for v := vars - 1; v > 0; v-- {
		satisfied = decide(b, v, free, satisfied)
		free = b.Product(nil, []int32{v}, []ddnnf.Node{free})
	}
	return b.Finish(satisfied)
}

func decide(b *ddnnf.Builder, v int32, high, low ddnnf.Node) ddnnf.Node {
	return b.Sum(b.Product([]int32{v}, nil, []ddnnf.Node{high}), b.Product([]int32{-v}, nil, []ddnnf.Node{low}))
}

// Family is a simple formula of any size, with its circuit and its count.
type Family struct {
	Name    string
	Formula *cnf.Formula
	Circuit *ddnnf.Circuit
	Count   *big.Int
}

// Families returns formulas of size n on which all work should be about linear.
func Families(n int32) []Family {
	var clause, implications, equivalences, pairs, units cnf.Formula
	var all, none []int32
	var lits []cnf.Lit
	var parts []ddnnf.Node
	b := ddnnf.NewBuilder()
	yes := b.Product(nil, nil, nil)
	nested, rising := yes, yes
	for v := n; v > 0; v-- {
		l := cnf.Lit(v)
		all, none, lits = append(all, v), append(none, -v), append(lits, l)
		units.Add(l)
		if pairs.Add(2*l-1, 2*l); v < n {
			implications.Add(-l, l+1)
			equivalences.Add(-l, l+1)
			equivalences.Add(l, -l-1)
		}
		parts = append(parts, b.Sum(b.Product([]int32{2*v - 1}, []int32{2 * v}, nil), b.Product([]int32{1 - 2*v, 2 * v}, nil, nil)))
		rising = decide(b, v, nested, rising)
		nested = b.Product([]int32{v}, nil, []ddnnf.Node{nested})
	}
	clause.Add(lits...)
	one, size := big.NewInt(1), big.NewInt(int64(n))
	return []Family{
		{"clause", &clause, Clause(n), new(big.Int).Sub(new(big.Int).Lsh(one, uint(n)), one)},
		{"implications", &implications, b.Finish(rising), new(big.Int).Add(size, one)},
		{"equivalences", &equivalences, b.Finish(b.Sum(b.Product(all, nil, nil), b.Product(none, nil, nil))), big.NewInt(2)},
		{"pairs", &pairs, b.Finish(b.Product(nil, nil, parts)), new(big.Int).Exp(big.NewInt(3), size, nil)},
		{"units", &units, b.Finish(nested), one},
	}
}

// RequireLinear fails unless ten times the size costs at most fifteen times as much.
func RequireLinear(t *testing.T, cost func(Family) uint64) {
	t.Helper()
	const n = 2000
	large := Families(10 * n)
	for i, small := range Families(n) {
		require.LessOrEqual(t, cost(large[i]), 15*cost(small), small.Name)
	}
}

// Allocated returns the bytes that work allocates. No other test may be running.
func Allocated(work func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}
