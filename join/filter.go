package join

import (
	"slices"

	"github.com/geosat-solver/geosat/internal/join/query"
)

// filter requires "code op constant". The codes from text on are those of text,
// and are compared with the constant as asText has it; the others as asNumeral has it.
type filter struct {
	op                query.Op
	null              bool // whether null passes
	text              uint32
	asNumeral, asText span
}

// span is the codes from first up to end, which equal a constant.
type span struct{ first, end uint32 }

var (
	notNull = filter{op: query.Greater}
	isNull  = filter{null: true}
)

func (f *filter) passes(code uint32) bool {
	equal := f.asNumeral
	if code >= f.text {
		equal = f.asText
	}
	switch {
	case code == nullCode:
		return f.null
	case code < equal.first:
		return f.op&query.Less != 0
	case code < equal.end:
		return f.op&query.Equal != 0
	}
	return f.op&query.Greater != 0
}

// passing returns the runs of codes below size that pass all the filters, in order.
func passing(filters []filter, size uint32) (runs []span) {
	cuts := []uint32{nullCode, nullCode + 1, size}
	for _, f := range filters {
		cuts = append(cuts, f.text, f.asNumeral.first, f.asNumeral.end, f.asText.first, f.asText.end)
	}
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)
	for i, end := range cuts[1:] {
		switch first, last := cuts[i], len(runs)-1; {
		case !passesAll(filters, first):
		case last >= 0 && runs[last].end == first:
			runs[last].end = end
		default:
			runs = append(runs, span{first, end})
		}
	}
	return runs
}

func passesAll(filters []filter, code uint32) bool {
	for i := range filters {
		if !filters[i].passes(code) {
			return false
		}
	}
	return true
}
