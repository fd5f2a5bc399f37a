package gapsearch

import (
	"math/bits"

	"github.com/geosat-solver/geosat/geores"
	"github.com/geosat-solver/geosat/internal/join/relation"
	"github.com/geosat-solver/geosat/internal/tetris"
)

// Ledger takes a run's words of cells apart into the paper's boxes and
// resolutions, and counts them. The search is the same with it, but slower.
type Ledger struct {
	// Gap, unless nil, is given each gap box when it is first used, with an interval
	// for each variable. The box is reused. If the run ends and its head keeps every
	// variable, these boxes cover all but the answers.
	Gap func(geores.Box)

	// These describe the latest run, finished or not.
	Stats  tetris.Stats
	Loaded int64 // distinct gaps that met a target
	Used   int64 // those of them that closed a cell
	// Reached has, if Gap is set, a bit for each code that may be in an answer.
	Reached []uint64

	box geores.Box
}

// tally holds the numbers of one condition's gaps that are loaded and used, 64 to a word.
type tally struct{ loaded, used map[uint64]uint64 }

// first adds a number to a set, and reports that it is new.
func first(set *map[uint64]uint64, number uint64) bool {
	word := (*set)[number/64]
	if word>>(number%64)&1 != 0 {
		return false
	}
	if *set == nil {
		*set = map[uint64]uint64{}
	}
	(*set)[number/64] = word | 1<<(number%64)
	return true
}

func (l *Ledger) begin(j *relation.Join) {
	if *l = (Ledger{Gap: l.Gap, box: make(geores.Box, j.Vars)}); l.Gap != nil {
		l.Reached = make([]uint64, 1<<j.Width()/64+1)
	}
}

func (l *Ledger) enterWholeSpace() {
	if l.Loaded, l.Used = 1, 1; l.Gap != nil {
		l.Gap(l.box)
	}
}

// gap is one of a source's boxes in the current target.
type gap struct {
	src    *source
	cell   uint   // one that it holds
	free   uint8  // bits of the digit
	number uint64 // among the condition's gaps
	depth  int    // of an interleaved index's split
}

// gapAt returns a source's box that holds a closed cell.
func (k *knowledge) gapAt(sg *stage, src *source, cell uint) gap {
	g := gap{src: src, cell: cell}
	switch src.kind {
	case compared:
		// Its number is its interval's place in the attribute's binary tree, twice over for a point.
		g.free = k.comparedFree(sg, src, cell)
		g.number = 2 * (1<<(sg.before+sg.bits-g.free) | k.interval(sg, g).Bits)
		if cell == sg.digit(k.values[src.other]) {
			g.number++
		}
	case interleaved:
		var n span
		n, g.free = src.probe.gapAt(k.values, cell)
		g.depth, g.number = n.depth, uint64(n.from)*uint64(len(src.probe.splits))+uint64(n.depth)
	case negated:
		g.number = nodeNumber(sg, src) | uint64(64+cell)
	default:
		g.free = largestBlock(src.closed, cell, sg.bits)
		g.number = nodeNumber(sg, src) | uint64(64+cell)>>g.free
	}
	return g
}

// nodeNumber tells a cursor's node from the atom's others, and leaves the last
// seven bits for a block's place in the word's binary tree.
func nodeNumber(sg *stage, src *source) uint64 { return (uint64(sg.level)<<32 | uint64(src.from)) << 7 }

func (k *knowledge) interval(sg *stage, g gap) geores.Interval {
	prefix := uint64(k.values[sg.v]) >> (sg.after + sg.bits)
	return geores.Interval{Bits: (prefix<<sg.bits | uint64(g.cell)) >> g.free, Len: int(sg.before + sg.bits - g.free)}
}

// load counts the gaps with which a source has just met the target.
func (k *knowledge) load(sg *stage, src *source) {
	cells, whole := src.closed&sg.cells, src.kind == sorted || src.kind == negated
	if cells == 0 || src.kind == resolved || whole && !first(&src.tally.loaded, nodeNumber(sg, src)) {
		return
	}
	for cells != 0 {
		g := k.gapAt(sg, src, uint(bits.TrailingZeros64(cells)))
		if whole || first(&src.tally.loaded, g.number) {
			k.ledger.Loaded++
		}
		cells &^= tetris.Block(g.cell, g.free)
	}
}

// use enters the largest boxes of the blamed sources that close some cells, and
// returns how many it takes.
func (k *knowledge) use(sg *stage, asked []*source, cells uint64) (boxes int) {
	for ; cells != 0; boxes++ {
		cell := uint(bits.TrailingZeros64(cells))
		var best gap
		for _, src := range asked {
			closes := src.blamed
			if closes != 0 && src.kind != compared && src.kind != interleaved {
				closes = src.closed
			}
			if closes>>cell&1 != 0 {
				if g := k.gapAt(sg, src, cell); best.src == nil || g.free > best.free {
					best = g
				}
			}
		}
		if best.src.kind != resolved && first(&best.src.tally.used, best.number) {
			if k.ledger.Used++; k.ledger.Gap != nil {
				k.ledger.Gap(k.boxOf(sg, best))
			}
		}
		cells &^= tetris.Block(cell, best.free)
	}
	return boxes
}

// passed enters the boxes beside a target's outputs.
func (k *knowledge) passed(st *tetris.Step, closed uint64) {
	sg := k.roles[st.ID].stage
	k.use(sg, sg.blame(closed), closed)
	if k.ledger.Gap != nil && sg.after == 0 {
		code := uint64(k.values[sg.v]) >> sg.bits << sg.bits
		k.ledger.Reached[code/64] |= sg.cells &^ closed << (code % 64)
	}
}

func (k *knowledge) boxOf(sg *stage, g gap) geores.Box {
	box, own := k.ledger.box, k.interval(sg, g)
	clear(box)
	prefix := func(v, n int) { box[v] = geores.Interval{Bits: uint64(k.values[v]) >> (int(k.width) - n), Len: n} }
	switch src := g.src; src.kind {
	case compared:
		if src.other < len(box) {
			prefix(src.other, own.Len)
		}
	case interleaved:
		for _, at := range src.probe.splits[:g.depth+1] {
			prefix(at.v, int(k.width-at.shift))
		}
	default:
		for _, v := range src.vars {
			prefix(v, int(k.width))
		}
	}
	box[sg.v] = own
	return box
}
