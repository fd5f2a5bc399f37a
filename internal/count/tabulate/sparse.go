package tabulate

import (
	"math/big"
	"math/bits"
	"slices"

	"github.com/geosat-solver/geosat/internal/base/bdd"
	"github.com/geosat-solver/geosat/internal/base/hugepage"
)

// state is one thing that the eliminated variables can leave to the others:
// values for the shown ones, and a condition on the hidden ones.
type state struct {
	values    uint64 // bit i is shown[i]
	condition bdd.Func
	place     uint32 // of its number
}

// sparse is a table that lists its states, each with a positive number. The numbers
// lie in pages, so that a growing table never copies them.
type sparse struct {
	vars, shown []int32 // the first to be eliminated is last
	states      []state
	pages       [][]big.Word
	limbs, bits int // of each number; none is longer
}

const (
	pageSize   = 256 // numbers
	stateBytes = 72  // what a state takes while it is joined, besides its number
)

func (t *sparse) bytesPerState() int64 { return int64(stateBytes + 8*t.limbs) }

func (t *sparse) bytes() int64 { return int64(len(t.states)) * t.bytesPerState() }

// at returns all the limbs at a place.
func (t *sparse) at(place uint32) []big.Word {
	return t.pages[place/pageSize][int(place%pageSize)*t.limbs:][:t.limbs]
}

// number is at, less the top limbs that are 0 throughout the table.
func (t *sparse) number(place uint32) []big.Word { return t.at(place)[:limbsFor(t.bits)] }

// reserve makes room for more states.
func (t *sparse) reserve(more int) {
	if n := len(t.states); n+more > cap(t.states) {
		t.states = append(hugepage.Make[state](n + max(n, more))[:0], t.states...)
	}
}

// setNumbers makes n the table's only page.
func (t *sparse) setNumbers(n numbers) {
	t.pages, t.limbs, t.bits = [][]big.Word{n.words}, n.limbs, n.bits
}

// spread returns the states with their values as bits for a superset of the shown
// variables, and the bits that the table has a say in.
func (t *sparse) spread(superset []int32) (states []state, mask uint64) {
	if n := len(t.shown); slices.Equal(t.shown, superset[:n]) {
		return t.states, 1<<n - 1
	}
	byByte := make([][256]uint64, (len(t.shown)+7)/8)
	for i, v := range t.shown {
		bit, images := uint64(1)<<slices.Index(superset, v), &byByte[i/8]
		mask |= bit
		for k := range 1 << (i % 8) {
			images[k|1<<(i%8)] = images[k] | bit
		}
	}
	states = hugepage.Make[state](len(t.states))
	for i, s := range t.states {
		values := uint64(0)
		for k := range byByte {
			values |= byByte[k][uint8(s.values>>(8*k))]
		}
		states[i] = state{values, s.condition, s.place}
	}
	return states, mask
}

const golden = 0x9e3779b97f4a7c15 // The top bits of its multiples make a hash.

// collector adds up numbers by state, one group of states at a time. No state may
// come in two groups.
type collector struct {
	sparse
	perPage int      // less than pageSize if fewer states are to come
	group   int      // its first state
	slots   []uint32 // open addressing: a state's place plus one, or 0
}

// begin starts a group of about so many states.
func (c *collector) begin(states int) {
	c.group = len(c.states)
	c.resize(4 << bits.Len(uint(states)))
}

func (c *collector) resize(slots int) {
	c.slots = slices.Grow(c.slots[:0], slots)[:slots]
	clear(c.slots)
	for _, s := range c.states[c.group:] {
		*c.find(s.values, s.condition) = s.place + 1
	}
}

// of returns the number of a state, which is 0 at first.
func (c *collector) of(values uint64, condition bdd.Func) []big.Word {
	if 2*(len(c.states)-c.group) >= len(c.slots) {
		c.resize(2 * len(c.slots))
	}
	slot := c.find(values, condition)
	if n := len(c.states); *slot == 0 {
		if n%pageSize == 0 {
			c.pages = append(c.pages, make([]big.Word, c.perPage*c.limbs))
		}
		c.reserve(1)
		c.states, *slot = append(c.states, state{values, condition, uint32(n)}), uint32(n+1)
	}
	return c.at(*slot - 1)
}

func (c *collector) find(values uint64, condition bdd.Func) *uint32 {
	for i := ((values*golden>>17 ^ values + uint64(condition)<<32) * golden) >> 32; ; i++ {
		slot := &c.slots[i&uint64(len(c.slots)-1)]
		if *slot == 0 {
			return slot
		}
		if s := &c.states[*slot-1]; s.values == values && s.condition == condition {
			return slot
		}
	}
}

// measure sets bits, once the numbers are complete.
func (c *collector) measure() {
	all := make([]big.Word, c.limbs)
	for _, page := range c.pages {
		for number := range slices.Chunk(page, c.limbs) {
			for i, word := range number {
				all[i] |= word
			}
		}
	}
	c.bits = new(big.Int).SetBits(all).BitLen()
}

// take adds the states of a part that has none in common with the table.
func (t *sparse) take(part *sparse) {
	if t.bits = max(t.bits, part.bits); len(t.pages) == 0 {
		t.states, t.pages = part.states, part.pages
		return
	}
	for i := range part.states {
		part.states[i].place += uint32(len(t.pages) * pageSize)
	}
	t.reserve(len(part.states))
	t.states, t.pages = append(t.states, part.states...), append(t.pages, part.pages...)
}
