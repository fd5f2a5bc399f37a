package encode

import (
	"cmp"
	"context"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
)

// Merge returns rows equivalent to the given ones, whether those are terms or
// clauses. Two rows that differ only in the sign of one variable become one
// without it, until no such pair is left. The result need not be a shortest
// formula; finding one is NP-hard.
func Merge(ctx context.Context, rows *cnf.Rows) (*cnf.Rows, error) {
	m := merger{kept: make([][]cnf.Lit, 0, rows.Len()), byHash: make(map[uint64]int, rows.Len())}
	for row := range rows.All() {
		if len(m.kept)%4096 == 0 && ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		lits := append(make([]cnf.Lit, 0, len(row)), row...)
		slices.SortFunc(lits, func(a, b cnf.Lit) int { return cmp.Or(a.Var()-b.Var(), cmp.Compare(a, b)) })
		m.add(slices.Compact(lits))
	}
	merged := new(cnf.Rows)
	for _, lits := range m.kept {
		if lits != nil {
			merged.Add(lits...)
		}
	}
	return merged, nil
}

// merger holds rows of which no two merge. A row's hash is the sum of its
// literals', so that of each possible partner takes one step to find. Rows with
// the same hash hide each other, which can only cost a merge.
type merger struct {
	kept   [][]cnf.Lit // sorted by variable; nil once merged into a later row
	byHash map[uint64]int
}

// add merges a row with kept ones for as long as it can, as a carry runs through
// a counter, and keeps the result.
func (m *merger) add(lits []cnf.Lit) {
	var sum uint64
	for _, lit := range lits {
		sum += hash(lit)
	}
	for at := len(lits) - 1; at >= 0; at-- {
		without := sum - hash(lits[at])
		wanted := without + hash(-lits[at])
		if i, ok := m.byHash[wanted]; ok && opposed(m.kept[i], lits, at) {
			delete(m.byHash, wanted)
			m.kept[i], lits, sum = nil, slices.Delete(lits, at, at+1), without
			at = len(lits)
		}
	}
	if i, ok := m.byHash[sum]; ok && slices.Equal(m.kept[i], lits) {
		m.kept[i] = nil
	}
	m.byHash[sum] = len(m.kept)
	m.kept = append(m.kept, lits)
}

// hash is the finaliser of SplitMix64.
func hash(lit cnf.Lit) uint64 {
	x := uint64(lit)
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// opposed reports whether two rows are equal but for the sign at one place.
func opposed(a, b []cnf.Lit, at int) bool {
	return len(a) == len(b) && a[at] == -b[at] && slices.Equal(a[:at], b[:at]) && slices.Equal(a[at+1:], b[at+1:])
}
