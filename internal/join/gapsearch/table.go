package gapsearch

import (
	"encoding/binary"
	"math/bits"
	"unsafe"

	"github.com/geosat-solver/geosat/internal/base/bignum"
)

// always is the epoch of what holds for a whole run. Later ones come from the clock.
const always = 1

// key says by which prefixes of the path's values a table is indexed.
type key struct {
	scope  int // as in hypergraph.Key
	fields []field
	bits   int // of all the fields
}

type field struct {
	v           int
	bits, shift uint8
}

func (k *key) add(v int, bits, width uint8) {
	k.fields, k.bits = append(k.fields, field{v, bits, width - bits}), k.bits+int(bits)
}

// table maps the path's values under a key to a word of cells or to a count. Keys
// are whole, not hashes. It is open-addressed, and a slot is in use only if it has
// the current epoch, so that emptying it costs nothing.
type table[V uint64 | bignum.Nat] struct {
	key
	// exact makes it grow where it would be emptied for want of memory.
	exact bool

	slots []slot[V]
	used  int
	// A key's first slot is key×spread>>shift: the key itself once all fit.
	spread     uint64
	shift      uint8
	epoch      uint64
	scopeEpoch uint64
	// numbers stands in for keys of more than 64 bits.
	numbers map[string]uint64
	spelled []byte
}

type slot[V uint64 | bignum.Nat] struct {
	key, epoch uint64
	value      V
}

func (t *table[V]) empty() {
	t.epoch, t.used, t.numbers = t.epoch+1, 0, nil
}

// current returns the path's key. A wide one that has no number yet gets the next.
func (t *table[V]) current(p *path) (packed uint64) {
	if t.scope >= 0 && t.scopeEpoch != p.epochs[t.scope] {
		t.scopeEpoch = p.epochs[t.scope]
		t.empty()
	}
	if t.bits > 64 {
		return t.numbered(p)
	}
	for _, f := range t.fields {
		packed = packed<<(f.bits&63) | uint64(p.values[f.v]>>(f.shift&31))
	}
	return packed
}

func (t *table[V]) numbered(p *path) uint64 {
	t.spelled = t.spelled[:0]
	for _, f := range t.fields {
		t.spelled = binary.LittleEndian.AppendUint32(t.spelled, p.values[f.v]>>f.shift)
	}
	if number, ok := t.numbers[string(t.spelled)]; ok {
		return number
	}
	return uint64(len(t.numbers))
}

// find returns the slot that holds a key, or else the one that would.
func (t *table[V]) find(packed uint64) *slot[V] {
	for i := packed * t.spread >> (t.shift & 63); ; i = (i + 1) & uint64(len(t.slots)-1) {
		if s := &t.slots[i]; s.epoch != t.epoch || s.key == packed {
			return s
		}
	}
}

func (t *table[V]) get(p *path) (value V, ok bool) {
	if packed := t.current(p); t.used > 0 {
		if s := t.find(packed); s.epoch == t.epoch {
			return s.value, true
		}
	}
	return value, false
}

// put sets the path's value, and reports whether the table was emptied for it.
func (t *table[V]) put(p *path, value V) (emptied bool) {
	packed := t.current(p)
	if 2*t.used >= len(t.slots) && t.spread != 1 && !t.grow(p) {
		t.empty()
		packed, emptied = t.current(p), true
	}
	s := t.find(packed)
	if s.epoch != t.epoch {
		if t.used++; t.bits > 64 {
			if t.numbers == nil {
				t.numbers = map[string]uint64{}
			}
			t.numbers[string(t.spelled)] = packed
		}
	}
	*s = slot[V]{packed, t.epoch, value}
	return emptied
}

// grow doubles the table if there is room.
func (t *table[V]) grow(p *path) bool {
	const leastSlots, numberBytes, golden = 16, 32, 0x9e3779b97f4a7c15
	old, size := t.slots, max(2*len(t.slots), leastSlots)
	cost := int64(size-len(old)) * int64(unsafe.Sizeof(slot[V]{}))
	if t.bits > 64 {
		cost += int64(size-len(old)) * int64(numberBytes+2*len(t.fields))
	}
	if cost > p.room && len(old) > 0 && !t.exact {
		return false
	}
	p.room -= cost
	t.slots, t.epoch = make([]slot[V], size), max(t.epoch, 1)
	if t.spread, t.shift = golden, uint8(64-bits.TrailingZeros(uint(size))); t.bits <= bits.TrailingZeros(uint(size)) {
		t.spread, t.shift = 1, 0
	}
	for _, s := range old {
		if s.epoch == t.epoch {
			*t.find(s.key) = s
		}
	}
	return true
}
