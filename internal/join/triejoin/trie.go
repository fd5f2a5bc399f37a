package triejoin

import (
	"slices"

	"github.com/geosat-solver/geosat/internal/join/relation"
)

// trie is a sorted relation stored level by level. The children of entry i of
// level l are the entries starts[l][i] to starts[l][i+1] of level l+1.
type trie struct {
	values [][]uint32
	starts [][]uint32
	// place[code] is one more than the code's entry in level 0, or 0. It is nil
	// where that level is too sparse to be worth it.
	place []uint32
}

func newTrie(r *relation.Relation, domain int) *trie {
	last := r.Arity - 1
	t := &trie{values: make([][]uint32, r.Arity), starts: make([][]uint32, last)}
	t.values[last] = make([]uint32, 0, r.Len())
	var previous []uint32
	for row := range slices.Chunk(r.Cells, r.Arity) {
		level := 0
		for previous != nil && row[level] == previous[level] {
			level++
		}
		for ; level < last; level++ {
			t.starts[level] = append(t.starts[level], uint32(len(t.values[level+1])))
			t.values[level] = append(t.values[level], row[level])
		}
		t.values[last], previous = append(t.values[last], row[last]), row
	}
	for level := range t.starts {
		t.starts[level] = append(t.starts[level], uint32(len(t.values[level+1])))
	}
	if last > 0 && domain <= 16*r.Len() {
		t.place = make([]uint32, domain)
		for i, code := range t.values[0] {
			t.place[code] = uint32(i + 1)
		}
	}
	return t
}

// children returns the entries below code, which is sought among the entries
// from to to of a level. They are none if it is absent.
func (t *trie) children(level int, from, to, code uint32) (uint32, uint32) {
	var entry uint32
	if level == 0 && t.place != nil {
		if t.place[code] == 0 {
			return 0, 0
		}
		entry = t.place[code] - 1
	} else if entry = from + uint32(lowerBound(t.values[level][from:to], code)); entry == to || t.values[level][entry] != code {
		return 0, 0
	}
	return t.starts[level][entry], t.starts[level][entry+1]
}

// lowerBound returns how many of the sorted values are below code. The loop has
// no branch that depends on them.
func lowerBound(values []uint32, code uint32) int {
	base, n := 0, len(values)
	for ; n > 1; n -= n / 2 {
		base += n / 2 & int((int64(values[base+n/2-1])-int64(code))>>63)
	}
	if n == 1 && values[base] < code {
		base++
	}
	return base
}
