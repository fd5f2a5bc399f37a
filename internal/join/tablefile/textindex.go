package tablefile

import (
	"encoding/binary"
	"hash/maphash"
	"math/bits"
	"strconv"

	"github.com/geosat-solver/geosat/internal/base/hugepage"
)

// textIndex finds the number of a text. It is open-addressed and at most two thirds full.
// Unlike a map it holds no pointer, and tells most texts apart without reading them.
type textIndex struct {
	slots []textSlot // a power of two of them
	used  int
	seed  maphash.Seed
	odd   uint64 // spreads keys over the slots
}

// textSlot is a text's key and its number, which is Null if the slot is free. The top byte
// of high is a length up to shortText, and the other bytes are that text; or high is a kind.
type textSlot struct {
	low      uint64
	high, id uint32
}

const shortText = 11

// The kinds of key beside short texts, by what low is.
const (
	smallKey  = (shortText + 1 + iota) << 24 // a number that the builder has an array for
	digitsKey                                // a longer whole number
	hashKey
)

// newCell is a text that the table may not have yet, with its key.
type newCell struct {
	text string // empty for a smallKey
	key  textSlot
}

func newTextIndex() textIndex {
	seed := maphash.MakeSeed()
	return textIndex{slots: make([]textSlot, 64), seed: seed, odd: maphash.String(seed, "odd") | 1}
}

func (x *textIndex) keyOf(text string) textSlot {
	if len(text) <= shortText {
		var bytes [shortText + 1]byte
		copy(bytes[:], text)
		return textSlot{low: binary.LittleEndian.Uint64(bytes[:]), high: binary.LittleEndian.Uint32(bytes[8:]) | uint32(len(text))<<24}
	}
	if len(text) < 20 && text[0] != '0' && allDigits(text) {
		n, _ := strconv.ParseUint(text, 10, 64) // Nineteen digits fit.
		return textSlot{low: n, high: digitsKey}
	}
	return textSlot{low: maphash.String(x.seed, text), high: hashKey}
}

func allDigits(text string) bool {
	for i := range len(text) {
		if text[i]-'0' > 9 {
			return false
		}
	}
	return true
}

// home returns the first slot that a key may be in. Slots keep their order as the index grows.
func (x *textIndex) home(key textSlot) int {
	high, low := bits.Mul64(key.low^x.odd, uint64(key.high)<<1^x.odd*x.odd)
	place, _ := bits.Mul64((high^low)*x.odd, uint64(len(x.slots)))
	return int(place)
}

// slotOf returns the slot that has a text, or the free one that would.
func (x *textIndex) slotOf(c *newCell, all *texts) *textSlot {
	for i := x.home(c.key); ; i = (i + 1) & (len(x.slots) - 1) {
		s := &x.slots[i]
		if s.id == Null || s.low == c.key.low && s.high == c.key.high && (s.high != hashKey || all.at(s.id) == c.text) {
			return s
		}
	}
}

func (x *textIndex) fill(s *textSlot, key textSlot, id uint32) {
	*s = textSlot{key.low, key.high, id}
	x.used++
}

// makeRoom grows the index if one more text would crowd it.
func (x *textIndex) makeRoom() {
	if 3*x.used < 2*len(x.slots) {
		return
	}
	old := x.slots
	x.slots = hugepage.Make[textSlot](2 * len(old))
	for _, s := range old {
		if s.id == Null {
			continue
		}
		i := x.home(s)
		for x.slots[i].id != Null {
			i = (i + 1) & (len(x.slots) - 1)
		}
		x.slots[i] = s
	}
}
