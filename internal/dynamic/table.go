package dynamic

import (
	"math/big"
	"math/bits"
	"slices"

	"github.com/geosat-solver/geosat/internal/budget"
	"github.com/geosat-solver/geosat/internal/hugepage"
	"github.com/geosat-solver/geosat/internal/problem"
	"github.com/geosat-solver/geosat/internal/sat"
	"github.com/geosat-solver/geosat/internal/truth"
)

// table holds a natural number for each assignment of its variables. Bit i of
// an entry's index is vars[i], and the variable to be eliminated first is last.
// Entry i is words[i*limbs:][:limbs], least significant first.
type table struct {
	vars  []int32
	words []big.Word
	limbs int
	bits  int // no entry is longer
}

var one = &table{words: []big.Word{1}, limbs: 1, bits: 1}

func limbsFor(bitCount int) int { return max((bitCount+bits.UintSize-1)/bits.UintSize, 1) }

func weightTable(v int32, w problem.Weight) *table {
	t := &table{vars: []int32{v}, bits: max(w[0].BitLen(), w[1].BitLen())}
	t.limbs = limbsFor(t.bits)
	t.words = make([]big.Word, 2*t.limbs)
	copy(t.words, w[0].Bits())
	copy(t.words[t.limbs:], w[1].Bits())
	return t
}

// combiner multiplies tables within a memory bound.
type combiner struct {
	work   *budget.Budget
	room   int64  // words that may still be allocated
	column []uint // by variable: its bit in the index being walked
	spare  [][]big.Word
}

// eliminate sums the product of the tables over the last variable of the bag,
// leaving out the assignments that falsify a clause. It returns nil at a limit.
func (c *combiner) eliminate(bag []int32, tables []*table, clauses [][]sat.Lit) *table {
	// Small tables go together first, over only the variables that they need.
	slices.SortStableFunc(tables, func(a, b *table) int { return len(a.vars) - len(b.vars) })
	for len(tables) < 2 {
		tables = append([]*table{one}, tables...)
	}
	a := tables[0]
	for _, b := range tables[1 : len(tables)-1] {
		both := slices.DeleteFunc(slices.Clone(bag), func(v int32) bool { return !slices.Contains(a.vars, v) && !slices.Contains(b.vars, v) })
		if a = c.combine(both, len(both), a, b, nil); a == nil {
			return nil
		}
	}
	return c.combine(bag, len(bag)-1, a, tables[len(tables)-1], clauses)
}

// An index is walked in blocks of 64, so that a word says which are allowed.
const blockBits = truth.Vars

// forbidden is a clause: the points that falsify it, in the blocks whose number
// has the bits ones among the bits fixed.
type forbidden struct{ points, fixed, ones uint64 }

