package triejoin

import "github.com/geosat-solver/geosat/internal/join/relation"

// trie is a relation.Trie whose arrays are verified.
type trie struct {
	values   [][]uint32
	starts   [][]uint32
	from, to uint32
	// place[code] is one more than the code's entry in level 0, or 0. It is nil
	// where that level is too sparse to be worth it.
	place []uint32
}

func newTrie(stored *relation.Trie, rows, domain int) *trie {
	t := &trie{from: stored.From, to: stored.To}
	t.values, t.starts = stored.Verified()
	if len(t.starts) > 0 && domain <= 16*rows {
		t.place = make([]uint32, domain)
		for i := t.from; i < t.to; i++ {
			t.place[t.values[0][i]] = i + 1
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
