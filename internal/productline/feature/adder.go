package feature

import (
	"math/big"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
)

// adder adds one term after another to a binary number, and compares that with the bound.
// Few bits thus separate the earlier terms from the later, and a count needs to
// remember only those.
func (enc *encoder) adder(q inequality) cnf.Lit {
	// Adding up the false terms serves as well. It takes fewer bits if the bound is high.
	// In between, the first term decides, so that both sides of an equation share gates.
	bound, quarter := q.bound, new(big.Int).Rsh(q.total, 2)
	missing := new(big.Int).Sub(q.total, q.bound)
	direct := bound.Cmp(quarter) <= 0 || missing.Cmp(quarter) >= 0 && q.terms[0].lit > 0
	if !direct {
		bound = missing.Add(missing, big.NewInt(1))
	}
	no := enc.constant(false)
	bits, overflow := slices.Repeat([]cnf.Lit{no}, bound.BitLen()), no
	soFar := new(big.Int)
	for _, t := range slices.Backward(q.terms) {
		l, carry := signed(t.lit, direct), no
		soFar.Add(soFar, t.weight)
		for i := 0; i < min(len(bits), soFar.BitLen()) && !enc.stopped(); i++ {
			switch bit := bits[i]; {
			case t.weight.Bit(i) == 0:
				bits[i], carry = enc.xor(bit, carry), enc.and(bit, carry)
			case carry == no:
				bits[i], carry = enc.xor(bit, l), enc.and(bit, l)
			default: // A carry implies l.
				bits[i], carry = enc.xor(bit, enc.and(l, -carry)), enc.or([]cnf.Lit{carry, enc.and(bit, l)})
			}
		}
		if t.weight.BitLen() > len(bits) {
			carry = l
		}
		if soFar.BitLen() > len(bits) {
			overflow = enc.or([]cnf.Lit{overflow, carry})
		}
	}
	reached := -no // The bits so far are at least the bound's.
	for i, bit := range bits {
		if bound.Bit(i) == 1 {
			reached = enc.and(bit, reached)
		} else {
			reached = enc.or([]cnf.Lit{bit, reached})
		}
	}
	return signed(enc.or([]cnf.Lit{overflow, reached}), direct)
}
