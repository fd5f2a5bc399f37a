package linear

import (
	"math/bits"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
)

// maxFound is the longest XOR that is sought among clauses. It takes 128 of them.
const maxFound = 8

// equation says that an odd or an even number of its variables are true.
type equation struct {
	vars []int32 // ascending
	odd  bool
}

// newEquation takes over a list of variables, and cancels those that repeat.
func newEquation(vars []int32, odd bool) equation {
	slices.Sort(vars)
	kept := vars[:0]
	for _, v := range vars {
		if last := len(kept) - 1; last >= 0 && kept[last] == v {
			kept = kept[:last]
		} else {
			kept = append(kept, v)
		}
	}
	return equation{kept, odd}
}

func fromRow(row []cnf.Lit) equation {
	vars, odd := make([]int32, len(row)), true
	for i, l := range row {
		vars[i], odd = int32(l.Var()), odd != (l < 0)
	}
	return newEquation(vars, odd)
}

func (e equation) addTo(rows *cnf.Rows) {
	lits := make([]cnf.Lit, len(e.vars))
	for i, v := range e.vars {
		lits[i] = cnf.Lit(v)
	}
	AddRow(rows, lits, e.odd)
}

// AddRow adds a row which says that an odd or an even number of the literals are
// true, unless that is 0 = 0. It may change lits.
func AddRow(rows *cnf.Rows, lits []cnf.Lit, odd bool) {
	if !odd {
		if len(lits) == 0 {
			return
		}
		lits[0] = -lits[0]
	}
	rows.Add(lits...)
}

// source is an equation as the problem states it.
type source struct {
	equation
	clauses []int32 // that spell it out; nil for a row
}

// shape is what the clauses of one XOR have in common.
type shape struct {
	vars [maxFound]int32 // ascending, then 0
	odd  bool
}

// shapeOf also returns a bit for each negated literal. It reports false if a
// variable repeats.
func shapeOf(clause []cnf.Lit) (s shape, signs uint, ok bool) {
	var sorted [maxFound]int32
	for i, l := range clause {
		sorted[i] = int32(2*l.Var()) | int32(uint32(l)>>31)
	}
	slices.Sort(sorted[:len(clause)])
	for i, l := range sorted[:len(clause)] {
		if s.vars[i], signs = l>>1, signs|uint(l&1)<<i; i > 0 && s.vars[i] == s.vars[i-1] {
			return s, 0, false
		}
	}
	s.odd = bits.OnesCount(signs)%2 == 0
	return s, signs, true
}

// likely returns the clauses that share a hash of their shape with enough others
// to make an XOR. Most formulas have few, and are spared the exact grouping.
func likely(clauses *cnf.Rows) (list []int32) {
	shift := 64 - bits.Len(uint(4*clauses.Len()))
	slot := func(clause []cnf.Lit) (sum uint64) {
		var negated uint64
		for _, l := range clause {
			x := uint64(l.Var()) * 0x9e3779b97f4a7c15
			sum, negated = sum+(x^x>>29)*0xbf58476d1ce4e5b9, negated^uint64(uint32(l)>>31)
		}
		return (sum ^ negated<<63) >> shift
	}
	counts := make([]uint8, 1<<(64-shift))
	for clause := range clauses.All() {
		if len(clause) <= maxFound {
			n := &counts[slot(clause)]
			*n = min(*n, 254) + 1
		}
	}
	for c := range clauses.Len() {
		if clause := clauses.At(c); len(clause) > 0 && len(clause) <= maxFound && counts[slot(clause)] >= 1<<(len(clause)-1) {
			list = append(list, int32(c))
		}
	}
	return list
}

// find returns the equations that clauses spell out in full, units and
// equivalences among them.
func find(clauses *cnf.Rows) []source {
	type candidate struct {
		shape
		signs   [1 << maxFound / 64]uint64
		clauses []int32
	}
	var candidates []candidate
	place, last := map[shape]int{}, -1
	for _, c := range likely(clauses) {
		s, signs, ok := shapeOf(clauses.At(int(c)))
		if !ok {
			continue
		}
		if last < 0 || candidates[last].shape != s {
			if last, ok = place[s]; !ok {
				last, place[s], candidates = len(candidates), len(candidates), append(candidates, candidate{shape: s})
			}
		}
		candidates[last].signs[signs/64] |= 1 << (signs % 64)
		candidates[last].clauses = append(candidates[last].clauses, c)
	}
	var found []source
	for i := range candidates {
		c, distinct := &candidates[i], 0
		for _, word := range c.signs {
			distinct += bits.OnesCount64(word)
		}
		if n := len(clauses.At(int(c.clauses[0]))); distinct == 1<<(n-1) {
			found = append(found, source{equation{slices.Clone(c.vars[:n]), c.odd}, c.clauses})
		}
	}
	return found
}
