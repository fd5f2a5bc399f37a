package tetris

import (
	"context"
	"math/bits"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/truthtable"
)

// An edge of either trie is 0 for no box, leaf plus a box's number where that
// box ends, and otherwise a node's index.
const leaf = 1 << 31

// node is a node of the ternary trie of input boxes. The boxes below it agree
// on every earlier level. Those that fix this level hang from child; those that
// leave it open hang from open, which skips to the next level that one fixes.
type node struct {
	child [2]uint32
	open  uint32
	level uint32
}

// trie holds the clauses as boxes. A box's number is its clause's, from 0.
type trie struct {
	nodes  []node
	sample []uint32 // by node: a box below it, which spells the node's prefix
	root   uint32
	low    []uint64 // by box: the levels below 64 that it fixes

	clauses *cnf.Rows
	levelOf []uint32 // by variable
	wide    bool     // there are more than 64 levels
}

// A move is twice a level plus the value that a box has there.
type move = uint32

func newTrie(ctx context.Context, clauses *cnf.Rows, levelOf []uint32, levels int) *trie {
	t := &trie{nodes: make([]node, 1), sample: make([]uint32, 1), low: make([]uint64, clauses.Len()), clauses: clauses, levelOf: levelOf, wide: levels > 64}
	boxes := t.narrowBoxes
	if t.wide {
		boxes = t.wideBoxes
	}
	// Neighbouring boxes tend to share a prefix, so each insertion resumes from
	// the path of the one before.
	var previous []move
	var path []uint32
	for box, moves := range boxes {
		if box%1024 == 0 && ctx.Err() != nil {
			break
		}
		if len(moves) == 0 {
			t.root = leaf | uint32(box)
			break
		}
		shared := 0
		for shared < min(len(path), len(moves))-1 && moves[shared] == previous[shared] {
			shared++
		}
		path = t.insert(path[:shared], moves, uint32(box))
		previous = append(previous[:0], moves...)
	}
	return t
}

// narrowBoxes yields each box of at most 64 levels with its moves, which bit
// sets put in order. Tautologies forbid nothing and are left out.
func (t *trie) narrowBoxes(yield func(int, []move) bool) {
	var moves [64]move
	for box := range t.low {
		var zeros, ones uint64
		for _, l := range t.clauses.At(box) {
			negative := l >> 31
			bit := uint64(1) << (t.levelOf[(l^negative)-negative] & 63)
			ones |= bit & uint64(negative)
			zeros |= bit &^ uint64(negative)
		}
		t.low[box] = zeros | ones
		n := 0
		for rest := zeros | ones; rest != 0; rest &= rest - 1 {
			level := bits.TrailingZeros64(rest)
			moves[n&63] = move(2*level) | move(ones>>level&1)
			n++
		}
		if zeros&ones == 0 && !yield(box, moves[:n]) {
			return
		}
	}
}

// wideBoxes is narrowBoxes for any number of levels. Chains of open edges can
// then be long, so boxes come in descending order and each joins at the head.
func (t *trie) wideBoxes(yield func(int, []move) bool) {
	spelled := make([][]move, len(t.low))
	storage := make([]move, 0, t.clauses.Literals())
	var boxes []int
	for box := range t.low {
		start := len(storage)
		for _, l := range t.clauses.At(box) {
			level := t.levelOf[l.Var()]
			t.low[box] |= 1 << level
			storage = append(storage, 2*level|uint32(l)>>31)
		}
		slices.Sort(storage[start:])
		moves := slices.Compact(storage[start:])
		tautology := false
		for i := 1; i < len(moves); i++ {
			tautology = tautology || moves[i]/2 == moves[i-1]/2
		}
		if !tautology {
			spelled[box], boxes = moves, append(boxes, box)
		}
	}
	slices.SortFunc(boxes, func(a, b int) int { return slices.Compare(spelled[b], spelled[a]) })
	for _, box := range boxes {
		if !yield(box, spelled[box]) {
			return
		}
	}
}

// insert adds a box. path holds the nodes of its first moves, and is returned
// extended. A box replaces those that continue it, and yields to one that it
// continues.
func (t *trie) insert(path []uint32, moves []move, box uint32) []uint32 {
	if room := len(moves); cap(t.nodes)-len(t.nodes) < room { // edge points into nodes
		t.nodes = slices.Grow(t.nodes, len(t.nodes)+room)
		t.sample = slices.Grow(t.sample, len(t.nodes)+room)
	}
	edge := &t.root
	if n := len(path); n > 0 {
		edge = &t.nodes[path[n-1]].child[moves[n-1]&1]
	}
	for _, s := range moves[len(path):] {
		if *edge >= leaf {
			return path
		}
		for *edge != 0 && t.nodes[*edge].level < s/2 {
			edge = &t.nodes[*edge].open
		}
		if *edge == 0 || t.nodes[*edge].level > s/2 {
			t.nodes = append(t.nodes, node{open: *edge, level: s / 2})
			t.sample = append(t.sample, box)
			*edge = uint32(len(t.nodes) - 1)
		}
		path = append(path, *edge)
		edge = &t.nodes[*edge].child[s&1]
	}
	if *edge < leaf {
		*edge = leaf | box
	}
	return path
}

// covered returns the points of the last levels that the boxes below an edge
// cover; last is the final level.
func (t *trie) covered(edge, last uint32) uint64 {
	var points uint64
	for ; edge != 0; edge = t.nodes[edge].open {
		if edge >= leaf {
			return ^uint64(0)
		}
		n := &t.nodes[edge]
		half := truthtable.Column(int(last - n.level))
		points |= t.covered(n.child[0], last)&^half | t.covered(n.child[1], last)&half
	}
	return points
}

// witness sets w to an input box.
func (t *trie) witness(w *Witness, box uint32) {
	*w = Witness{id: int64(box) + 1}
	if w.low[0] = t.low[box]; !t.wide {
		return
	}
	for _, l := range t.clauses.At(int(box)) {
		if level := t.levelOf[l.Var()]; level < lowLevels {
			w.low[level/64] |= 1 << (level % 64)
		} else {
			w.high = append(w.high, level)
		}
	}
	w.high = distinct(w.high)
}
