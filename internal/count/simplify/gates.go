package simplify

import (
	"slices"

	"github.com/geosat-solver/geosat/internal/base/truthtable"
	"github.com/geosat-solver/geosat/internal/sat"
)

// findGate returns clauses of v that fix its value given their other variables,
// or nil. With shownOnly set, those variables are all shown.
func (f *formula) findGate(v sat.Var, shownOnly bool) []int32 {
	usable := func(l sat.Lit) []int32 {
		return slices.DeleteFunc(slices.Clone(f.with(l)), func(c int32) bool {
			return shownOnly && slices.ContainsFunc(f.clauses[c], func(k sat.Lit) bool { return k.Var() != v && f.vars[k.Var()].hidden })
		})
	}
	l := sat.Pos(v)
	pos, neg := usable(l), usable(l.Not())
	if len(pos) == 0 || len(neg) == 0 {
		return nil
	}
	if gate := f.findAnd(l, pos, neg); gate != nil {
		return gate
	}
	if gate := f.findAnd(l.Not(), neg, pos); gate != nil {
		return gate
	}
	return f.findSmallGate(v, append(pos, neg...))
}

// findAnd looks for out = a ∧ b ∧ …: binary clauses by which out implies each
// input, and one clause by which the inputs imply out.
func (f *formula) findAnd(out sat.Lit, with, against []int32) []int32 {
	input := func(c int32) sat.Lit { return f.clauses[c][0] ^ f.clauses[c][1] ^ out.Not() }
	binaries := slices.DeleteFunc(slices.Clone(against), func(c int32) bool { return len(f.clauses[c]) != 2 })
	f.mark(nil)
	for _, c := range binaries {
		f.marks[input(c).Not()] = f.stamp
	}
	for _, c := range with {
		if !slices.ContainsFunc(f.clauses[c], func(l sat.Lit) bool { return l != out && !f.marked(l) }) {
			f.mark(f.clauses[c])
			return append(slices.DeleteFunc(binaries, func(d int32) bool { return !f.marked(input(d).Not()) }), c)
		}
	}
	return nil
}

// findSmallGate looks for any function of a few inputs, such as XOR or
// if-then-else: clauses of which each assignment to the inputs falsifies one,
// leaving v aside.
func (f *formula) findSmallGate(v sat.Var, clauses []int32) []int32 {
	const maxSeeds = 8
	clauses = slices.DeleteFunc(clauses, func(c int32) bool { return len(f.clauses[c]) > truthtable.Vars+1 })
	slices.SortStableFunc(clauses, func(a, b int32) int { return len(f.clauses[a]) - len(f.clauses[b]) })
	var inputs []sat.Var
	var gate []int32
	var falsified []uint64
	for seed := 0; seed < len(clauses); seed += 1 + len(clauses)/maxSeeds {
		inputs, gate, falsified = inputs[:0], gate[:0], falsified[:0]
		f.work.Spend(6 * len(clauses))
		var covered uint64
		for i := range clauses {
			c, known, points := clauses[(seed+i)%len(clauses)], len(inputs), ^uint64(0)
			for _, l := range f.clauses[c] {
				column := slices.Index(inputs, l.Var())
				if column < 0 && l.Var() != v {
					column, inputs = len(inputs), append(inputs, l.Var())
				}
				if 0 <= column && column < truthtable.Vars {
					points &= truthtable.Falsifying(column, l&1 == 1)
				}
			}
			if len(inputs) > truthtable.Vars {
				inputs = inputs[:known]
				continue
			}
			gate, falsified = append(gate, c), append(falsified, points)
			if covered |= points; covered == ^uint64(0) {
				return irredundant(gate, falsified)
			}
		}
	}
	return nil
}

// irredundant drops the clauses without which all points are still falsified.
func irredundant(gate []int32, falsified []uint64) []int32 {
	var needed []int32
	for i := range slices.Backward(gate) {
		own, others := falsified[i], uint64(0)
		falsified[i] = 0
		for _, points := range falsified {
			others |= points
		}
		if others != ^uint64(0) {
			falsified[i], needed = own, append(needed, gate[i])
		}
	}
	return needed
}
