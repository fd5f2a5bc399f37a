package gapsearch

import (
	"math/bits"
	"slices"
	"sort"

	"github.com/geosat-solver/geosat/internal/join/relation"
)

const (
	nodeBytes = 24
	// shortList is the most entries of a last level that are read again on each
	// visit, and not loaded.
	shortList = 6
	// longList is the most entries that are read through, and not searched.
	longList = 512
)

// node is a run of sibling entries of a trie that agree up to a digit. The cells
// that are not open are its gaps.
type node struct {
	open     uint64 // the digits that the entries have; 0 in the tree until it is loaded
	from, to uint32
	below    uint32 // the tree's node for the first open cell, with the others after it, or 0
	self     uint32 // its own place in the tree, or 0
}

// tree holds the gaps loaded so far: the paper's multilevel dyadic tree, with six
// levels to a node. Atoms on one index share its nodes. Once it is full, further
// gaps are read from the index on each visit.
type tree struct {
	nodes    []node
	maxNodes int
	tops     map[*relation.Trie]uint32
}

// cursor is an atom's place in its index at one stage.
type cursor struct {
	node
	stage *stage
	above *cursor // at the atom's stage before; nil at its first
	// epoch is that of the variable above when a first digit's node was found.
	epoch uint64
	trie  *relation.Trie
	level int  // of the trie
	last  bool // that is the trie's last
}

func (k *knowledge) addSorted(atom relation.Atom, columns []int) {
	trie := atom.Rows.Trie(columns)
	var above *cursor
	k.atomSources(atom, columns, func(sg *stage, src *source) {
		src.cursor = cursor{stage: sg, above: above, trie: trie, level: len(src.vars) - 1, last: len(src.vars) == len(columns)}
		if above = &src.cursor; atom.Negated {
			if src.kind = tracking; src.last && sg.after == 0 {
				src.kind = negated
			}
		}
	})
}

// follow brings a cursor to the node that the path leads to.
func (k *knowledge) follow(c *cursor) {
	up := c.above
	if c.stage.before == 0 {
		if up == nil {
			if c.epoch == 0 {
				c.epoch, c.node = always, k.top(c)
			}
			return
		}
		if c.epoch == k.epochs[up.stage.v] {
			return
		}
		c.epoch = k.epochs[up.stage.v]
	}
	bit := uint64(1) << (up.stage.cell & 63)
	rank := uint32(bits.OnesCount64(up.open & (bit - 1)))
	if up.open&bit == 0 {
		c.node = node{} // A negated atom has no such row.
		return
	}
	if up.below == 0 && c.stage.before == 0 && up.self != 0 {
		// Many a value is never entered, so the room for what follows waits until one is.
		if k.nodes[up.self].below == 0 {
			below := k.reserve(bits.OnesCount64(up.open))
			k.nodes[up.self].below = below
		}
		up.below = k.nodes[up.self].below
	}
	if up.below == 0 {
		c.node = k.read(c, k.entries(c, rank))
	} else if c.node = k.nodes[up.below+rank]; c.open == 0 {
		if c.stage.before == 0 {
			c.node = k.entries(c, rank)
		}
		c.self = up.below + rank
		c.node = k.read(c, c.node)
		k.nodes[c.self] = c.node
	}
}

// reserve adds empty nodes and returns the first, or 0 if the tree is full.
func (t *tree) reserve(n int) uint32 {
	first := len(t.nodes)
	if first+n > t.maxNodes {
		return 0
	}
	if first+n > cap(t.nodes) {
		t.nodes = slices.Grow(t.nodes, first+n)
	}
	t.nodes = t.nodes[:first+n]
	return uint32(first)
}

// top returns the first node of a cursor's trie.
func (k *knowledge) top(c *cursor) node {
	if k.tops[c.trie] == 0 {
		self := uint32(len(k.nodes))
		k.tops[c.trie], k.nodes = self, append(k.nodes, node{})
		n := k.read(c, node{from: c.trie.From, to: c.trie.To, self: self})
		k.nodes[self] = n
	}
	return k.nodes[k.tops[c.trie]]
}

// entries finds the entries below the cell taken above, the rank-th open one.
func (k *knowledge) entries(c *cursor, rank uint32) node {
	up := c.above
	if c.stage.before == 0 {
		bounds := c.trie.Starts[up.level].Slice(up.from+rank, up.from+rank+2)
		return node{from: bounds[0], to: bounds[1]}
	}
	values, shift := &c.trie.Values[c.level], up.stage.after&31
	prefix := uint64(k.values[c.stage.v] >> shift)
	from := seek(values, up.from+rank, up.to, prefix<<shift)
	return node{from: from, to: seek(values, from, up.to, (prefix+1)<<shift)}
}

// read finds the open cells of a run of entries. If the node is in the tree, it
// adds those of the attribute's next digit.
func (k *knowledge) read(c *cursor, n node) node {
	values, shift, digit := &c.trie.Values[c.level], c.stage.after&31, uint32(1)<<(c.stage.bits&31)-1
	divided := n.self != 0 && shift > 0 && (!c.last || n.to-n.from > shortList)
	if !divided && n.to-n.from <= longList {
		for _, code := range values.Slice(n.from, n.to) {
			n.open |= 1 << (code >> shift & digit & 63)
		}
		return n
	}
	var starts [65]uint32
	cells := 0
	for starts[0] = n.from; starts[cells] < n.to && cells < 64; cells++ {
		prefix := values.At(starts[cells]) >> shift
		n.open |= 1 << (prefix & digit & 63)
		starts[cells+1] = seek(values, starts[cells]+1, n.to, (uint64(prefix)+1)<<shift)
	}
	if divided {
		n.below = k.reserve(cells)
	}
	for i := 0; i < cells && n.below != 0; i++ {
		k.nodes[n.below+uint32(i)] = node{from: starts[i], to: starts[i+1]}
	}
	return n
}

// seek returns the first of some sibling entries whose value is at least code, or to.
func seek(values *relation.Array, from, to uint32, code uint64) uint32 {
	const near = 8
	for _, value := range values.Slice(from, min(from+near, to)) {
		if uint64(value) >= code {
			return from
		}
		from++
	}
	if from == to {
		return to
	}
	// Values are distinct, so the answer is no further off than the code is. Where
	// they are dense it is just that far, and nothing between is touched.
	to = uint32(min(uint64(to), uint64(from)+code-uint64(values.At(from-1))-1))
	if uint64(values.At(to-1)) < code {
		return to
	}
	return from + uint32(sort.Search(int(to-from), func(i int) bool { return uint64(values.At(from+uint32(i))) >= code }))
}
