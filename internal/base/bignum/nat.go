package bignum

import (
	"math/big"
	"math/bits"
)

// Nat is an immutable natural number. The zero value is 0.
type Nat struct {
	word uint64
	big  *big.Int // the value, if and only if it needs more than a word
}

// NatOf returns x as a Nat.
func NatOf(x uint64) Nat { return Nat{word: x} }

// IsZero reports whether n is 0.
func (n Nat) IsZero() bool { return n == Nat{} }

// Word returns n and true if it fits a machine word.
func (n Nat) Word() (uint64, bool) { return n.word, n.big == nil }

// Int returns n as a new big.Int.
func (n Nat) Int() *big.Int { return new(big.Int).Set(n.view()) }

// Add returns n + m.
func (n Nat) Add(m Nat) Nat {
	if sum, carry := bits.Add64(n.word, m.word, 0); carry == 0 && n.big == nil && m.big == nil {
		return Nat{word: sum}
	}
	return fit(new(big.Int).Add(n.view(), m.view()))
}

// Sub returns n − m, which must not be negative.
func (n Nat) Sub(m Nat) Nat {
	if n.big == nil {
		return Nat{word: n.word - m.word}
	}
	return fit(new(big.Int).Sub(n.big, m.view()))
}

// Mul returns n × m.
func (n Nat) Mul(m Nat) Nat {
	if high, low := bits.Mul64(n.word, m.word); high == 0 && n.big == nil && m.big == nil {
		return Nat{word: low}
	}
	return fit(new(big.Int).Mul(n.view(), m.view()))
}

func (n Nat) view() *big.Int {
	if n.big != nil {
		return n.big
	}
	return new(big.Int).SetUint64(n.word)
}

func fit(x *big.Int) Nat {
	if x.IsUint64() {
		return Nat{word: x.Uint64()}
	}
	return Nat{big: x}
}

// Nat returns z, which must not be negative.
func (z *Int) Nat() Nat {
	if !z.isBig {
		return Nat{word: z.word}
	}
	return fit(z.Copy())
}

// SetNat sets z to n.
func (z *Int) SetNat(n Nat) {
	if n.big == nil {
		z.SetWord(n.word)
	} else {
		z.SetBig(n.big)
	}
}
