package dynamic

import (
	"math/big"
	"math/bits"
	"slices"

	"github.com/geosat-solver/geosat/internal/bdd"
	"github.com/geosat-solver/geosat/internal/problem"
)

// state is one thing that the eliminated variables can leave to the others:
// values for the shown ones, and a condition on the hidden ones.
type state struct {
	values    uint64 // bit i is shown[i]
	condition bdd.Func
}

// sparse is a table that lists its states, each with a positive number.
type sparse struct {
	vars, shown []int32 // the first to be eliminated is last
	states      []state
	numbers
}

// stateBytes is what a state takes while it is joined, besides its number.
const stateBytes = 48

func (t *sparse) bytes() int64 { return int64(cap(t.states)) * int64(stateBytes+8*t.limbs) }

// spread returns each state's values as bits for a superset of the shown
// variables, and the bits that the table has a say in.
func (t *sparse) spread(superset []int32) (values []uint64, mask uint64) {
	byByte := make([][256]uint64, (len(t.shown)+7)/8)
	for i, v := range t.shown {
		bit, images := uint64(1)<<slices.Index(superset, v), &byByte[i/8]
		mask |= bit
		for k := range 1 << (i % 8) {
			images[k|1<<(i%8)] = images[k] | bit
		}
	}
	values = make([]uint64, len(t.states))
	for i, s := range t.states {
		for k := range byByte {
			values[i] |= byByte[k][uint8(s.values>>(8*k))]
		}
	}
	return values, mask
}

// joiner multiplies sparse tables within a memory bound.
type joiner struct {
	p        *problem.Problem
	buckets  *buckets
	store    *bdd.Store
	room     int64 // bytes for tables
	tooLarge bool
}

// level puts the variable to be eliminated first at the top of each diagram.
func (j *joiner) level(v int32) uint32 { return uint32(j.buckets.position[v]) }

const golden = 0x9e3779b97f4a7c15 // The top bits of its multiples make a hash.

// join returns the product of two tables, with the last of their variables taken
// out if eliminate is set. It returns nil at a limit.
func (j *joiner) join(a, b *sparse, eliminate bool) *sparse {
	out := &sparse{vars: j.buckets.arrange(slices.Concat(a.vars, b.vars)), shown: j.buckets.arrange(slices.Concat(a.shown, b.shown))}
	if len(out.shown) > 64 {
		j.tooLarge = true
		return nil
	}
	aValues, aMask := a.spread(out.shown)
	bValues, bMask := b.spread(out.shown)
	common, kept := aMask&bMask, aMask|bMask
	last := out.vars[len(out.vars)-1]
	quantify := eliminate && !j.p.Shown(int(last))
	if eliminate {
		if out.vars = out.vars[:len(out.vars)-1]; !quantify {
			out.shown, kept = out.shown[:len(out.shown)-1], kept>>1
		}
	}
	out.limbs = limbsFor(a.bits + b.bits + bits.Len(uint(len(aValues))) + bits.Len(uint(len(bValues))))

	// A hash join on the shown variables that both have. Chains hold places plus one.
	shift := 64 - bits.Len(uint(len(aValues)))
	heads, next := make([]int32, 1<<(64-shift)), make([]int32, len(aValues))
	for i, values := range aValues {
		head := &heads[(values&common)*golden>>shift]
		next[i], *head = *head, int32(i+1)
	}
	store, sums := j.store, collector{sparse: out}
	store.Work.Spend(200 + 2*len(aValues) + 2*len(bValues))
	aLimbs, bLimbs := limbsFor(a.bits), limbsFor(b.bits)
	for k, values := range bValues {
		for i := int(heads[(values&common)*golden>>shift]) - 1; i >= 0; i = int(next[i]) - 1 {
			if store.Work.Spend(2); (aValues[i]^values)&common != 0 {
				continue
			}
			condition := store.And(a.states[i].condition, b.states[k].condition)
			if quantify {
				condition = store.Or(store.Cofactors(condition, j.level(last)))
			}
			if condition != bdd.False {
				sum := sums.of(state{(aValues[i] | values) & kept, condition})
				addProduct(sum, a.words[i*a.limbs:][:aLimbs], b.words[k*b.limbs:][:bLimbs])
				// A large table misses the processor's cache.
				store.Work.Spend(6 + 4*bits.Len(uint(len(out.states)>>14)) + out.limbs/2 + aLimbs*bLimbs/3)
			}
		}
		j.tooLarge = out.bytes() > j.room/2 || len(out.states) > 1<<29
		if j.tooLarge || store.Failed() || store.Work.Over() {
			return nil
		}
	}
	return sums.finish()
}

// collector adds up a table's numbers by state.
type collector struct {
	*sparse
	slots []uint32 // open addressing: a state's place plus one, or 0
}

// of returns the number of a state, which is 0 at first.
func (c *collector) of(s state) []big.Word {
	if 2*len(c.states) >= len(c.slots) {
		c.slots = make([]uint32, max(2*len(c.slots), 16))
		c.states, c.words = slices.Grow(c.states, len(c.slots)/2-len(c.states)), slices.Grow(c.words, (len(c.slots)/2-len(c.states))*c.limbs)
		for i, known := range c.states {
			*c.find(known) = uint32(i + 1)
		}
	}
	slot := c.find(s)
	if *slot == 0 {
		c.states, c.words = append(c.states, s), c.words[:len(c.words)+c.limbs]
		*slot = uint32(len(c.states))
		clear(c.words[len(c.words)-c.limbs:])
	}
	return c.words[int(*slot-1)*c.limbs:][:c.limbs]
}

func (c *collector) find(s state) *uint32 {
	for i := ((s.values*golden>>17 ^ s.values + uint64(s.condition)<<32) * golden) >> 32; ; i++ {
		if slot := &c.slots[i&uint64(len(c.slots)-1)]; *slot == 0 || c.states[*slot-1] == s {
			return slot
		}
	}
}

// finish measures the numbers.
func (c *collector) finish() *sparse {
	all := make([]big.Word, c.limbs)
	for number := range slices.Chunk(c.words, c.limbs) {
		for i, word := range number {
			all[i] |= word
		}
	}
	c.bits = new(big.Int).SetBits(all).BitLen()
	return c.sparse
}
