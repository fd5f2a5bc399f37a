package bignum

import "math/big"

// NatOfBig returns a copy of x, which must not be negative.
func NatOfBig(x *big.Int) Nat { return fit(new(big.Int).Set(x)) }

// Less reports whether n < m.
func (n Nat) Less(m Nat) bool {
	if n.big == nil && m.big == nil {
		return n.word < m.word
	}
	return n.view().Cmp(m.view()) < 0
}

// QuoRem divides n by m, which must not be 0.
func (n Nat) QuoRem(m Nat) (quotient, remainder Nat) {
	if n.big == nil && m.big == nil {
		return Nat{word: n.word / m.word}, Nat{word: n.word % m.word}
	}
	q, r := new(big.Int).QuoRem(n.view(), m.view(), new(big.Int))
	return fit(q), fit(r)
}
