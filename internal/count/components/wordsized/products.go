package wordsized

import (
	"math/bits"

	"github.com/geosat-solver/geosat/internal/base/truthtable"
)

// sumProducts returns a table over vars. The factors also have the variable that is
// summed out, unless they are the unit.
func (b *buckets) sumProducts(factors [2]table, vars uint64) table {
	out, size := b.allocate(vars), 1<<bits.OnesCount64(vars)
	s, t := newView(factors[0], vars), newView(factors[1], vars)
	all := ^uint64(0) >> max(block-size, 0)
	for i := 0; i*block < size; i++ {
		allowed := [2]uint64{all, all}
		for _, ban := range b.bans {
			if uint64(i)&ban.mask == ban.bits {
				allowed = [2]uint64{allowed[0] &^ ban.entries[0], allowed[1] &^ ban.entries[1]}
			}
		}
		to, x, y := b.block(out.at+i*block), s.start(i), t.start(i)
		if factors[1] == unit {
			addBlock(to, allowed, all, s.within, b.block(x), b.block(x+s.upper))
			continue
		}
		sumBlock(to, allowed, all, s.within, t.within, b.block(x), b.block(y), b.block(x+s.upper), b.block(y+t.upper))
	}
	return out
}

// addBlock is sumBlock for one factor.
func addBlock(to *[block]uint64, allowed [2]uint64, all uint64, s *[block]uint8, x0, x1 *[block]uint64) {
	_, _, _, _ = to[0], s[0], x0[0], x1[0]
	low, high := allowed[0], allowed[1]
	for k := range bits.Len64(all) {
		x := s[k%block] % block
		to[k%block] = x0[x]&-(low&1) + x1[x]&-(high&1)
		low, high = low>>1, high>>1
	}
}

// sumBlock fills the entries all of a block. Those of the factors x and y are at the places s
// and t, in a block for each value of the variable that is summed out.
func sumBlock(to *[block]uint64, allowed [2]uint64, all uint64, s, t *[block]uint8, x0, y0, x1, y1 *[block]uint64) {
	_, _, _, _, _, _, _ = to[0], s[0], t[0], x0[0], y0[0], x1[0], y1[0]
	for rest := allowed[0] & allowed[1]; rest != 0; rest &= rest - 1 {
		k := bits.TrailingZeros64(rest) % block
		x, y := s[k]%block, t[k]%block
		to[k] = x0[x]*y0[y] + x1[x]*y1[y]
	}
	for rest := allowed[0] &^ allowed[1]; rest != 0; rest &= rest - 1 {
		k := bits.TrailingZeros64(rest) % block
		to[k] = x0[s[k]%block] * y0[t[k]%block]
	}
	for rest := allowed[1] &^ allowed[0]; rest != 0; rest &= rest - 1 {
		k := bits.TrailingZeros64(rest) % block
		to[k] = x1[s[k]%block] * y1[t[k]%block]
	}
	for rest := all &^ (allowed[0] | allowed[1]); rest != 0; rest &= rest - 1 {
		to[bits.TrailingZeros64(rest)%block] = 0
	}
}

// ban is the entries that a clause rules out: in each block whose number has certain bits,
// some for each value of the variable that is summed out.
type ban struct {
	mask, bits uint64
	entries    [2]uint64
}

// newBan is for a table over vars, from which the variable own is summed out.
func newBan(cl literals, vars, own uint64) (b ban) {
	entries := ^uint64(0)
	for rest := (cl.pos | cl.neg) &^ own; rest != 0; rest &= rest - 1 {
		bit := rest & -rest
		negated := min(cl.neg&bit, 1)
		if i := bits.OnesCount64(vars & (bit - 1)); i < truthtable.Vars {
			entries &= truthtable.Column(i) ^ (negated - 1)
		} else {
			b.mask, b.bits = b.mask|1<<(i-truthtable.Vars), b.bits|negated<<(i-truthtable.Vars)
		}
	}
	b.entries = [2]uint64{entries & (min(cl.neg&own, 1) - 1), entries & (min(cl.pos&own, 1) - 1)}
	return b
}

// view finds in a table the entries that belong to those of one with more variables.
type view struct {
	within *[block]uint8 // by entry of a block
	at     int
	has    uint64 // the bits of a block's number that the table has
	shift  int
	upper  int // the distance to the entry in which a higher variable is true, if it has one
}

func newView(t table, vars uint64) view {
	var has uint64
	for rest := t.vars & vars; rest != 0; rest &= rest - 1 {
		has |= 1 << (bits.OnesCount64(vars&(rest&-rest-1)) & 63)
	}
	v := view{within: &gathered[has%block], at: t.at, has: has / block, shift: bits.OnesCount64(has % block)}
	if t.vars&^vars != 0 {
		v.upper = 1 << bits.OnesCount64(has)
	}
	return v
}

// start returns the entry for the first of a block.
func (v *view) start(number int) int {
	at := v.at
	for has, shift := v.has, v.shift; has != 0; has, number = has/block, number>>truthtable.Vars {
		at, shift = at+int(gathered[has%block][number&(block-1)])<<(shift&63), shift+bits.OnesCount64(has%block)
	}
	return at
}

// gathered holds, for a mask and an index, the index's bits under the mask, packed together.
var gathered = func() (packed [block][block]uint8) {
	for mask := 1; mask < block; mask++ {
		for i := range block {
			packed[mask][i] = packed[mask/2][i/2]<<(mask&1) | uint8(mask&i&1)
		}
	}
	return packed
}()
