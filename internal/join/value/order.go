package value

import (
	"cmp"
	"iter"
	"math"
	"slices"
	"strings"
)

// sortedAtOnce is about the most members that Order holds keys for.
const sortedAtOnce = 1 << 23

// Order yields members in the order of their values, and with each whether it is
// the first of its value. Equal numbers go by [CompareSpellings]. There are about
// n members. To bound its memory it reads them once for each range of values, and
// those that it has yielded may be left out from then on.
func Order(members iter.Seq[uint32], n int, at func(member uint32) Value) iter.Seq2[uint32, bool] {
	return inParts(members, n, n/sortedAtOnce+1, at)
}

// sortKey is a member with its rank, which is in halves to need no padding.
type sortKey struct{ high, low, member uint32 }

func (k sortKey) rank() uint64 { return uint64(k.high)<<32 | uint64(k.low) }

func inParts(members iter.Seq[uint32], n, parts int, at func(uint32) Value) iter.Seq2[uint32, bool] {
	compare := func(a, b sortKey) int {
		if a.rank() != b.rank() {
			return cmp.Compare(a.rank(), b.rank())
		}
		x, y := at(a.member), at(b.member)
		return cmp.Or(Compare(x, y), CompareSpellings(x.Spelling, y.Spelling))
	}
	return func(yield func(uint32, bool) bool) {
		keys, least := make([]sortKey, 0, min(n, n/parts+n/parts/8)), uint64(0)
		for _, most := range splitRanks(members, n, parts, at) {
			keys = keys[:0]
			for member := range members {
				if rank := at(member).Rank(); least <= rank && rank <= most {
					keys = append(keys, sortKey{uint32(rank >> 32), uint32(rank), member})
				}
			}
			slices.SortFunc(keys, compare)
			for i, k := range keys {
				first := i == 0 || k.rank() != keys[i-1].rank() || Compare(at(keys[i-1].member), at(k.member)) != 0
				if !yield(k.member, first) {
					return
				}
			}
			least = most + 1
		}
	}
}

// splitRanks returns the highest rank in each of some parts of about equal size, from a sample.
func splitRanks(members iter.Seq[uint32], n, parts int, at func(uint32) Value) (highest []uint64) {
	const samples = 1 << 14
	if parts > 1 {
		var sample []uint64
		step, seen := n/samples|1, 0
		for member := range members {
			if seen++; seen%step == 0 {
				sample = append(sample, at(member).Rank())
			}
		}
		slices.Sort(sample)
		for part := 1; part < parts && len(sample) > 0; part++ {
			highest = append(highest, sample[part*len(sample)/parts])
		}
	}
	return slices.Compact(append(highest, math.MaxUint64))
}

// CompareSpellings puts first the preferred way to write a number.
func CompareSpellings(a, b string) int { return cmp.Or(len(a)-len(b), strings.Compare(a, b)) }
