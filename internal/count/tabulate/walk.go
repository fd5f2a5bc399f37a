package tabulate

import (
	"math/big"
	"math/bits"
	"sync/atomic"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/truthtable"
	"github.com/geosat-solver/geosat/internal/count/algebra"
	"github.com/geosat-solver/geosat/internal/sat"
)

// An index is walked in blocks of 64, so that a word says which are allowed.
const blockBits = truthtable.Vars

// forbidden is a clause: the points that falsify it, in the blocks whose number
// has the bits ones among the bits fixed.
type forbidden struct{ points, fixed, ones uint64 }

func (c *combiner) forbid(clauses [][]sat.Lit) []forbidden {
	out := make([]forbidden, len(clauses))
	for i, clause := range clauses {
		f := forbidden{points: ^uint64(0)}
		for _, l := range clause {
			if column := c.column[l.Var()]; column < blockBits {
				f.points &= truthtable.Falsifying(int(column), l&1 == 1)
			} else {
				f.fixed |= 1 << (column - blockBits)
				f.ones |= uint64(l&1) << (column - blockBits)
			}
		}
		out[i] = f
	}
	return out
}

// cursor follows a table's entries while an index over more variables is walked.
type cursor struct {
	numbers
	within  [1 << blockBits]int // the offset of each point from its block's
	strides [64 - blockBits]int // what each bit of a block's number adds to its offset
}

func (c *combiner) follow(t *table) *cursor {
	var strides [64]int
	for i, v := range t.vars {
		strides[c.column[v]] = t.limbs << i
	}
	cur := &cursor{numbers: t.numbers, strides: [64 - blockBits]int(strides[blockBits:])}
	for point := 1; point < len(cur.within); point++ {
		cur.within[point] = cur.within[point&(point-1)] + strides[bits.TrailingZeros(uint(point))]
	}
	return cur
}

// at returns the words from a block's first entry on.
func (c *cursor) at(block uint64) []big.Word {
	offset := 0
	for ; block != 0; block &= block - 1 {
		offset += c.strides[bits.TrailingZeros64(block)]
	}
	return c.words[offset:]
}

// walk fills out with the products of a and b, over an index of so many
// variables of which out keeps all or all but the last.
type walk struct {
	a, b, out  *cursor
	rules      []forbidden
	vars, kept int
	last       cnf.Lit        // the variable that out does not keep, or 0
	negative   bool           // subtract where it is true
	words      *algebra.Words // nil for counts
}

// blocksPerTurn is how many of out's blocks a thread takes at a time.
const blocksPerTurn = 32

// run returns the OR of the top limbs that it wrote, and false if the budget ended.
func (w *walk) run(threads int, work *budget.Budget) (big.Word, bool) {
	blocks, left := uint64(1)<<max(w.kept-blockBits, 0), work.Left()
	var next, top atomic.Uint64
	var spent atomic.Int64
	takeTurns := func(int) {
		m := new(multiplier)
		for spent.Load() < left && work.Context().Err() == nil {
			end := next.Add(blocksPerTurn)
			if end-blocksPerTurn >= blocks {
				return
			}
			seen, visits := w.fill(m, end-blocksPerTurn, min(end, blocks))
			top.Or(uint64(seen))
			spent.Add(int64(visits / entriesPerTick))
		}
	}
	helpers := min(uint64(max(threads, 1)-1), blocks*uint64(w.out.limbs)/(8*blocksPerTurn), blocks/blocksPerTurn)
	budget.Together(1+int(helpers), takeTurns)
	work.Spend(int(spent.Load()))
	return big.Word(top.Load()), next.Load() >= blocks
}

// fill writes some of out's blocks. It returns the OR of their top limbs, and the work.
func (w *walk) fill(m *multiplier, from, to uint64) (seen big.Word, visits int) {
	limbs, points := w.out.limbs, 1<<min(w.kept, blockBits)
	lower := ^uint64(0) >> (64 - points)
	for block := from; block < to; block++ {
		sums := w.out.at(block)[:points*limbs]
		clear(sums)
		visits += w.add(m, sums, block, lower, -w.last)
		switch {
		case w.vars == w.kept:
		case w.kept < blockBits:
			visits += w.add(m, sums, block, lower<<points, w.last)
		default:
			visits += w.add(m, sums, block|1<<(w.kept-blockBits), lower, w.last)
		}
		for i := limbs - 1; i < len(sums); i += limbs {
			seen |= sums[i]
		}
	}
	return seen, visits
}

// add adds to sums, or subtracts, the products at those of a block's points that
// no rule forbids. They have the last variable's literal, if there is one. It returns the work.
func (w *walk) add(m *multiplier, sums []big.Word, block, points uint64, last cnf.Lit) int {
	for _, f := range w.rules {
		if block&f.fixed == f.ones {
			points &^= f.points
		}
	}
	if points == 0 {
		return len(w.rules)
	}
	a, b, out := w.a, w.b, w.out
	aWords, bWords, aLimbs, bLimbs := a.at(block), b.at(block), limbsFor(a.bits), limbsFor(b.bits)
	visits := len(w.rules) + bits.OnesCount64(points)*(1+aLimbs*bLimbs/2)
	subtract := w.negative && last > 0
	if w.words != nil {
		set := []cnf.Lit{last}[:min(last.Var(), 1)]
		for visits *= ticksPerNode * entriesPerTick; points != 0; points &= points - 1 {
			point := bits.TrailingZeros64(points) & 63
			addWords(w.words, sums[out.within[point]:], set, aWords[a.within[point]:][:aLimbs], bWords[b.within[point]:][:bLimbs])
		}
	}
	if out.limbs == 1 {
		sign := big.Word(1)
		if subtract {
			sign = -sign
		}
		for ; points != 0; points &= points - 1 {
			point := bits.TrailingZeros64(points) & 63
			sums[out.within[point]] += sign * aWords[a.within[point]] * bWords[b.within[point]]
		}
	}
	for ; points != 0; points &= points - 1 {
		point := bits.TrailingZeros64(points) & 63
		sum, x, y := sums[out.within[point]:][:out.limbs], aWords[a.within[point]:][:aLimbs], bWords[b.within[point]:][:bLimbs]
		if subtract {
			subtractProduct(sum, x, y)
		} else {
			m.add(sum, x, y)
		}
	}
	return visits
}
