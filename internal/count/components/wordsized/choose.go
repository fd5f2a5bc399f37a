package wordsized

import (
	"math/bits"

	"github.com/geosat-solver/geosat/internal/count/method"
)

// choose returns the bit of the variable to branch on, a shown one if there is one.
// Binary clauses count double or more: without learning, early propagation matters more.
// It also counts the part's independent cycles, which say how tangled that is.
func (c *Counter) choose(vars uint64, from int) (best uint64, loops int) {
	pairWeight := float32(2)
	if c.Tabling {
		pairWeight = 3
	}
	var frequency [64]float32
	ends := 0 // of binary clauses
	for rest := vars; rest != 0; rest &= rest - 1 {
		v := bits.TrailingZeros64(rest) & 63
		pairs := bits.OnesCount64(c.adjacent[v] & vars)
		frequency[v], ends = pairWeight*float32(pairs), ends+pairs
	}
	if c.Choices && method.ChoiceLike(ends/2, len(c.clauses)-from) {
		for rest := c.tightest(vars, from); rest != 0; rest &= rest - 1 {
			frequency[bits.TrailingZeros64(rest)&63] += ChoiceBonus
		}
	}
	loops = ends/2 + 1 - bits.OnesCount64(vars)
	for i := from; i < len(c.clauses); i++ {
		rest := (c.clauses[i].pos | c.clauses[i].neg) & vars
		weight, length := float32(1), bits.OnesCount64(rest)
		if loops += length - 1; length == 2 {
			weight = pairWeight
		}
		for ; rest != 0; rest &= rest - 1 {
			frequency[bits.TrailingZeros64(rest)&63] += weight
		}
	}
	rest := vars & c.shown
	if rest == 0 {
		rest = vars
	}
	bestScore := float32(-1)
	for ; rest != 0; rest &= rest - 1 {
		v := bits.TrailingZeros64(rest) & 63
		if score := c.priority[v] + frequency[v]; score > bestScore {
			best, bestScore = rest&-rest, score
		}
	}
	return best, max(loops, 0)
}

// ChoiceBonus is added to the score of the variables of the tightest long clause
// where binary clauses dominate. There a long clause is a choice among options
// that exclude each other. Frequency alone would rule out one option and move to
// another choice, and half-made choices never recur in the cache.
const ChoiceBonus = 100

// tightest returns the open variables of the clause with the fewest. Ids break
// ties, so that choices are made in the same order on every path.
func (c *Counter) tightest(vars uint64, from int) (best uint64) {
	fewest, bestID := MaxVars+1, uint32(0)
	for _, cl := range c.clauses[from:] {
		rest := (cl.pos | cl.neg) & vars
		if n := bits.OnesCount64(rest); n < fewest || n == fewest && cl.id < bestID {
			best, fewest, bestID = rest, n, cl.id
		}
	}
	return best
}
