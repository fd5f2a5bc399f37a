package feature

import (
	"slices"

	"github.com/geosat-solver/geosat/cnf"
)

// OfRows returns the model of a formula that has no other terms than its rows. Each is
// a rule, but the terms of a DNF are one. Rows past the given lines have line 0.
func OfRows(f *cnf.Formula, file string, clauseLines, xorLines []int) *Model {
	m := &Model{Vars: f.Own()}
	add := func(kind Kind, first, end int, lines []int) {
		r := Rule{Kind: kind, Place: Place{File: file}, First: first, End: end}
		if first < len(lines) {
			r.Line = lines[first]
		}
		m.Rules = append(m.Rules, r)
	}
	if f.DNF {
		add(Terms, 0, f.Clauses.Len(), clauseLines)
	} else {
		m.Rules = slices.Grow(m.Rules, f.Clauses.Len())
		for i := range f.Clauses.Len() {
			add(Row, i, i+1, clauseLines)
		}
	}
	for i := range f.XORs.Len() {
		add(XORRow, i, i+1, xorLines)
	}
	return m
}
