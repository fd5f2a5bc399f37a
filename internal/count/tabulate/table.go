package tabulate

import (
	"math/big"
	"math/bits"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/hugepage"
	"github.com/geosat-solver/geosat/internal/count/algebra"
	"github.com/geosat-solver/geosat/internal/sat"
)

// table holds a natural number for each assignment of its variables. Bit i of
// an entry's index is vars[i], and the variable to be eliminated first is last.
type table struct {
	vars []int32
	numbers
}

var one = &table{numbers: numbers{[]big.Word{1}, 1, 1}}

// combiner multiplies tables within a memory bound.
type combiner struct {
	work    *budget.Budget
	threads int
	room    int64  // words that may still be allocated
	column  []uint // by variable: its bit in the index being walked
	spare   [][]big.Word
	words   *algebra.Words // nil for counts
}

// eliminate sums the product of the tables over the last variable of the bag,
// leaving out the assignments that falsify a clause. With negative set, those
// where the variable is true are subtracted. It returns nil at a limit.
func (c *combiner) eliminate(bag []int32, tables []*table, clauses [][]sat.Lit, negative bool) *table {
	// Small tables go together first, over only the variables that they need.
	slices.SortStableFunc(tables, func(a, b *table) int { return len(a.vars) - len(b.vars) })
	for len(tables) < 2 {
		tables = append([]*table{one}, tables...)
	}
	a := tables[0]
	for _, b := range tables[1 : len(tables)-1] {
		both := slices.DeleteFunc(slices.Clone(bag), func(v int32) bool { return !slices.Contains(a.vars, v) && !slices.Contains(b.vars, v) })
		if a = c.combine(both, len(both), a, b, nil, false); a == nil {
			return nil
		}
	}
	return c.combine(bag, len(bag)-1, a, tables[len(tables)-1], clauses, negative)
}

// combine returns a times b over vars, with the last of them summed out unless
// all are kept. It frees a and b.
func (c *combiner) combine(vars []int32, kept int, a, b *table, clauses [][]sat.Lit, negative bool) *table {
	for i, v := range vars {
		c.column[v] = uint(i)
	}
	out := &table{vars: vars[:kept], numbers: numbers{limbs: limbsFor(a.bits + b.bits + len(vars) - kept)}}
	threads := c.threads
	if c.words != nil {
		out.limbs, threads = wordLimbs, 1
	}
	if out.words = c.allocate(int64(out.limbs) << kept); out.words == nil {
		return nil
	}
	w := &walk{a: c.follow(a), b: c.follow(b), out: c.follow(out), rules: c.forbid(clauses), vars: len(vars), kept: kept, negative: negative, words: c.words}
	if kept < len(vars) {
		w.last = cnf.Lit(vars[kept])
	}
	seen, done := w.run(threads, c.work)
	if !done {
		return nil
	}
	out.bits = (out.limbs-1)*bits.UintSize + bits.Len(uint(seen))
	c.free(a)
	c.free(b)
	return out
}

// pooled is the size from which tables are recycled: fresh memory costs more
// than the sums that fill it.
const pooled = 1 << 10

// allocate returns words of any content, or nil past the bound.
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
