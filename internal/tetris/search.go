package tetris

import (
	"math/bits"

	"github.com/geosat-solver/geosat/internal/base/bignum"
)

// Stats counts what a run did.
type Stats struct {
	Nodes       int64 // targets that no stored box contained
	Resolutions int64
	Learned     int64 // resolvents stored
	Flushes     int64 // times that the store was full and was emptied
	MemoHits    int64
}

func (s *Stats) add(t Stats) {
	*s = Stats{s.Nodes + t.Nodes, s.Resolutions + t.Resolutions, s.Learned + t.Learned, s.Flushes + t.Flushes, s.MemoHits + t.MemoHits}
}

// Search is one thread's run of Tetris. Its exported fields are for its Knowledge.
type Search struct {
	Witness Witness // why the last target had no output
	Stats   Stats
	Pool    bignum.Pool // of the counts
	// Passed, unless nil, is told which cells known boxes closed in each target
	// that has an output.
	Passed func(st *Step, closed uint64)

	knowledge Knowledge
	roots     []*Step
	pieces    []Piece // of each target on the path, stacked
	err       error   // once set, the search unwinds
	nextPoll  int64
	crew      *crew
	place     uint32 // among the shared steps: a 1, then the path's bits
	found     bool   // this thread has met an output
}

// Stop ends the search with an error, unless it has one.
func (s *Search) Stop(err error) {
	if s.err == nil && err != nil {
		s.err, s.nextPoll = err, 0
	}
}

// skeleton is the paper's TetrisSkeleton on the target at which the path reaches
// a step, except that it carries on past an output. No known box contains the
// target. It returns the target's count, or nil with s.Witness containing the target.
func (s *Search) skeleton(st *Step) *bignum.Int {
	if s.Stats.Nodes++; s.Stats.Nodes >= s.nextPoll && !s.poll() {
		return s.Pool.Get(0)
	}
	if !st.Recalls {
		return s.split(st)
	}
	count, known := s.knowledge.Recall(st)
	if known {
		if st.Shared && count != nil {
			s.countOnce(count)
		}
		return count
	}
	if count = s.split(st); count != nil && !st.Shared && s.err == nil {
		s.knowledge.Remember(st, count)
	}
	return count
}

// split searches the open cells of the target and combines their answers. It does
// what halving the target Bits times would, a run of known boxes in one step.
func (s *Search) split(st *Step) *bignum.Int {
	open, alike := s.knowledge.Open(st)
	var total *bignum.Int
	mark, rest := len(s.pieces), st.Cells()&^open
	if open != 0 && len(st.Parts) == 0 {
		if total = s.Pool.Get(1); !st.Hidden {
			total.SetWord(uint64(bits.OnesCount64(open)))
		}
		open = 0
	}
	for open != 0 {
		cell := uint(bits.TrailingZeros64(open))
		var count *bignum.Int
		if st.Shared {
			count = s.share(st, cell)
		} else if s.knowledge.Enter(st, cell); len(st.Parts) == 1 {
			count = s.skeleton(st.Parts[0])
		} else {
			count = s.product(st)
		}
		if count == nil {
			fixed := s.Witness.Length() - int(st.Level)
			if fixed <= 0 {
				s.pieces = s.pieces[:mark]
				return nil
			}
			block := Block(cell, st.Bits-uint8(fixed))
			if open, rest = open&^block, rest&^block; total == nil {
				s.hold(mark, block)
			}
			continue
		}
		if open &= open - 1; st.Hidden || alike || s.err != nil {
			open = 0
		}
		if st.Weights != nil || alike && !st.Hidden {
			weigh(count, st.Weights, cell, alike)
		}
		if total == nil {
			total = count
		} else {
			total.Add(count)
			s.Pool.Put(count)
		}
	}
	if total == nil {
		s.knowledge.Resolve(st, s.pieces[mark:], rest)
	} else if s.Passed != nil {
		s.Passed(st, rest)
	}
	s.pieces = s.pieces[:mark]
	return total
}

// hold keeps the witness of a block in place of those of the blocks within it.
func (s *Search) hold(mark int, block uint64) {
	n := len(s.pieces)
	for n > mark && s.pieces[n-1].Cells&block != 0 {
		n--
	}
	s.pieces = append(s.pieces[:n], Piece{block, s.Witness})
}

// product multiplies the counts of a step's parts. The witness of one is a witness for all.
func (s *Search) product(st *Step) *bignum.Int {
	var product *bignum.Int
	for i, part := range st.Parts {
		count := s.skeleton(part)
		switch {
		case count == nil:
			if product != nil {
				s.Pool.Put(product)
			}
			if i > 0 && !st.Ordered {
				st.Parts[0], st.Parts[i] = part, st.Parts[0]
			}
			return nil
		case product == nil:
			product = count
		default:
			product.Mul(count)
			s.Pool.Put(count)
		}
	}
	return product
}

// weigh multiplies a count by the weight of a cell, or by that of both if they are alike.
func weigh(count *bignum.Int, weights *bignum.Weights, cell uint, alike bool) {
	switch {
	case weights == nil:
		count.Shift(1)
	case alike:
		count.Mul(&weights[bignum.IfFree])
	case cell == 0:
		count.Mul(&weights[bignum.IfFalse])
	default:
		count.Mul(&weights[bignum.IfTrue])
	}
}
