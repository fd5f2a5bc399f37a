// Package cache remembers counts under 128-bit keys, within a memory bound.
package cache

import (
	"math/big"
	"sync"

	"github.com/geosat-solver/geosat/internal/hugepage"
	"github.com/geosat-solver/geosat/internal/num"
)

// Key identifies a subproblem. Its bits must be uniformly random.
type Key struct{ A, B uint64 }

// Xor combines two keys.
func (k Key) Xor(other Key) Key { return Key{k.A ^ other.A, k.B ^ other.B} }

// Cache is a set of independent shards, so that threads seldom meet and no one
// growth step is large. Storage holds no pointers for the collector to follow.
type Cache struct {
	shards     []shard
	shared     bool
	generation int64 // bytes that one generation of one shard may take
}

// A shard has two generations. When the young one is full it becomes the old
// one, whose entries return to the young one if they are used again.
type shard struct {
	sync.Mutex
	young, old table
}

// table is an open-addressed hash table with linear probing.
type table struct {
	slots []slot
	used  int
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

// New returns a cache of at most about maxBytes, for so many goroutines.
func New(maxBytes int64, threads int) *Cache {
	shards := min(max(maxBytes>>16, 1), 8*int64(max(threads, 1)))
	for shards&(shards-1) != 0 {
		shards--
	}
	return &Cache{shards: make([]shard, shards), shared: threads > 1, generation: maxBytes / shards / 2}
}

func (c *Cache) shard(key Key) *shard {
	s := &c.shards[key.B&uint64(len(c.shards)-1)]
	if c.shared {
		s.Lock()
	}
	return s
}

func (c *Cache) release(s *shard) {
	if c.shared {
		s.Unlock()
	}
}

// Get sets count to the key's count and reports whether there was one.
func (c *Cache) Get(key Key, count *num.Int) bool {
	s := c.shard(key)
	found := s.young.get(key, count)
	if !found && s.old.get(key, count) {
		found = true
		s.put(key, count, c.generation)
	}
	c.release(s)
	return found
}

// Put remembers a count.
func (c *Cache) Put(key Key, count *num.Int) {
	s := c.shard(key)
	s.put(key, count, c.generation)
	c.release(s)
}

func (s *shard) put(key Key, count *num.Int, limit int64) {
	word, small := count.Word()
	var magnitude []big.Word
	need := 0
	if small = small && word < bigFlag-1; !small {
		magnitude = count.Big().Bits()
		need = len(magnitude) + 1
	}
	if !s.young.reserve(need, limit) {
		s.young, s.old = s.old, s.young
		clear(s.young.slots)
		s.young.used, s.young.words = 0, s.young.words[:0]
		if !s.young.reserve(need, limit) {
			s.young = table{} // Its shape does not suit this count; let it grow anew.
			return
		}
	}
	t := &s.young
	at := t.find(key)
	if at.value != 0 {
		return
	}
	t.used++
	if small {
		*at = slot{key, word + 1}
		return
	}
	*at = slot{key, bigFlag | uint64(len(t.words))}
	head := big.Word(len(magnitude) << 1)
	if count.Big().Sign() < 0 {
		head |= 1
	}
	t.words = append(append(t.words, head), magnitude...)
}

// reserve makes room for one entry and its words, unless that would pass limit.
func (t *table) reserve(words int, limit int64) bool {
	slots, room := len(t.slots), cap(t.words)
	if 4*(t.used+1) > 3*slots {
		slots = max(2*slots, firstSlots)
	}
	if need := len(t.words) + words; need > room {
		room = max(need, min(2*need, int((limit-int64(slots)*slotBytes)/wordBytes)))
	}
	if int64(slots)*slotBytes+int64(room)*wordBytes > limit {
		return false
	}
	if room > cap(t.words) {
		t.words = append(hugepage.Make[big.Word](room)[:0], t.words...)
	}
	if old := t.slots; slots > len(old) {
		t.slots = hugepage.Make[slot](slots)
		for _, entry := range old {
			if entry.value != 0 {
				*t.find(entry.key) = entry
			}
		}
	}
	return true
}

// find returns the key's slot, or the empty one where it belongs.
func (t *table) find(key Key) *slot {
	mask := uint64(len(t.slots) - 1)
	for i := key.A; ; i++ {
		if at := &t.slots[i&mask]; at.key == key || at.value == 0 {
			return at
		}
	}
}

func (t *table) get(key Key, count *num.Int) bool {
	if t.used == 0 {
		return false
	}
	value := t.find(key).value
	switch {
	case value == 0:
		return false
	case value < bigFlag:
		count.SetWord(value - 1)
	default:
		stored := t.words[value-bigFlag:]
		count.SetBits(stored[1:1+stored[0]>>1], stored[0]&1 != 0)
	}
	return true
}
