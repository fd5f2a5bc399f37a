// Package bignum has the integers that counts are made of: a machine word until
// it overflows, then a big.Int. An [Int] changes in place and reuses its storage,
// for the counters' inner loops. A [Nat] is a small immutable value, for counts
// that are kept in maps or shared among threads.
package bignum

import (
	"math"
	"math/big"
	"math/bits"
)

// Int is a mutable integer; the zero value is 0. It must not be copied.
type Int struct {
	word  uint64
	isBig bool
	big   big.Int
	spare big.Int // receives products, since big.Int.Mul allocates when operands alias
	small big.Int // a word as an operand
}

// SetWord sets z to w.
func (z *Int) SetWord(w uint64) { z.word, z.isBig = w, false }

// SetBig sets z to a copy of x.
func (z *Int) SetBig(x *big.Int) {
	if z.isBig = !x.IsUint64(); z.isBig {
		z.big.Set(x)
	} else {
		z.word = x.Uint64()
	}
}

// SetBits sets z to a copy of the given magnitude and sign.
func (z *Int) SetBits(magnitude []big.Word, negative bool) {
	z.isBig = true
	if z.big.SetBits(append(z.big.Bits()[:0], magnitude...)); negative {
		z.big.Neg(&z.big)
	}
}

// Word returns z if it is held in a machine word.
func (z *Int) Word() (uint64, bool) { return z.word, !z.isBig }

// Big returns z as a big.Int, which is valid until z changes.
func (z *Int) Big() *big.Int {
	if !z.isBig {
		z.big.SetUint64(z.word)
	}
	return &z.big
}

// Rough returns the size of z within a factor of two, or infinity.
func (z *Int) Rough() float64 {
	if z.isBig {
		return math.Ldexp(1, z.big.BitLen()) - 1
	}
	return float64(z.word)
}

// Copy returns z as a big.Int of the caller's own.
func (z *Int) Copy() *big.Int { return new(big.Int).Set(z.Big()) }

// Add adds x to z.
func (z *Int) Add(x *Int) {
	if !z.isBig && !x.isBig {
		if sum, carry := bits.Add64(z.word, x.word, 0); carry == 0 {
			z.word = sum
			return
		}
	}
	z.big.Add(z.Big(), z.operand(x))
	z.isBig = true
}

// Sub subtracts x from z.
func (z *Int) Sub(x *Int) {
	if !z.isBig && !x.isBig && z.word >= x.word {
		z.word -= x.word
		return
	}
	z.big.Sub(z.Big(), z.operand(x))
	z.isBig = true
}

// Mul multiplies z by x, which it only reads.
func (z *Int) Mul(x *Int) {
	if x.isBig {
		z.mulBig(&x.big)
	} else {
		z.MulWord(x.word)
	}
}

// MulWord multiplies z by w.
func (z *Int) MulWord(w uint64) {
	if hi, lo := bits.Mul64(z.word, w); !z.isBig && hi == 0 {
		z.word = lo
	} else if w != 1 {
		z.mulBig(z.small.SetUint64(w))
	}
}

func (z *Int) mulBig(x *big.Int) {
	if !z.isBig && z.word == 1 {
		z.big.Set(x)
		z.isBig = true
		return
	}
	z.spare.Mul(z.Big(), x)
	z.big, z.spare, z.isBig = z.spare, z.big, true
}

// Shift multiplies z by 2^n.
func (z *Int) Shift(n int) {
	if !z.isBig && n <= bits.LeadingZeros64(z.word) {
		z.word <<= n
	} else if n > 0 {
		z.big.Lsh(z.Big(), uint(n))
		z.isBig = true
	}
}

func (z *Int) operand(x *Int) *big.Int {
	if x.isBig {
		return &x.big
	}
	return z.small.SetUint64(x.word)
}

// Product multiplies the factors pairwise, so that a million small ones cost a
// few multiplications of the final size and not a million.
func Product(factors []*big.Int) *big.Int {
	switch len(factors) {
	case 0:
		return big.NewInt(1)
	case 1:
		return new(big.Int).Set(factors[0])
	}
	left := Product(factors[:len(factors)/2])
	return left.Mul(left, Product(factors[len(factors)/2:]))
}

// Factors multiplies into an Int. It gathers small factors in a word before it
// touches a big number.
type Factors struct {
	into *Int
	word uint64
}

// NewFactors starts a product with z, which will hold it.
func NewFactors(z *Int) Factors { return Factors{z, 1} }

// Mul takes in a factor, which it only reads.
func (f *Factors) Mul(x *Int) {
	if x.isBig {
		f.into.mulBig(&x.big)
		return
	}
	high, low := bits.Mul64(f.word, x.word)
	if high != 0 {
		f.into.MulWord(f.word)
		low = x.word
	}
	f.word = low
}

// Zero reports that a factor was 0.
func (f *Factors) Zero() bool { return f.word == 0 }

// Rough is [Int.Rough] of the product so far.
func (f *Factors) Rough() float64 { return f.into.Rough() * float64(f.word) }

// Product ends the multiplication.
func (f *Factors) Product() *Int {
	f.into.MulWord(f.word)
	return f.into
}

// Pool lends Ints to a recursive search, so that memory follows the numbers in
// use and the search stops allocating once it is warm.
type Pool struct{ free []*Int }

// Get returns an Int set to w.
func (p *Pool) Get(w uint64) *Int {
	n := len(p.free) - 1
	if n < 0 {
		return &Int{word: w}
	}
	z := p.free[n]
	p.free = p.free[:n]
	z.SetWord(w)
	return z
}

// Put takes an Int back.
func (p *Pool) Put(z *Int) { p.free = append(p.free, z) }
