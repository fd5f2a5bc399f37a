package tablefile

import (
	"hash/maphash"
	"math/bits"

	"github.com/geosat-solver/geosat/internal/base/hugepage"
)

// textIndex finds the number of a text. It is open-addressed and at most half full.
// Unlike a map it holds no pointer, and tells short texts apart without reading them.
type textIndex struct {
	slots []textSlot // a power of two of them
	used  int
	seed  maphash.Seed
	odd   uint64 // spreads keys over the slots
}

type textSlot struct {
	low, high uint32 // of the key
	id        uint32 // Null if the slot is free
}

func (s *textSlot) key() uint64 { return uint64(s.high)<<32 | uint64(s.low) }

// hashed marks a key that is a hash. Any other is a text of up to seven bytes, after its length.
const hashed = 1 << 63

func newTextIndex() textIndex {
	seed := maphash.MakeSeed()
	return textIndex{slots: make([]textSlot, 64), seed: seed, odd: maphash.String(seed, "odd") | 1}
}

func (x *textIndex) keyOf(text string) uint64 {
	if len(text) > 7 {
		return maphash.String(x.seed, text) | hashed
	}
	key := uint64(len(text))
	for i := range len(text) {
		key = key<<8 | uint64(text[i])
	}
	return key
}

// home returns the first slot that a key may be in. Slots keep their order as the index grows.
func (x *textIndex) home(key uint64) int {
	high, low := bits.Mul64(key, x.odd)
	place, _ := bits.Mul64((high^low)*0x9e3779b97f4a7c15, uint64(len(x.slots)))
	return int(place)
}

// slotOf returns the slot that has a text, or the free one that would.
func (x *textIndex) slotOf(c newCell, all *texts) *textSlot {
	for i := x.home(c.key); ; i = (i + 1) & (len(x.slots) - 1) {
		if s := &x.slots[i]; s.id == Null || s.key() == c.key && (c.key < hashed || all.at(s.id) == c.text) {
			return s
		}
	}
}

func (x *textIndex) fill(s *textSlot, key uint64, id uint32) {
	*s = textSlot{uint32(key), uint32(key >> 32), id}
	x.used++
}

// reserve makes room for more texts.
func (x *textIndex) reserve(more int) {
	if 2*(x.used+more) <= len(x.slots) {
		return
	}
	old := x.slots
	x.slots = hugepage.Make[textSlot](1 << bits.Len(uint(2*(x.used+more))))
	for _, s := range old {
		if s.id == Null {
			continue
		}
		i := x.home(s.key())
		for x.slots[i].id != Null {
			i = (i + 1) & (len(x.slots) - 1)
		}
		x.slots[i] = s
	}
}
