// Package tally holds natural numbers that stay in a machine word until they
// outgrow it.
package tally

import (
	"math/big"
	"math/bits"
)

// N is an immutable natural number. The zero value is 0.
type N struct {
	word uint64
	big  *big.Int // the value, if and only if it needs more than a word
}

// Of returns x as an N.
func Of(x uint64) N { return N{word: x} }

// IsZero reports whether n is 0.
func (n N) IsZero() bool { return n == N{} }

// Word returns n and true if it fits a machine word.
func (n N) Word() (uint64, bool) { return n.word, n.big == nil }

// Int returns n as a new big.Int.
func (n N) Int() *big.Int { return new(big.Int).Set(n.view()) }

// Add returns n + m.
func (n N) Add(m N) N {
	if sum, carry := bits.Add64(n.word, m.word, 0); carry == 0 && n.big == nil && m.big == nil {
		return N{word: sum}
	}
	return fit(new(big.Int).Add(n.view(), m.view()))
}

// Sub returns n − m, which must not be negative.
func (n N) Sub(m N) N {
	if n.big == nil {
		return N{word: n.word - m.word}
	}
	return fit(new(big.Int).Sub(n.big, m.view()))
}

// Mul returns n × m.
func (n N) Mul(m N) N {
	if high, low := bits.Mul64(n.word, m.word); high == 0 && n.big == nil && m.big == nil {
		return N{word: low}
	}
	return fit(new(big.Int).Mul(n.view(), m.view()))
}

func (n N) view() *big.Int {
	if n.big != nil {
		return n.big
	}
	return new(big.Int).SetUint64(n.word)
}

func fit(x *big.Int) N {
	if x.IsUint64() {
		return N{word: x.Uint64()}
	}
	return N{big: x}
}
