package wordsized

import (
	"math/bits"
	"slices"

	"github.com/geosat-solver/geosat/internal/base/truthtable"
)

// block is the entries of a table that differ in its last six variables.
const block = 1 << truthtable.Vars

// table has a count for each assignment of its variables. These are numbered by their
// turns, so the first to be summed out is the highest bit of an index.
type table struct {
	vars uint64
	at   int // in the arena
}

// buckets sums out the variables of a part one by one (Dechter, Artif. Intell. 1999).
// A table or a clause waits in the bucket of its first variable.
type buckets struct {
	tables  [64][]table
	clauses [64][]literals
	arena   []uint64
	used    int
	bans    []ban
}

// unit is the table of no variables that changes no product.
var unit = table{}

// sumOut counts the part for which the last plan was made.
func (c *Counter) sumOut(vars uint64, from int) uint64 {
	b, turns := &c.buckets, &c.turns
	rename := func(set uint64) (renamed uint64) {
		for ; set != 0; set &= set - 1 {
			renamed |= 1 << (turns[bits.TrailingZeros64(set)&63] & 63)
		}
		return renamed
	}
	file := func(cl literals) {
		first := (bits.Len64(cl.pos|cl.neg) - 1) & 63
		b.clauses[first] = append(b.clauses[first], cl)
	}
	for _, cl := range c.clauses[from:] {
		file(literals{rename(cl.pos & vars), rename(cl.neg & vars)})
	}
	for rest := vars; rest != 0; {
		v := bits.TrailingZeros64(rest) & 63
		if rest &= rest - 1; c.adjacent[v]&rest == 0 {
			continue
		}
		own := uint64(1) << (turns[v] & 63)
		for value, falsified := range [2]literals{{pos: own}, {neg: own}} {
			implied := &c.implies[value][v]
			for others := implied.pos & rest; others != 0; others &= others - 1 {
				file(literals{falsified.pos | rename(others&-others), falsified.neg})
			}
			for others := implied.neg & rest; others != 0; others &= others - 1 {
				file(literals{falsified.pos, falsified.neg | rename(others&-others)})
			}
		}
	}
	b.used = 0
	b.allocate(unit.vars)
	b.arena[unit.at] = 1
	count, shown := uint64(1), bits.OnesCount64(vars&c.shown)
	for v := bits.OnesCount64(vars) - 1; v >= 0; v-- {
		t := b.empty(v)
		if v >= shown { // Of a hidden variable it only matters that some value will do.
			entries := b.arena[t.at:][:1<<bits.OnesCount64(t.vars)]
			for i, n := range entries {
				entries[i] = min(n, 1)
			}
		}
		if t.vars == 0 {
			count *= b.arena[t.at]
		} else {
			next := bits.Len64(t.vars) - 1
			b.tables[next] = append(b.tables[next], t)
		}
	}
	return count
}

// allocate leaves a block of room at the end, so that any entry can be the start of one.
func (b *buckets) allocate(vars uint64) table {
	t := table{vars, b.used}
	if b.used += 1 << bits.OnesCount64(vars); b.used+block > len(b.arena) {
		b.arena = append(b.arena, make([]uint64, b.used+block)...)
	}
	return t
}

func (b *buckets) block(at int) *[block]uint64 { return (*[block]uint64)(b.arena[at:]) }

// empty multiplies all that is in a variable's bucket, and sums the variable out.
func (b *buckets) empty(v int) table {
	tables, clauses := b.tables[v], b.clauses[v]
	b.tables[v], b.clauses[v] = tables[:0], clauses[:0]
	if len(tables) == 1 && len(clauses) == 0 {
		t := table{tables[0].vars &^ (1 << v), tables[0].at}
		half := 1 << bits.OnesCount64(t.vars)
		low := b.arena[t.at:][:half]
		for i, n := range b.arena[t.at+half:][:half] {
			low[i] += n
		}
		return t
	}
	for len(tables) > 2 {
		tables = b.mergeCheapest(tables)
	}
	factors := [2]table{unit, unit}
	copy(factors[:], tables)
	vars := factors[0].vars | factors[1].vars
	for _, cl := range clauses {
		vars |= cl.pos | cl.neg
	}
	vars &^= 1 << v
	b.bans = b.bans[:0]
	for _, cl := range clauses {
		b.bans = append(b.bans, newBan(cl, vars, 1<<v))
	}
	return b.sumProducts(factors, vars)
}

// mergeCheapest replaces the two tables with the fewest variables between them by their product.
func (b *buckets) mergeCheapest(tables []table) []table {
	first, second, fewest := 0, 0, MaxVars+1
	for i, t := range tables {
		for k, u := range tables[:i] {
			if n := bits.OnesCount64(t.vars | u.vars); n < fewest {
				first, second, fewest = k, i, n
			}
		}
	}
	out := b.allocate(tables[first].vars | tables[second].vars)
	s, t := newView(tables[first], out.vars), newView(tables[second], out.vars)
	for i, size := 0, 1<<fewest; i*block < size; i++ {
		to, x, y := b.block(out.at+i*block), b.block(s.start(i)), b.block(t.start(i))
		for k := range to[:min(size, block)] {
			to[k] = x[s.within[k]%block] * y[t.within[k]%block]
		}
	}
	tables[first] = out
	return slices.Delete(tables, second, second+1)
}
