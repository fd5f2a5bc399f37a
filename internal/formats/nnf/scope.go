package nnf

import (
	"math/bits"
	"slices"
)

// scope is a set of variables as a trie, with a word of them in each leaf; nil is
// empty. Sets share their common subtries, so that an operation costs what its
// operands differ by, and a chain of n gates does not take n² bits.
type scope struct {
	kids  [fanOut]*scope
	bits  uint64 // of a leaf
	first int32  // the variable of bit 0
	size  int32
	free  int32 // the circuit's node that leaves these variables free, once there is one
}

const (
	leafBits, fanBits = 6, 2
	fanOut            = 1 << fanBits
)

// depthFor returns the levels above the leaves in a trie for the variables up to vars.
func depthFor(vars int) int { return (bits.Len(uint(vars>>leafBits)) + fanBits - 1) / fanBits }

func slot(v int32, depth int) int32 { return v >> (leafBits + fanBits*(depth-1)) % fanOut }

func (s *scope) len() int32 {
	if s == nil {
		return 0
	}
	return s.size
}

// sized returns a new trie with the contents of s.
func sized(s scope) *scope {
	s.size, s.free = int32(bits.OnesCount64(s.bits)), 0
	for _, kid := range s.kids {
		s.size += kid.len()
	}
	return &s
}

func (s *scope) has(v int32, depth int) bool {
	for ; s != nil && depth > 0; depth-- {
		s = s.kids[slot(v, depth)]
	}
	return s != nil && s.bits>>(v%64)&1 == 1
}

// with returns the set with more variables, which ascend.
func (s *scope) with(vars []int32, depth int) *scope {
	if len(vars) == 0 {
		return s
	}
	var next scope
	if s != nil {
		next = *s
	}
	for len(vars) > 0 {
		n := 1
		if v := vars[0]; depth == 0 {
			next.first, next.bits = v&^63, next.bits|1<<(v%64)
		} else {
			i := slot(v, depth)
			if n = slices.IndexFunc(vars, func(v int32) bool { return slot(v, depth) != i }); n < 0 {
				n = len(vars)
			}
			next.kids[i] = next.kids[i].with(vars[:n], depth-1)
		}
		vars = vars[n:]
	}
	return sized(next)
}

// union also makes t share the subtries that prove equal to those of s, so that
// they are not compared again.
func (s *scope) union(t *scope) *scope {
	switch {
	case s == nil:
		return t
	case t == nil || s == t:
		return s
	}
	all := scope{bits: s.bits | t.bits, first: s.first}
	size := int32(bits.OnesCount64(all.bits))
	for i, kid := range s.kids {
		if all.kids[i] = kid.union(t.kids[i]); all.kids[i].len() == t.kids[i].len() {
			t.kids[i] = all.kids[i]
		}
		size += all.kids[i].len()
	}
	switch size {
	case s.size:
		return s
	case t.size:
		return t
	}
	return sized(all)
}

// without returns what a subset leaves of s.
func (s *scope) without(subset *scope) *scope {
	switch subset.len() {
	case 0:
		return s
	case s.size:
		return nil
	}
	rest := scope{bits: s.bits &^ subset.bits, first: s.first}
	for i, kid := range s.kids {
		rest.kids[i] = kid.without(subset.kids[i])
	}
	return sized(rest)
}

// appendTo appends the variables, ascending.
func (s *scope) appendTo(vars []int32) []int32 {
	if s == nil {
		return vars
	}
	for word := s.bits; word != 0; word &= word - 1 {
		vars = append(vars, s.first+int32(bits.TrailingZeros64(word)))
	}
	for _, kid := range s.kids {
		vars = kid.appendTo(vars)
	}
	return vars
}
