package layers

import (
	"math/bits"
	"slices"
)

// A column is one fact about each state of a batch, a bit for each lane. These two are constant.
const (
	never int32 = iota
	always
)

// link ties a column to one that is known before it.
type link struct{ column, base int32 }

// table is a set of states. It stores a state as a row of bits, with a bit only for the
// columns that have been seen to differ from all others. That bit is the difference from
// the column that it had equalled so far, so rows that are stored already stay right.
type table struct {
	stored []link // by bit of a row
	equal  []link // columns that have equalled their bases in every state
	width  int    // words in a row
	rows   []uint64
	len    int

	slots []uint64 // open addressing: half of a row's hash, then its number plus one
	batch []uint64 // scratch space for rows
	seen  uint64   // keeps reads from being optimised away
}

func (t *table) bytes() int64 { return 8 * int64(cap(t.rows)+cap(t.slots)+len(t.stored)+len(t.equal)) }

// follow adds a column that has been false in all states so far.
func (t *table) follow(column int32) { t.equal = append(t.equal, link{column, never}) }

// seal ends the adding of states.
func (t *table) seal() {
	t.equal = slices.DeleteFunc(t.equal, func(l link) bool { return l.base == never })
	t.slots, t.batch = nil, nil
}

// columns yields those that the table has.
func (t *table) columns(yield func(int32) bool) {
	for _, links := range [...][]link{t.stored, t.equal} {
		for _, l := range links {
			if !yield(l.column) {
				return
			}
		}
	}
}

func (t *table) batches() int { return (t.len + lanes - 1) / lanes }

// load sets the table's columns to a batch of its states, and returns the lanes in use.
func (t *table) load(batch int, columns []uint64) (used uint64) {
	var square block
	n := min(t.len-batch*lanes, lanes)
	for word := range t.width {
		rows := t.rows[batch*lanes*t.width+word:]
		for i := range square[:n] {
			square[i] = rows[i*t.width]
		}
		square.transpose()
		for i, l := range t.stored[word*lanes : min((word+1)*lanes, len(t.stored))] {
			columns[l.column] = columns[l.base] ^ square[i%lanes]
		}
	}
	for _, l := range t.equal {
		columns[l.column] = columns[l.base]
	}
	return ^uint64(0) >> (lanes - n)
}

// part gives bits to the columns that differ from their bases for the first time. Those
// that differ in the same way share one.
func (t *table) part(columns []uint64, used uint64) {
	type way struct {
		base   int32
		differ uint64
	}
	var first map[way]int32
	for i := 0; i < len(t.equal); i++ {
		l := &t.equal[i]
		w := way{l.base, (columns[l.column] ^ columns[l.base]) & used}
		if w.differ == 0 {
			continue
		}
		if first == nil {
			if first = map[way]int32{}; t.len == 0 {
				first[way{never, used}] = always
			}
		}
		if twin, ok := first[w]; ok {
			l.base = twin
			continue
		}
		first[w], t.stored = l.column, append(t.stored, *l)
		last := len(t.equal) - 1
		*l, t.equal, i = t.equal[last], t.equal[:last], i-1
	}
	if width := (len(t.stored) + lanes - 1) / lanes; width > t.width {
		t.rows = slices.Grow(t.rows, t.len*(width-t.width))[:t.len*width]
		for i := t.len - 1; i >= 0; i-- {
			clear(t.rows[i*width+copy(t.rows[i*width:], t.rows[i*t.width:][:t.width]) : (i+1)*width])
		}
		t.width = width
	}
}

// add takes in the states of some lanes, and appends the number of each to numbers.
func (t *table) add(columns []uint64, used uint64, numbers []int32) []int32 {
	t.part(columns, used)
	width := t.width
	if width == 0 {
		t.reserve(1)
		t.number(nil, 0)
		return append(numbers, make([]int32, bits.OnesCount64(used))...)
	}
	var square, hashes block
	t.batch = slices.Grow(t.batch[:0], lanes*width)[:lanes*width]
	for word := range width {
		stored := t.stored[word*lanes : min((word+1)*lanes, len(t.stored))]
		for i, l := range stored {
			square[i%lanes] = columns[l.column] ^ columns[l.base]
		}
		clear(square[len(stored):])
		square.transpose()
		// A word of zeros adds nothing to the hash, so hashes outlast a widening.
		rows, factor := t.batch[word:], golden*uint64(2*word+1)
		for i, x := range &square {
			high, low := bits.Mul64(x, factor)
			rows[i*width], hashes[i] = x, hashes[i]+(high^low)
		}
	}
	t.reserve(t.len + lanes)
	// Reading all the slots first lets the processor wait for them together.
	mask, seen := uint64(len(t.slots)-1), uint64(0)
	for left := used; left != 0; left &= left - 1 {
		i := bits.TrailingZeros64(left) % lanes
		high, low := bits.Mul64(hashes[i], golden)
		hashes[i] = (high ^ low) >> 32
		seen |= t.slots[hashes[i]&mask]
	}
	for t.seen = seen; used != 0; used &= used - 1 {
		i := bits.TrailingZeros64(used) % lanes
		numbers = append(numbers, t.number(t.batch[i*width:][:width], hashes[i]))
	}
	return numbers
}

const golden = 0x9e3779b97f4a7c15

func (t *table) number(row []uint64, hash uint64) int32 {
	mask := uint64(len(t.slots) - 1)
	for at := hash & mask; ; at = (at + 1) & mask {
		switch slot := t.slots[at]; {
		case slot == 0:
			t.len++
			t.rows, t.slots[at] = append(t.rows, row...), hash<<32|uint64(t.len)
			return int32(t.len - 1)
		case slot>>32 == hash && slices.Equal(row, t.rows[int(uint32(slot)-1)*len(row):][:len(row)]):
			return int32(uint32(slot) - 1)
		}
	}
}

// reserve makes room for so many states.
func (t *table) reserve(states int) {
	if more := states*t.width - len(t.rows); more > cap(t.rows)-len(t.rows) {
		t.rows = slices.Grow(t.rows, max(more, len(t.rows)))
	}
	if 3*states <= 2*len(t.slots) {
		return
	}
	slots := make([]uint64, 1<<bits.Len(uint(2*states)))
	mask := uint64(len(slots) - 1)
	for _, slot := range t.slots {
		if slot != 0 {
			at := slot >> 32 & mask
			for slots[at] != 0 {
				at = (at + 1) & mask
			}
			slots[at] = slot
		}
	}
	t.slots = slots
}
