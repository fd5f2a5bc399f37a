package simplify

import (
	"math/big"
	"slices"

	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/sat"
)

// mergeEquivalences replaces the literals on a cycle of binary clauses by one.
func (f *formula) mergeEquivalences() {
	merged := false
	f.cycles(func(cycle []sat.Lit) {
		// A shown variable must survive, to be counted.
		keeper := slices.MinFunc(cycle, func(a, b sat.Lit) int { return f.rank(a) - f.rank(b) })
		f.unsat = f.unsat || slices.Contains(cycle, keeper.Not())
		for _, l := range cycle {
			if l != keeper && !f.unsat && !f.vars[l.Var()].gone {
				f.merge(l, keeper)
				merged = true
			}
		}
	})
	if !merged {
		return
	}
	for c, clause := range f.all {
		if slices.ContainsFunc(clause, func(l sat.Lit) bool { return f.vars[l.Var()].gone }) {
			if clause, ok := f.rewrite(f.remove(c)); ok {
				f.add(clause)
			}
		}
	}
}

func (f *formula) rank(l sat.Lit) int {
	if f.vars[l.Var()].hidden {
		return len(f.vars) + int(l.Var())
	}
	return int(l.Var())
}

// merge replaces l by keeper, which takes over its weights.
func (f *formula) merge(l, keeper sat.Lit) {
	lost, kept := &f.vars[l.Var()], &f.vars[keeper.Var()]
	f.record(l.Var(), l, keeper.Not())
	f.record(l.Var(), l.Not(), keeper)
	lost.gone, lost.equals = true, keeper^l&1
	kept.kept, kept.loosened = kept.kept || lost.kept, kept.loosened || lost.loosened
	if !lost.weighted() {
		return
	}
	w := lost.weight
	if (l^keeper)&1 == 1 {
		w[0], w[1] = w[1], w[0]
	}
	if kept.weighted() {
		w = problem.Weight{new(big.Int).Mul(w[0], kept.weight[0]), new(big.Int).Mul(w[1], kept.weight[1])}
	}
	if kept.weight = w; w[0].Cmp(w[1]) == 0 {
		f.factors, kept.weight = append(f.factors, w[0]), problem.Weight{}
	}
}

func (f *formula) representative(l sat.Lit) sat.Lit {
	for f.vars[l.Var()].equals != 0 {
		l = f.vars[l.Var()].equals ^ l&1
	}
	return l
}

// rewrite applies the merges and fixed values to a clause, in place. It reports
// false if that satisfies it.
func (f *formula) rewrite(clause []sat.Lit) ([]sat.Lit, bool) {
	for i, l := range clause {
		if clause[i] = f.representative(l); f.value[clause[i]] == sat.True {
			return nil, false
		}
	}
	return sat.Normalize(f.withoutFalse(clause))
}

// cycles visits the strongly connected components, of two literals or more, of
// the binary clauses' implications (Tarjan, without recursion).
func (f *formula) cycles(visit func([]sat.Lit)) {
	const done = 1<<31 - 1
	type call struct {
		lit   sat.Lit
		next  int // into the occurrences of its negation
		index int32
	}
	low := make([]int32, len(f.value))
	var calls []call
	var stack []sat.Lit
	visited := int32(0)
	enter := func(l sat.Lit) {
		visited++
		low[l], calls, stack = visited, append(calls, call{l, 0, visited}), append(stack, l)
		f.with(l.Not())
	}
	for start := range sat.Lit(len(low)) {
		if low[start] == 0 {
			enter(start)
		}
		for len(calls) > 0 {
			top := &calls[len(calls)-1]
			l := top.lit
			if occurs := f.occurs[l.Not()]; top.next < len(occurs) {
				if clause := f.clauses[occurs[top.next]]; len(clause) == 2 {
					implied := clause[0] ^ clause[1] ^ l.Not()
					if low[implied] == 0 {
						enter(implied)
						continue
					}
					low[l] = min(low[l], low[implied])
				}
				top.next++
				continue
			}
			if calls = calls[:len(calls)-1]; low[l] < top.index {
				continue
			}
			from := len(stack) - 1
			for stack[from] != l {
				from--
			}
			if len(stack)-from > 1 {
				visit(stack[from:])
			}
			for _, member := range stack[from:] {
				low[member] = done
			}
			stack = stack[:from]
		}
	}
}
