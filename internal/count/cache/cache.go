// Package cache remembers counts under 128-bit keys, within a memory bound.
package cache

import (
	"math/big"
	"sync"
	"sync/atomic"

	"golang.org/x/sys/cpu"

	"github.com/geosat-solver/geosat/internal/base/bignum"
)

// Key identifies a subproblem. Its bits must be uniformly random.
type Key struct{ A, B uint64 }

// Xor combines two keys.
func (k Key) Xor(other Key) Key { return Key{k.A ^ other.A, k.B ^ other.B} }

// Cache is a set of independent shards, so that threads seldom meet and no one
// growth step is large. No thread ever waits: reading takes no lock, and a count
// that finds its shard busy is dropped, since it can be had again from its parts.
type Cache struct {
	shards     []shard
	shared     bool
	generation atomic.Int64 // bytes that one generation of one shard may take
}

// A shard has two generations. When the young one is full it becomes the old
// one, whose entries return to the young one if they are used again.
type shard struct {
	young, old atomic.Pointer[table]
	_          cpu.CacheLinePad

	writing     sync.Mutex
	used, words int // of the young table
	_           cpu.CacheLinePad
}

// New returns a cache of at most about maxBytes, for so many goroutines.
func New(maxBytes int64, threads int) *Cache {
	shards := min(max(maxBytes>>16, 1), maxShards(threads))
	for shards&(shards-1) != 0 {
		shards--
	}
	c := &Cache{shards: make([]shard, shards), shared: threads > 1}
	c.Resize(maxBytes)
	for i := range c.shards {
		c.shards[i].young.Store(new(table))
		c.shards[i].old.Store(new(table))
	}
	return c
}

// Resize changes the bound. A lower one holds for each table from when that is replaced.
func (c *Cache) Resize(maxBytes int64) { c.generation.Store(maxBytes / int64(len(c.shards)) / 2) }

func maxShards(threads int) int64 { return 8 * int64(max(threads, 1)) }

// CollisionBound bounds the probability that one of so many lookups found another
// subproblem's count. The bits that pick a shard are not relied on: they decide
// which counts are forgotten, and so which subproblems the caller meets.
func CollisionBound(lookups, stores int64, threads int) float64 {
	return float64(lookups) * float64(stores) * float64(maxShards(threads)) * 0x1p-128
}

func (c *Cache) shard(key Key) *shard { return &c.shards[key.B&uint64(len(c.shards)-1)] }

// Get sets count to the key's count and reports whether there was one.
func (c *Cache) Get(key Key, count *bignum.Int) bool {
	s := c.shard(key)
	if s.young.Load().get(key, count) {
		return true
	}
	found := s.old.Load().get(key, count)
	if found {
		c.Put(key, count)
	}
	return found
}

// Put remembers a count.
func (c *Cache) Put(key Key, count *bignum.Int) {
	switch s := c.shard(key); {
	case !c.shared:
		c.put(s, key, count)
	case s.writing.TryLock():
		c.put(s, key, count)
		s.writing.Unlock()
	}
}

func (c *Cache) put(s *shard, key Key, count *bignum.Int) {
	word, small := count.Word()
	var magnitude []big.Word
	need := 0
	if small = small && word < bigFlag-1; !small {
		magnitude = count.Big().Bits()
		need = len(magnitude) + 1
	}
	limit := c.generation.Load()
	t := s.reserve(need, limit)
	if t == nil {
		s.restart(s.old.Swap(s.young.Load()).emptied(c.shared))
		if t = s.reserve(need, limit); t == nil {
			s.restart(new(table)) // Its shape does not suit this count; let it grow anew.
			return
		}
	}
	at, value := t.find(key)
	if value != 0 {
		return
	}
	if value = word + 1; !small {
		value = t.write(s.words, magnitude, count.Big().Sign() < 0)
	}
	s.used, s.words = s.used+1, s.words+need
	if at.key = key; c.shared {
		atomic.StoreUint64(&at.value, value)
	} else {
		at.value = value
	}
}

func (s *shard) restart(empty *table) {
	s.young.Store(empty)
	s.used, s.words = 0, 0
}

// reserve returns the young table with room for one entry and its words, or nil
// if that would pass limit.
func (s *shard) reserve(words int, limit int64) *table {
	t := s.young.Load()
	slots, room, from := len(t.slots), len(t.words), s.words
	if 4*(s.used+1) > 3*slots {
		slots = max(2*slots, firstSlots)
	}
	if from+words > room {
		from = room // Whoever still reads t must find new entries to lie past its words.
		need := from + words
		room = max(need, min(2*need, int((limit-int64(slots)*slotBytes)/wordBytes)))
	}
	if int64(slots)*slotBytes+int64(room)*wordBytes > limit {
		return nil
	}
	if slots > len(t.slots) || room > len(t.words) {
		t, s.words = t.grown(slots, room), from
		s.young.Store(t)
	}
	return t
}
