// Package bdd has reduced ordered binary decision diagrams (Bryant, 1986), with
// complemented edges. Equal functions are equal numbers, so they can serve as keys.
package bdd

import (
	"math/bits"
	"slices"

	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/hugepage"
)

// Func is a Boolean function: twice a node's number, plus one if it is negated.
type Func uint32

// The constants.
const (
	False Func = 0
	True  Func = 1
)

// Not returns the opposite function.
func (f Func) Not() Func { return f ^ 1 }

// node tests the variable of a level. Its low edge is never negated.
type node struct {
	level     uint32
	low, high Func
}

// memo is a conjunction that has been worked out.
type memo struct{ a, b, both Func }

// bytesPerSlot covers a slot, half a node and half a memo, and their copies while growing.
const bytesPerSlot = 24

// lookEvery is how many conjunctions pass between looks at the context.
const lookEvery = 1024

// Store holds functions. It frees none, so it suits work of a bounded size.
type Store struct {
	// Work is charged for each step, and may be replaced once it has run out.
	Work *budget.Budget

	nodes    []node
	slots    []uint32 // open addressing: a node's number, or 0
	memos    []memo   // a newer one overwrites an older
	maxSlots int
	full     bool
	steps    uint32
	over     *budget.Budget // one that was found to have ended
}

// New returns a store of at most about maxBytes that charges its steps to work.
func New(maxBytes int64, work *budget.Budget) *Store {
	return &Store{
		Work: work, nodes: []node{{level: ^uint32(0)}}, slots: make([]uint32, 16), memos: make([]memo, 8),
		maxSlots: int(min(maxBytes/bytesPerSlot, 1<<30)),
	}
}

// Len returns the number of nodes.
func (s *Store) Len() int { return len(s.nodes) }

// Full reports that the memory has run out.
func (s *Store) Full() bool { return s.full }

// Failed reports that the memory or the budget has ended. Results given since
// then are wrong; earlier ones stay right.
func (s *Store) Failed() bool { return s.full || s.Work.Left() == 0 || s.over == s.Work }

func hash(a, b Func, level uint32) uint64 {
	h := (uint64(a)<<32 | uint64(b) + uint64(level)*0xc2b2ae3d27d4eb4f) * 0x9e3779b97f4a7c15
	return (h ^ h>>32) * 0x9e3779b97f4a7c15 >> 32
}

// Branch returns the function that is low where the level's variable is false and
// high where it is true. Those may depend only on greater levels.
func (s *Store) Branch(level uint32, low, high Func) Func {
	if low == high {
		return low
	}
	negated := low & 1
	n := node{level, low ^ negated, high ^ negated}
	slot := s.find(n)
	if *slot != 0 {
		return Func(2**slot) | negated
	}
	if s.full {
		return False
	}
	*slot, s.nodes = uint32(len(s.nodes)), append(s.nodes, n)
	if 2*len(s.nodes) >= len(s.slots) {
		s.grow()
	}
	return Func(2*(len(s.nodes)-1)) | negated
}

func (s *Store) find(n node) *uint32 {
	for i, mask := hash(n.low, n.high, n.level), uint64(len(s.slots)-1); ; i++ {
		if slot := &s.slots[i&mask]; *slot == 0 || s.nodes[*slot] == n {
			return slot
		}
	}
}

func (s *Store) grow() {
	size := 2 * len(s.slots)
	if s.full = size > s.maxSlots; s.full {
		return
	}
	s.slots, s.memos = hugepage.Make[uint32](size), hugepage.Make[memo](size/2)
	s.nodes = append(hugepage.Make[node](size / 2)[:0], s.nodes...)
	for i, n := range s.nodes[1:] {
		*s.find(n) = uint32(i + 1)
	}
	s.Work.Spend(2 * len(s.nodes))
}

// Level returns the least level that a function other than a constant depends on.
func (s *Store) Level(f Func) uint32 { return s.nodes[f>>1].level }

// Cofactors returns f with the level's variable false, and with it true. f may
// not depend on a lesser level.
func (s *Store) Cofactors(f Func, level uint32) (low, high Func) {
	if n := &s.nodes[f>>1]; n.level == level {
		return n.low ^ f&1, n.high ^ f&1
	}
	return f, f
}

// Or returns the disjunction.
func (s *Store) Or(a, b Func) Func { return s.And(a.Not(), b.Not()).Not() }

// And returns the conjunction.
func (s *Store) And(a, b Func) Func {
	a, b = min(a, b), max(a, b)
	switch {
	case a == True || a == b:
		return b
	case a == False || a == b.Not() || s.Failed():
		return False
	}
	s.Work.Spend(2)
	h := hash(a, b, 0)
	if m := s.memos[h&uint64(len(s.memos)-1)]; m.a == a && m.b == b {
		return m.both
	}
	s.step()
	level := min(s.nodes[a>>1].level, s.nodes[b>>1].level)
	aLow, aHigh := s.Cofactors(a, level)
	bLow, bHigh := s.Cofactors(b, level)
	both := s.Branch(level, s.And(aLow, bLow), s.And(aHigh, bHigh))
	if !s.Failed() {
		s.memos[h&uint64(len(s.memos)-1)] = memo{a, b, both}
	}
	return both
}

// Restrict returns f with the literals of a cube set.
func (s *Store) Restrict(f, cube Func) Func {
	for cube != True && f > True && s.Level(cube) <= s.Level(f) {
		level := s.Level(cube)
		low, high := s.Cofactors(f, level)
		ifLow, ifHigh := s.Cofactors(cube, level)
		if f, cube = low, ifLow; ifLow == False {
			f, cube = high, ifHigh
		}
	}
	if cube == True || f <= True || s.Failed() {
		return f
	}
	// No function has the top bit, which tells these memos from those of And.
	key, h := memo{a: f | 1<<31, b: cube}, hash(f, cube, 1)
	if m := s.memos[h&uint64(len(s.memos)-1)]; m.a == key.a && m.b == key.b {
		return m.both
	}
	s.step()
	level := s.Level(f)
	low, high := s.Cofactors(f, level)
	if key.both = s.Branch(level, s.Restrict(low, cube), s.Restrict(high, cube)); !s.Failed() {
		s.memos[h&uint64(len(s.memos)-1)] = key
	}
	return key.both
}

// step charges for an operation that no memo has spared.
func (s *Store) step() {
	s.Work.Spend(4 + bits.Len(uint(len(s.nodes)>>14))*2) // A large store misses the processor's cache.
	if s.steps++; s.steps%lookEvery == 0 && s.Work.Over() {
		s.over = s.Work
	}
}

// Support returns the levels that f depends on, ascending.
func (s *Store) Support(f Func) (levels []uint32) {
	seen := map[Func]bool{False: true}
	for stack := []Func{f &^ 1}; len(stack) > 0; {
		f, stack = stack[len(stack)-1], stack[:len(stack)-1]
		if n := s.nodes[f>>1]; !seen[f] {
			seen[f], levels, stack = true, append(levels, n.level), append(stack, n.low, n.high&^1)
		}
	}
	s.Work.Spend(8 * len(seen))
	slices.Sort(levels)
	return slices.Compact(levels)
}
