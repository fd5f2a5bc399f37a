// Package gapindex finds the dyadic gaps of a relation.
//
// An index is a binary trie over the tuples' bits, taken in some order, and its
// gaps are the trie's missing children. Whole attributes one after another give
// the gaps of a B-tree; a bit of each attribute in turn gives those of a
// quadtree. The trie is never built: the tuples sorted in that order stand for it.
package gapindex

import (
	"cmp"
	"iter"
	"math/bits"
	"slices"
	"sort"

	"github.com/geosat-solver/geosat/geores"
)

// Index is an immutable index of one relation.
type Index struct {
	space  geores.Space
	tuples [][]uint64
	attrs  []int   // the attribute that each level of the trie splits
	levels [][]int // levels[attr][i] is the level of the attribute's bit i, from the top
}

// Sorted indexes tuples by whole attributes, in the given order.
func Sorted(space geores.Space, tuples [][]uint64, order []int) *Index {
	var attrs []int
	for _, attr := range order {
		attrs = append(attrs, slices.Repeat([]int{attr}, space[attr])...)
	}
	return build(space, tuples, attrs)
}

// Quadtree indexes tuples by halving each attribute in turn, in the given order.
func Quadtree(space geores.Space, tuples [][]uint64, order []int) *Index {
	var attrs []int
	for bit := range geores.MaxWidth {
		for _, attr := range order {
			if bit < space[attr] {
				attrs = append(attrs, attr)
			}
		}
	}
	return build(space, tuples, attrs)
}

func build(space geores.Space, tuples [][]uint64, attrs []int) *Index {
	x := &Index{space: space, tuples: slices.Clone(tuples), attrs: attrs, levels: make([][]int, len(space))}
	for level, attr := range attrs {
		x.levels[attr] = append(x.levels[attr], level)
	}
	slices.SortFunc(x.tuples, x.compare)
	return x
}

// shared returns how many levels two tuples have in common.
func (x *Index) shared(a, b []uint64) int {
	level := len(x.attrs)
	for attr, width := range x.space {
		if diff := a[attr] ^ b[attr]; diff != 0 {
			level = min(level, x.levels[attr][width-bits.Len64(diff)])
		}
	}
	return level
}

func (x *Index) compare(a, b []uint64) int {
	level := x.shared(a, b)
	if level == len(x.attrs) {
		return 0
	}
	return cmp.Compare(a[x.attrs[level]], b[x.attrs[level]])
}

// Gap writes to gap the gap that holds a point. It reports false if the point is a tuple.
func (x *Index) Gap(point []uint64, gap geores.Box) bool {
	i, found := slices.BinarySearchFunc(x.tuples, point, x.compare)
	if found {
		return false
	}
	depth := 0
	for _, neighbour := range x.tuples[max(i-1, 0):min(i+1, len(x.tuples))] {
		depth = max(depth, x.shared(point, neighbour)+1)
	}
	for attr, width := range x.space {
		n := sort.SearchInts(x.levels[attr], depth)
		gap[attr] = geores.Interval{Bits: point[attr] >> (width - n), Len: n}
	}
	return true
}

// Gaps yields every gap. They are disjoint. The box is reused.
func (x *Index) Gaps() iter.Seq[geores.Box] {
	return x.leaves(func(tuples, _ int) bool { return tuples == 0 })
}

// Cells yields disjoint boxes whose union is the tuples, which must be distinct:
// the largest subtrees that lack none. The box is reused.
func (x *Index) Cells() iter.Seq[geores.Box] {
	return x.leaves(func(tuples, freeBits int) bool { return freeBits < 32 && uint64(tuples) == 1<<freeBits })
}

// leaves yields the highest nodes of the trie, missing children included, that are wanted.
func (x *Index) leaves(wanted func(tuples, freeBits int) bool) iter.Seq[geores.Box] {
	return func(yield func(geores.Box) bool) {
		b := make(geores.Box, len(x.space))
		var descend func(tuples [][]uint64, level int) bool
		descend = func(tuples [][]uint64, level int) bool {
			if wanted(len(tuples), len(x.attrs)-level) {
				return yield(b)
			}
			if len(tuples) == 0 || level == len(x.attrs) {
				return true
			}
			attr := x.attrs[level]
			whole := b[attr]
			shift := x.space[attr] - 1 - whole.Len
			middle := sort.Search(len(tuples), func(i int) bool { return tuples[i][attr]>>shift&1 == 1 })
			b[attr] = geores.Interval{Bits: whole.Bits << 1, Len: whole.Len + 1}
			more := descend(tuples[:middle], level+1)
			b[attr].Bits |= 1
			more = more && descend(tuples[middle:], level+1)
			b[attr] = whole
			return more
		}
		descend(x.tuples, 0)
	}
}