func (c *combiner) forbid(clauses [][]sat.Lit) []forbidden {
	out := make([]forbidden, len(clauses))
	for i, clause := range clauses {
		f := forbidden{points: ^uint64(0)}
		for _, l := range clause {
			if column := c.column[l.Var()]; column < blockBits {
				f.points &= truth.Falsifying(int(column), l&1 == 1)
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
	within [1 << blockBits]int // the offset of each point from its block's
	steps  [64]int             // what the block's offset gains on reaching a number with so many trailing zeros
	block  int
}

func (c *combiner) follow(t *table) (cur cursor) {
	var strides [64]int
	for i, v := range t.vars {
		strides[c.column[v]] = t.limbs << i
	}
	for point := 1; point < len(cur.within); point++ {
		cur.within[point] = cur.within[point&(point-1)] + strides[bits.TrailingZeros(uint(point))]
	}
	cleared := 0
	for i, stride := range strides[blockBits:] {
		cur.steps[i] = stride - cleared
		cleared += stride
	}
	return cur
}

// combine returns a times b over vars, summed over all but the first kept of
// them. It frees a and b.
func (c *combiner) combine(vars []int32, kept int, a, b *table, clauses [][]sat.Lit) *table {
	for i, v := range vars {
		c.column[v] = uint(i)
	}
	out := &table{vars: vars[:kept], limbs: limbsFor(a.bits + b.bits + len(vars) - kept)}
	if out.words = c.allocate(int64(out.limbs) << kept); out.words == nil {
		return nil
	}
	rules, atA, atB, atOut := c.forbid(clauses), c.follow(a), c.follow(b), c.follow(out)
	blocks, everyPoint := uint64(1)<<max(len(vars)-blockBits, 0), ^uint64(0)>>(64-1<<min(len(vars), blockBits))
	aLimbs, bLimbs := limbsFor(a.bits), limbsFor(b.bits)
	var seen big.Word // the OR of the top limbs
	for block := uint64(0); block < blocks; {
		allowed := everyPoint
		for _, f := range rules {
			if block&f.fixed == f.ones {
				allowed &^= f.points
			}
		}
		c.work.Spend((len(rules) + bits.OnesCount64(allowed)*(1+aLimbs*bLimbs/2)) / entriesPerTick)
		aWords, bWords, outWords := a.words[atA.block:], b.words[atB.block:], out.words[atOut.block:]
		if out.limbs == 1 {
			for ; allowed != 0; allowed &= allowed - 1 {
				point := bits.TrailingZeros64(allowed) & 63
				sum := &outWords[atOut.within[point]]
				*sum += aWords[atA.within[point]] * bWords[atB.within[point]]
				seen |= *sum
			}
		}
		for ; allowed != 0; allowed &= allowed - 1 {
			point := bits.TrailingZeros64(allowed) & 63
			sum := outWords[atOut.within[point]:][:out.limbs]
			addProduct(sum, aWords[atA.within[point]:][:aLimbs], bWords[atB.within[point]:][:bLimbs])
			seen |= sum[len(sum)-1]
		}
		if block++; block%256 == 1 && c.work.Over() {
			return nil
		}
		step := bits.TrailingZeros64(block) & 63
		atA.block, atB.block, atOut.block = atA.block+atA.steps[step], atB.block+atB.steps[step], atOut.block+atOut.steps[step]
	}
	out.bits = (out.limbs-1)*bits.UintSize + bits.Len(uint(seen))
	c.free(a)
	c.free(b)
	return out
}

// addProduct adds a times b to sum, which must have room for the result.
func addProduct(sum, a, b []big.Word) {
	if len(a) > len(b) {
		a, b = b, a
	}
	for i, x := range a {
		if x == 0 {
			continue
		}
		var carry uint
		rest := sum[i:]
		for k, y := range b[:min(len(b), len(rest))] {
			high, low := bits.Mul(uint(x), uint(y))
			low, c := bits.Add(low, carry, 0)
			high += c
			low, c = bits.Add(low, uint(rest[k]), 0)
			rest[k], carry = big.Word(low), high+c
		}
		for k := len(b); carry != 0; k++ {
			var low uint
			low, carry = bits.Add(uint(rest[k]), carry, 0)
			rest[k] = big.Word(low)
		}
	}
}

// pooled is the size from which tables are recycled: fresh memory costs more
// than the sums that fill it.
const pooled = 1 << 10

// allocate returns zeroed words, or nil past the bound.
func (c *combiner) allocate(n int64) []big.Word {
	if n < pooled {
		return make([]big.Word, n)
	}
	best := -1
	for i, words := range c.spare {
		if size := int64(cap(words)); n <= size && size <= 4*n && (best < 0 || cap(words) < cap(c.spare[best])) {
			best = i
		}
	}
	if best >= 0 {
		words := c.spare[best][:n]
		c.spare = slices.Delete(c.spare, best, best+1)
		clear(words)
		return words
	}
	for len(c.spare) > 0 && (n > c.room || len(c.spare) > 32) {
		c.room += int64(cap(c.spare[0]))
		c.spare = slices.Delete(c.spare, 0, 1)
	}
	if c.room -= n; c.room < 0 {
		return nil
	}
	return hugepage.Make[big.Word](int(n))
}

func (c *combiner) free(t *table) {
	if len(t.words) >= pooled {
		c.spare = append(c.spare, t.words)
	}
}
