package wordsized

import (
	"math/bits"

	"github.com/geosat-solver/geosat/internal/base/truthtable"
)

// tabulate counts a part of at most six variables from its truth table.
func (c *Counter) tabulate(vars uint64, from int) uint64 {
	// allOf returns the points at which all of these literals are true.
	allOf := func(pos, neg uint64) uint64 {
		points := ^uint64(0)
		for rest := (pos | neg) & vars; rest != 0; rest &= rest - 1 {
			bit := rest & -rest
			column := truthtable.Column(bits.OnesCount64(vars & (bit - 1)))
			if pos&bit != 0 {
				points &= column
			}
			if neg&bit != 0 {
				points &^= column
			}
		}
		return points
	}
	var forbidden uint64
	for i, rest := 0, vars; rest&(rest-1) != 0; i++ {
		v := bits.TrailingZeros64(rest) & 63
		if rest &= rest - 1; c.adjacent[v]&rest != 0 {
			ifFalse, ifTrue := &c.implies[0][v], &c.implies[1][v]
			forbidden |= ^truthtable.Column(i)&^allOf(ifFalse.pos&rest, ifFalse.neg&rest) | truthtable.Column(i)&^allOf(ifTrue.pos&rest, ifTrue.neg&rest)
		}
	}
	for _, cl := range c.clauses[from:] {
		forbidden |= allOf(cl.neg, cl.pos)
	}
	return uint64(bits.OnesCount64(^forbidden)) >> (truthtable.Vars - bits.OnesCount64(vars))
}
