package tetris

import "github.com/geosat-solver/geosat/internal/base/bignum"

// MaxBits is the most levels in one step, whose cells are the bits of a word.
const MaxBits = 6

// Step is a run of levels that the search splits at once, into 2^Bits cells.
// Cell c is the part of the target in which those levels spell c.
type Step struct {
	ID    uint32 // for the Knowledge's own use
	Level uint32 // the first
	Bits  uint8
	// Hidden asks only whether there is an output. Its parts are hidden too.
	Hidden bool
	// Recalls makes the search try Recall first, and call Remember afterwards.
	Recalls bool
	// Shared lets threads divide the cells. It holds for some first steps below a
	// root, of at most MaxSharedBits together. Each is shown and has parts, and all
	// but the last have one. Recall answers there alike for every thread.
	Shared bool
	// Ordered keeps the parts in their order. Otherwise one that is covered moves
	// to the front.
	Ordered bool
	// Weights, unless nil, weighs the two cells of a step of one bit.
	Weights *bignum.Weights
	// Parts are searched in each cell, at later levels. No box fixes levels of
	// two of them, so their counts multiply. Without parts a cell is one output.
	Parts []*Step
}

// Cells returns the set of all the step's cells.
func (st *Step) Cells() uint64 { return Block(0, st.Bits) }

// Block returns the 2^free cells of the dyadic interval that holds a cell.
func Block(cell uint, free uint8) uint64 {
	size := uint(1) << (free & 7)
	return (1<<size - 1) << (cell &^ (size - 1) & 63)
}

// Piece is a block of a step's cells that the search found covered, with its witness.
type Piece struct {
	Cells   uint64
	Witness Witness
}

// Knowledge is the paper's knowledge base: the input boxes and the stored
// resolvents. It follows the search down, so that it looks only at the boxes that
// meet the target. Each method speaks of the target at which the path reaches a step.
type Knowledge interface {
	// Open returns the cells that no known box contains. If they are alike, no
	// input box tells the two cells of a step of one bit apart.
	Open(st *Step) (cells uint64, alike bool)
	// Enter extends the path by an open cell.
	Enter(st *Step, cell uint)
	// Resolve sets the search's witness to the resolvent of the pieces and of known
	// boxes that contain the rest of the cells, and may store it.
	Resolve(st *Step, pieces []Piece, rest uint64)
	// Recall may give the target's count without a search: nil, with the search's
	// witness set, if it is covered.
	Recall(st *Step) (count *bignum.Int, known bool)
	// Remember is told the count of a target that was searched and is not covered.
	Remember(st *Step, count *bignum.Int)
}
