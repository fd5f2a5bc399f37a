package value

import (
	"cmp"
	"iter"
	"slices"
	"strings"
)

// Order yields members in the order of their values, and with each whether it is
// the first of its value. Equal numbers go by [CompareSpellings]. There are about
// n members.
func Order(members iter.Seq[uint32], n int, at func(member uint32) Value) iter.Seq2[uint32, bool] {
	type key struct{ high, low, member uint32 } // The rank is in halves to need no padding.
	return func(yield func(uint32, bool) bool) {
		keys := make([]key, 0, n)
		for member := range members {
			rank := at(member).Rank()
			keys = append(keys, key{uint32(rank >> 32), uint32(rank), member})
		}
		rank := func(k key) uint64 { return uint64(k.high)<<32 | uint64(k.low) }
		slices.SortFunc(keys, func(a, b key) int {
			if rank(a) != rank(b) {
				return cmp.Compare(rank(a), rank(b))
			}
			x, y := at(a.member), at(b.member)
			return cmp.Or(Compare(x, y), CompareSpellings(x.Spelling, y.Spelling))
		})
		for i, k := range keys {
			first := i == 0 || rank(k) != rank(keys[i-1]) || Compare(at(keys[i-1].member), at(k.member)) != 0
			if !yield(k.member, first) {
				return
			}
		}
	}
}

// CompareSpellings puts first the preferred way to write a number.
func CompareSpellings(a, b string) int { return cmp.Or(len(a)-len(b), strings.Compare(a, b)) }

// ParseCell is [Parse] if leading zeros make a code, and otherwise drops their meaning.
func ParseCell(text string, codes bool) Value {
	if codes {
		return Parse(text)
	}
	return Parse(text).AsNumber()
}
