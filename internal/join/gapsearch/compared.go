package gapsearch

import (
	"math/bits"

	"github.com/geosat-solver/geosat/internal/join/query"
	"github.com/geosat-solver/geosat/internal/tetris"
)

// The pairs of codes with one less than the other are the boxes ⟨p0, p1⟩ for every
// prefix p, and the equal ones are points. So a comparison has gaps at a stage only
// while the two codes agree in their earlier digits.

// failing returns the cells in which a comparison fails.
func (k *knowledge) failing(sg *stage, src *source) (cells uint64) {
	other := k.values[src.other] >> (sg.after & 31)
	if (other^k.values[sg.v]>>(sg.after&31))>>(sg.bits&31) != 0 {
		return 0
	}
	equal := uint64(1) << (sg.digit(k.values[src.other]) & 63)
	if src.op&query.Less == 0 {
		cells = equal - 1
	}
	if src.op&query.Greater == 0 {
		cells |= -equal << 1
	}
	if src.op&query.Equal == 0 && sg.after == 0 {
		cells |= equal
	}
	return cells
}

// digit returns the cell in which a code lies.
func (sg *stage) digit(code uint32) uint {
	return uint(code >> (sg.after & 31) & (1<<(sg.bits&31) - 1))
}

// comparedFree returns how many of the digit's bits are free in the gap that holds a cell.
func (k *knowledge) comparedFree(sg *stage, src *source, cell uint) uint8 {
	return uint8(max(bits.Len(cell^sg.digit(k.values[src.other])), 1) - 1)
}

// explainFailing meets w with the gaps of the blamed cells. That nearest to the
// other code fixes the most of it.
func (k *knowledge) explainFailing(sg *stage, src *source, w *tetris.Witness) {
	w.Fix(k.levels[sg.v], uint32(sg.before))
	if src.other >= len(k.levels) {
		return // A constant has no levels.
	}
	digit, free := sg.digit(k.values[src.other]), uint8(0)
	for free < sg.bits-1 && src.blamed&tetris.Block(digit, free+1) == 0 {
		free++
	}
	w.Fix(k.levels[src.other], uint32(sg.before+sg.bits-free))
}
