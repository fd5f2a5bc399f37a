package tetris

import (
	"iter"
	"math/bits"
	"slices"
)

// lowLevels is how many levels a witness holds without an allocation.
const lowLevels = 256

// Witness is a box that contains the current path, given by the levels that it
// fixes. The zero value is the whole space.
type Witness struct {
	low  [lowLevels / 64]uint64
	high []uint32 // the levels from lowLevels on, ascending; never changed once made
	id   int64    // the number of its clause in a proof
}

// Fix makes the box fix n levels, from a given one on.
func (w *Witness) Fix(level, n uint32) {
	for n > 0 && level < lowLevels {
		run := min(n, 64-level%64)
		w.low[level/64] |= (1<<run - 1) << (level % 64)
		level, n = level+run, n-run
	}
	if n > 0 {
		high := slices.Clone(w.high)
		for i := range n {
			high = append(high, level+i)
		}
		w.high = distinct(high)
	}
}

// Meet makes w its intersection with another box.
func (w *Witness) Meet(other *Witness) {
	w.low[0] |= other.low[0]
	w.low[1] |= other.low[1]
	w.low[2] |= other.low[2]
	w.low[3] |= other.low[3]
	if other.high != nil {
		w.meetHigh(other)
	}
}

func (w *Witness) meetHigh(other *Witness) { w.high = distinct(slices.Concat(w.high, other.high)) }

// Cut leaves the levels from end on open. Boxes that fill a step's cells resolve
// to their meet, cut at the step.
func (w *Witness) Cut(end uint32) {
	if end >= lowLevels {
		n, _ := slices.BinarySearch(w.high, end)
		w.high = w.high[:n]
		return
	}
	w.low[end/64] &= 1<<(end%64) - 1
	for i := end/64 + 1; i < lowLevels/64; i++ {
		w.low[i] = 0
	}
	w.high = nil
}

// Length returns one more than the last level that the box fixes.
func (w *Witness) Length() int {
	if n := len(w.high); n > 0 {
		return int(w.high[n-1]) + 1
	}
	for i := len(w.low) - 1; i > 0; i-- {
		if w.low[i] != 0 {
			return 64*i + bits.Len64(w.low[i])
		}
	}
	return bits.Len64(w.low[0])
}

// Equal reports whether two boxes fix the same levels.
func (w *Witness) Equal(other *Witness) bool {
	return w.low == other.low && slices.Equal(w.high, other.high)
}

// Before reports that of two different boxes, w is the first to leave a level
// open, reading from the last level back. Its resolvents reach further up the path.
func (w *Witness) Before(other *Witness) bool {
	return slices.Compare(descending(w), descending(other)) < 0
}

func descending(w *Witness) []uint32 {
	levels := slices.Collect(w.Levels())
	slices.Reverse(levels)
	return levels
}

// Levels yields the fixed levels, ascending.
func (w *Witness) Levels() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for i, rest := range w.low {
			for ; rest != 0; rest &= rest - 1 {
				if !yield(uint32(64*i + bits.TrailingZeros64(rest))) {
					return
				}
			}
		}
		slices.Values(w.high)(yield)
	}
}

func (w *Witness) size() int {
	n := len(w.high)
	for _, word := range w.low {
		n += bits.OnesCount64(word)
	}
	return n
}

// foundFirst orders the boxes that end at one level: the first to leave a level
// open comes first. A multilevel dyadic tree finds boxes in this order.
func (w *Witness) foundFirst(other *Witness) bool {
	for i, word := range w.low {
		if differ := word ^ other.low[i]; differ != 0 {
			return word&differ&-differ == 0
		}
	}
	return slices.Compare(w.high, other.high) > 0
}

// distinct sorts levels in place and keeps one of each.
func distinct(levels []uint32) []uint32 {
	slices.Sort(levels)
	return slices.Compact(levels)
}
