package gapsearch

import (
	"math/bits"
	"slices"

	"github.com/geosat-solver/geosat/internal/tetris"
)

// maxShapes bounds the lookups for stored resolvents at a stage. Past it, a
// resolvent is stored as the part of it that fixes its whole context.
const maxShapes = 12

// learn stores a resolvent at the stage where it ends. Those that fix the same
// earlier levels share a table from the values there to the cells that they close.
func (k *knowledge) learn(w *tetris.Witness) {
	length := uint32(w.Length())
	if length == 0 {
		return
	}
	sg, shape := k.stageAt[length-1], *w
	if shape.Cut(sg.level); shape.Equal(&sg.path) {
		return
	}
	src := sg.holding(&shape)
	if src == nil && sg.shapes >= maxShapes-k.options.fewerShapes {
		shape = k.fixing(slices.Collect(k.forest.Context[sg.v].All()))
		shape.Fix(k.levels[sg.v], uint32(sg.before))
		src = sg.holding(&shape)
	}
	if src == nil {
		src = &source{kind: resolved, witness: shape, store: &table[uint64]{key: k.keyFor(sg, &shape)}}
		at, _ := slices.BinarySearchFunc(sg.sources, src, byGenerality)
		sg.sources, sg.shapes = slices.Insert(sg.sources, at, src), sg.shapes+1
	}
	closed, _ := src.store.get(&k.path)
	k.search.Stats.Learned++
	if src.store.put(&k.path, closed|tetris.Block(sg.cell, sg.bits-uint8(length-sg.level))) {
		k.search.Stats.Flushes++
	}
}

func (sg *stage) holding(shape *tetris.Witness) *source {
	for _, src := range sg.sources {
		if src.kind == resolved && src.witness.Equal(shape) {
			return src
		}
	}
	return nil
}

// keyFor returns the key of the prefixes that a shape fixes.
func (k *knowledge) keyFor(sg *stage, shape *tetris.Witness) key {
	fixed := make([]uint8, len(k.levels))
	for level := range shape.Levels() {
		fixed[k.stageAt[level].v]++
	}
	by, leading := key{scope: -1}, true
	for _, v := range append(slices.Clip(k.forest.Ancestors[sg.v]), sg.v) {
		if leading = leading && fixed[v] == k.width; leading {
			by.scope = v
		} else if fixed[v] > 0 {
			by.add(v, fixed[v], k.width)
		}
	}
	return by
}

// largestBlock returns how many bits are free in the largest dyadic block of
// some cells that holds one of them.
func largestBlock(cells uint64, cell uint, most uint8) uint8 {
	// The nearest missing cell on either side bounds the block.
	above := ^cells >> cell
	if above != 0 {
		most = min(most, uint8(bits.Len(cell^(cell+uint(bits.TrailingZeros64(above))))-1))
	}
	if below := ^cells & (1<<cell - 1); below != 0 {
		most = min(most, uint8(bits.Len(cell^uint(bits.Len64(below)-1))-1))
	}
	return most
}
