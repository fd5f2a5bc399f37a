package join

import "github.com/geosat-solver/geosat/internal/join/query"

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
