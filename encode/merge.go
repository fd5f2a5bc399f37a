package encode

import (
	"cmp"
	"context"
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
)

// Merge returns rows equivalent to the given ones, whether those are terms or
// clauses. Two rows that differ only in the sign of one variable become one
// without it, until no such pair is left. The result need not be a shortest
// formula; finding one is NP-hard.
func Merge(ctx context.Context, rows *cnf.Rows) (*cnf.Rows, error) {
	m := newMerger(rows)
	variables := slices.Sorted(maps.Keys(m.rowsOf))
	for changed := true; changed; {
		changed = false
		for _, v := range slices.Backward(variables) {
			if ctx.Err() != nil {
				return nil, context.Cause(ctx)
			}
			changed = m.mergeOn(v) || changed
		}
	}
	merged := new(cnf.Rows)
	for _, r := range m.rows {
		if !r.gone {
			merged.Add(r.lits...)
		}
	}
	return merged, nil
}

type merger struct {
	rows   []mergeRow
	rowsOf map[int][]int32 // the rows that had each variable at the start
}

type mergeRow struct {
	lits []cnf.Lit // sorted by variable
	hash uint64    // the sum of the literals' hashes
	gone bool
}

func newMerger(rows *cnf.Rows) *merger {
	m := &merger{rows: make([]mergeRow, 0, rows.Len()), rowsOf: map[int][]int32{}}
	for row := range rows.All() {
		r := mergeRow{lits: slices.Clone(row)}
		slices.SortFunc(r.lits, func(a, b cnf.Lit) int { return cmp.Or(a.Var()-b.Var(), cmp.Compare(a, b)) })
		r.lits = slices.Compact(r.lits)
		for _, lit := range r.lits {
			r.hash += hash(lit)
			m.rowsOf[lit.Var()] = append(m.rowsOf[lit.Var()], int32(len(m.rows)))
		}
		m.rows = append(m.rows, r)
	}
	return m
}

func hash(lit cnf.Lit) uint64 { return rand.NewPCG(uint64(lit), uint64(lit)).Uint64() }

// mergeOn merges the pairs of rows that differ only in v.
func (m *merger) mergeOn(v int) (changed bool) {
	waiting := map[uint64]*mergeRow{} // by the hash of the partner that each waits for
	for _, i := range m.rowsOf[v] {
		r := &m.rows[i]
		at, found := slices.BinarySearchFunc(r.lits, v, func(lit cnf.Lit, v int) int { return lit.Var() - v })
		if r.gone || !found {
			continue
		}
		lit := r.lits[at]
		partner := waiting[r.hash]
		if partner == nil || !opposed(partner.lits, r.lits, at) {
			waiting[r.hash-hash(lit)+hash(-lit)] = r
			continue
		}
		delete(waiting, r.hash)
		partner.lits, partner.hash = slices.Delete(partner.lits, at, at+1), r.hash-hash(lit)
		r.gone, changed = true, true
	}
	return changed
}

// opposed reports whether two rows are equal but for the sign at one place.
func opposed(a, b []cnf.Lit, at int) bool {
	return len(a) == len(b) && a[at] == -b[at] && slices.Equal(a[:at], b[:at]) && slices.Equal(a[at+1:], b[at+1:])
}
