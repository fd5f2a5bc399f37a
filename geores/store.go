package geores

import (
	"errors"
	"math"
)

// store is the paper's multilevel dyadic tree: a binary trie over the first
// attribute's intervals, whose nodes lead to tries over the second's, and so on.
//
// Nodes are indexes into one slice, and 0 is "none". Node 0's next is the root.
// At the last level, next is not a node but the tag of the box that ends there.
type store struct {
	order []int // the attribute of each level
	nodes []node
}

type node struct {
	child [2]uint32
	next  uint32
}

var errStoreFull = errors.New("the boxes need more than 2^32 tree nodes")

func newStore(order []int) *store { return &store{order: order, nodes: make([]node, 1)} }

// insert stores b under a non-zero tag, unless it is there already.
func (s *store) insert(b Box, tag uint32) (added bool, err error) {
	if uint64(len(s.nodes)) > math.MaxUint32-MaxBits-MaxAttributes {
		return false, errStoreFull
	}
	at := uint32(0)
	for _, attr := range s.order {
		if s.nodes[at].next == 0 {
			fresh := s.grow()
			s.nodes[at].next = fresh
		}
		at = s.nodes[at].next
		for i := range b[attr].Len {
			bit := b[attr].bit(i)
			if s.nodes[at].child[bit] == 0 {
				fresh := s.grow()
				s.nodes[at].child[bit] = fresh
			}
			at = s.nodes[at].child[bit]
		}
	}
	if s.nodes[at].next != 0 {
		return false, nil
	}
	s.nodes[at].next = tag
	return true, nil
}

func (s *store) grow() uint32 {
	s.nodes = append(s.nodes, node{})
	return uint32(len(s.nodes) - 1)
}

// containing visits the stored boxes that contain target, by lexicographically
// increasing prefix lengths, until visit returns false. Each is written to found.
func (s *store) containing(target, found Box, visit func(tag uint32) bool) {
	if root := s.nodes[0].next; root != 0 {
		s.walk(root, 0, target, found, visit)
	}
}

func (s *store) walk(at uint32, level int, target, found Box, visit func(uint32) bool) bool {
	if level == len(s.order) {
		return visit(at)
	}
	attr := s.order[level]
	x := target[attr]
	rest := x.Bits << (MaxWidth - x.Len)
	for depth := 0; ; depth++ {
		n := &s.nodes[at]
		if n.next != 0 {
			found[attr] = x.prefix(depth)
			if !s.walk(n.next, level+1, target, found, visit) {
				return false
			}
		}
		if at = n.child[rest>>63]; at == 0 || depth == x.Len {
			return true
		}
		rest <<= 1
	}
}

// first writes the first box that contains target to found and returns its tag,
// or 0 if there is none.
func (s *store) first(target, found Box) (tag uint32) {
	s.containing(target, found, func(t uint32) bool { tag = t; return false })
	return tag
}

// distinguishes reports whether a stored box meets target and tells its two
// halves in attr apart.
func (s *store) distinguishes(target Box, attr int) bool {
	var meets func(at uint32, level, depth int) bool
	meets = func(at uint32, level, depth int) bool {
		if at == 0 || level == len(s.order) {
			return at != 0
		}
		n, x := &s.nodes[at], target[s.order[level]]
		if (s.order[level] != attr || depth > x.Len) && meets(n.next, level+1, 0) {
			return true
		}
		if depth < x.Len {
			return meets(n.child[x.bit(depth)], level, depth+1)
		}
		return meets(n.child[0], level, depth+1) || meets(n.child[1], level, depth+1)
	}
	return meets(s.nodes[0].next, 0, 0)
}

// each visits every stored box. The box is reused between calls.
func (s *store) each(visit func(b Box, tag uint32)) {
	b := make(Box, len(s.order))
	var descend func(at uint32, level int, x Interval)
	descend = func(at uint32, level int, x Interval) {
		switch {
		case at == 0:
		case level == len(s.order):
			visit(b, at)
		default:
			b[s.order[level]] = x
			descend(s.nodes[at].next, level+1, Interval{})
			descend(s.nodes[at].child[0], level, x.half(0))
			descend(s.nodes[at].child[1], level, x.half(1))
		}
	}
	descend(s.nodes[0].next, 0, Interval{})
}
