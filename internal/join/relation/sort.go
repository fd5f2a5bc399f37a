package relation

import (
	"math/bits"
	"slices"
)

const (
	// fewRows are sorted by insertion.
	fewRows = 12
	// widestDigit keeps the places that a pass writes to within the processor's cache.
	widestDigit = 11
)

// sortWide sorts rows of codes in place. It is a radix sort from the first digit of the
// first column, so a table with a key costs no more for having many columns.
func sortWide(arity int, cells []uint32) {
	s := rowSorter{arity: arity}
	s.sort(cells, make([]uint32, len(cells)), 0)
}

type rowSorter struct {
	arity int
	ends  []int // a stack with the buckets of each pass
}

// sort takes rows that agree before a column, and as much room to spare.
func (s *rowSorter) sort(cells, spare []uint32, column int) {
	arity, rows := s.arity, len(cells)/s.arity
	if rows <= fewRows {
		s.insert(cells, spare)
		return
	}
	var differ uint32
	for ; differ == 0; column++ {
		if column == arity {
			return
		}
		for i := column; i < len(cells); i += arity {
			differ |= cells[i] ^ cells[column]
		}
	}
	column--
	width := min(bits.Len32(differ), bits.Len(uint(rows))-1, widestDigit)
	shift, mask := (bits.Len32(differ)-width)&31, uint32(1)<<width-1
	base := len(s.ends)
	s.ends = append(s.ends, make([]int, 2+mask)...)
	next := s.ends[base:]
	for i := column; i < len(cells); i += arity {
		next[cells[i]>>shift&mask+1] += arity
	}
	for digit := range mask {
		next[digit+1] += next[digit]
	}
	copy(spare, cells)
	for i := 0; i < len(spare); i += arity {
		at := &next[spare[i+column]>>shift&mask]
		for k, code := range spare[i : i+arity] {
			cells[*at+k] = code
		}
		*at += arity
	}
	from := 0
	for _, to := range next[:mask+1] {
		if to-from > arity {
			s.sort(cells[from:to], spare[from:to], column)
		}
		from = to
	}
	s.ends = s.ends[:base]
}

func (s *rowSorter) insert(cells, spare []uint32) {
	for i, arity := s.arity, s.arity; i < len(cells); i += arity {
		at, row := i, cells[i:i+arity]
		for at > 0 && slices.Compare(cells[at-arity:at], row) > 0 {
			at -= arity
		}
		if at < i {
			copy(spare, row)
			copy(cells[at+arity:], cells[at:i])
			copy(cells[at:], spare[:arity])
		}
	}
}
