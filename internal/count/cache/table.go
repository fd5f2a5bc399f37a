package cache

import (
	"math/big"
	"sync/atomic"

	"github.com/geosat-solver/geosat/internal/base/bignum"
	"github.com/geosat-solver/geosat/internal/base/hugepage"
)

// table is an open-addressed hash table with linear probing, whose storage holds
// no pointers for the collector to follow.
//
// It can be read during a write: a slot's value is written after its key and its
// words, and none of them changes afterwards.
type table struct {
	slots []slot
	words []big.Word // counts past one word: length<<1|sign, then the magnitude
}

// slot holds a count plus one, or bigFlag plus its place in words; 0 is empty.
type slot struct {
	key   Key
	value uint64
}

const (
	bigFlag    = 1 << 63
	slotBytes  = 24
	wordBytes  = 8
	firstSlots = 8
)

// find returns the key's slot and its value, or the empty slot where it belongs
// and 0. A reader must not look at that slot again: it may go to another key.
func (t *table) find(key Key) (*slot, uint64) {
	mask := uint64(len(t.slots) - 1)
	for i := key.A; ; i++ {
		at := &t.slots[i&mask]
		if value := atomic.LoadUint64(&at.value); value == 0 || at.key == key {
			return at, value
		}
	}
}

func (t *table) get(key Key, count *bignum.Int) bool {
	if len(t.slots) == 0 {
		return false
	}
	switch _, value := t.find(key); {
	case value == 0:
		return false
	case value < bigFlag:
		count.SetWord(value - 1)
	case value-bigFlag >= uint64(len(t.words)): // A grown table has the same slots, and the words.
		return false
	default:
		stored := t.words[value-bigFlag:]
		count.SetBits(stored[1:1+stored[0]>>1], stored[0]&1 != 0)
	}
	return true
}

// write puts a large count at a place in words, and returns the value for its slot.
func (t *table) write(place int, magnitude []big.Word, negative bool) uint64 {
	if t.words[place] = big.Word(len(magnitude) << 1); negative {
		t.words[place] |= 1
	}
	copy(t.words[place+1:], magnitude)
	return bigFlag | uint64(place)
}

// grown returns a table of the same entries, which shares what need not grow.
func (t *table) grown(slots, words int) *table {
	next := *t
	if words > len(t.words) {
		next.words = hugepage.Make[big.Word](words)
		copy(next.words, t.words)
	}
	if slots > len(t.slots) {
		next.slots = hugepage.Make[slot](slots)
		for _, entry := range t.slots {
			if entry.value != 0 {
				at, _ := next.find(entry.key)
				*at = entry
			}
		}
	}
	return &next
}

// emptied returns an empty table of the same shape: t itself, unless another
// thread may still be reading it.
func (t *table) emptied(shared bool) *table {
	if shared {
		return new(table).grown(len(t.slots), len(t.words))
	}
	clear(t.slots)
	return t
}
