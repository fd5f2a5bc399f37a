package gapsearch

import (
	"math/bits"
	"slices"
	"sort"

	"github.com/geosat-solver/geosat/internal/join/relation"
	"github.com/geosat-solver/geosat/internal/tetris"
)

// bitTrie is an index whose bits come in any order, such as a quadtree's. It is a
// binary trie whose gaps are the missing children, and the rows sorted in its
// order stand for it.
type bitTrie struct {
	rows   *relation.Array
	arity  uint32
	splits []split
}

// split is one level of a bitTrie.
type split struct {
	column uint32
	v      int
	shift  uint8 // the bit of the code, from the least significant
	// gap has the search's levels that a gap at this split fixes.
	gap tetris.Witness
}

// span is a node of a bitTrie: the rows that agree before a split.
type span struct {
	from, to uint32
	depth    int
}

// probe is an atom's place in a bitTrie at one stage: as far down as the earlier
// digits lead, and no further than a gap.
type probe struct {
	*bitTrie
	span
	stage *stage
	above *probe
	// bound has the variables whose codes are whole by this stage.
	bound uint64
}

func (k *knowledge) addInterleaved(atom relation.Atom, own []int, layout relation.Layout) {
	t := &bitTrie{arity: uint32(len(own))}
	var gap tetris.Witness
	for i := range len(own) * int(k.width) {
		column, bit := i/int(k.width), i%int(k.width)
		if layout.Quadtree {
			column, bit = i%len(own), i/len(own)
		}
		v := atom.Vars[layout.Columns[column]]
		gap.Fix(k.levels[v]+uint32(bit), 1)
		t.splits = append(t.splits, split{uint32(column), v, k.width - 1 - uint8(bit), gap})
	}
	if layout.Quadtree {
		t.rows = atom.Rows.Quadtree(layout.Columns)
	} else {
		t.rows = &relation.Array{Cells: atom.Rows.InMemory().Permuted(layout.Columns).Cells}
	}
	above := &probe{span: span{to: uint32(len(t.rows.Cells)) / t.arity}}
	k.atomSources(atom, own, func(sg *stage, src *source) {
		p := &probe{bitTrie: t, stage: sg, above: above}
		for _, v := range src.vars[:len(src.vars)-1] {
			p.bound |= 1 << v
		}
		src.kind, src.probe, above = interleaved, p, p
	})
}

// half returns the child of a node on one side of its split.
func (t *bitTrie) half(n span, side uint32) span {
	at := &t.splits[n.depth]
	middle := n.from + uint32(sort.Search(int(n.to-n.from), func(i int) bool {
		return t.rows.At((n.from+uint32(i))*t.arity+at.column)>>at.shift&1 != 0
	}))
	if side == 0 {
		return span{n.from, middle, n.depth + 1}
	}
	return span{middle, n.to, n.depth + 1}
}

// decided returns the path's bit at a split, given the stage's first cell bits
// and how many more are free. It reports false if the path has not come to it.
func (p *probe) decided(at *split, values []uint32, cell uint, free uint8) (side uint32, ok bool) {
	sg := p.stage
	switch {
	case at.v != sg.v:
		return values[at.v] >> at.shift & 1, p.bound>>at.v&1 != 0
	case at.shift >= sg.after+sg.bits:
		return values[at.v] >> at.shift & 1, true
	case at.shift >= sg.after+free:
		return uint32(cell>>(at.shift-sg.after)) & 1, true
	}
	return 0, false
}

// descend follows the path from a node. It stops above a gap, and reports that.
func (p *probe) descend(n span, values []uint32, cell uint, free uint8) (_ span, gap bool) {
	for n.depth < len(p.splits) {
		side, ok := p.decided(&p.splits[n.depth], values, cell, free)
		if !ok {
			break
		}
		child := p.half(n, side)
		if child.from == child.to {
			return n, true
		}
		n = child
	}
	return n, false
}

// closed moves the probe to the current target, and returns the cells in gaps.
func (p *probe) closed(values []uint32) uint64 {
	p.span, _ = p.descend(p.above.span, values, 0, p.stage.bits)
	return p.closedIn(p.span, values, 0, p.stage.bits)
}

// closedIn halves a block of cells until it is in a gap or no gap can be met.
func (p *probe) closedIn(n span, values []uint32, cell uint, free uint8) uint64 {
	n, gap := p.descend(n, values, cell, free)
	if gap {
		return tetris.Block(cell, free)
	}
	left := len(p.splits) - n.depth
	if full := left < 32 && n.to-n.from == 1<<left; full || free == 0 || p.splits[n.depth].v != p.stage.v {
		return 0
	}
	return p.closedIn(n, values, cell, free-1) | p.closedIn(n, values, cell|1<<(free-1), free-1)
}

// gapAt returns the node above the gap that holds a closed cell, and how many of
// the digit's bits are free in that gap.
func (p *probe) gapAt(values []uint32, cell uint) (n span, free uint8) {
	n, _ = p.descend(p.span, values, cell, 0)
	for _, at := range slices.Backward(p.splits[:n.depth+1]) {
		if at.v == p.stage.v {
			return n, min(at.shift-p.stage.after, p.stage.bits)
		}
	}
	return n, p.stage.bits
}

// explain meets w with the gaps of some closed cells.
func (p *probe) explain(values []uint32, cells uint64, w *tetris.Witness) {
	for cells != 0 {
		cell := uint(bits.TrailingZeros64(cells))
		n, free := p.gapAt(values, cell)
		w.Meet(&p.splits[n.depth].gap)
		cells &^= tetris.Block(cell, free)
	}
}
