package tetris

import (
	"iter"
	"math/bits"
	"slices"
)

// witness is a box that contains the current path, given by the levels that it
// fixes. Up to 64 levels it is one word and costs no allocation.
type witness struct {
	low  uint64
	high []uint32 // the levels from 64 on, ascending; never changed once made
	id   int64    // the number of its clause in a proof
}

// endsAt reports whether the box fixes level, given that it fixes no later one.
func (w *witness) endsAt(level uint32) bool {
	if level < 64 {
		return w.low>>level&1 != 0
	}
	return len(w.high) > 0 && w.high[len(w.high)-1] == level
}

func (w *witness) size() int { return bits.OnesCount64(w.low) + len(w.high) }

// length returns one more than the last level that the box fixes.
func (w *witness) length() int {
	if n := len(w.high); n > 0 {
		return int(w.high[n-1]) + 1
	}
	return bits.Len64(w.low)
}

// levels yields the fixed levels, ascending.
func (w *witness) levels() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for rest := w.low; rest != 0; rest &= rest - 1 {
			if !yield(uint32(bits.TrailingZeros64(rest))) {
				return
			}
		}
		slices.Values(w.high)(yield)
	}
}

// before orders the boxes that end at one level: the first to leave a level
// open comes first. A multilevel dyadic tree finds boxes in this order.
func (w *witness) before(other *witness) bool {
	if differ := w.low ^ other.low; differ != 0 {
		return w.low&differ&-differ == 0
	}
	return slices.Compare(w.high, other.high) > 0
}

// meet makes w its intersection with another box, with the levels from end on left open.
func (w *witness) meet(other *witness, end uint32) {
	if w.low |= other.low; end < 64 {
		w.low &= 1<<end - 1
	}
	if len(w.high)+len(other.high) > 0 {
		w.high = levelsBefore(slices.Concat(w.high, other.high), end)
	}
}

// Resolve makes w the geometric resolvent of itself and second: two boxes that
// end at level with opposite values.
func (w *witness) Resolve(second *witness, level uint32) { w.meet(second, level) }

// levelsBefore sorts levels in place and keeps one of each below end.
func levelsBefore(levels []uint32, end uint32) []uint32 {
	slices.Sort(levels)
	n, _ := slices.BinarySearch(levels, end)
	return slices.Compact(levels[:n])
}

// witness sets w to an input box.
func (t *trie) witness(w *witness, box uint32, wide bool) {
	w.low, w.id = t.low[box], int64(box)+1
	if wide {
		var high []uint32
		for _, l := range t.clauses.At(int(box)) {
			if level := t.levelOf[l.Var()]; level >= 64 {
				high = append(high, level)
			}
		}
		w.high = levelsBefore(high, leaf)
	}
}
