// Package ratio builds fractions of very long integers. math/big takes quadratic
// time to read a decimal and to bring a fraction to lowest terms; here each
// costs a bounded number of multiplications for each halving of the length.
package ratio

import "math/big"

// New returns top/bottom in lowest terms. bottom must not be 0.
func New(top, bottom *big.Int) *big.Rat {
	if bottom.IsInt64() && bottom.Int64() == 1 {
		return new(big.Rat).SetInt(top)
	}
	common := GCD(top, bottom)
	if bottom.Sign() < 0 {
		common.Neg(common)
	}
	return Coprime(new(big.Int).Quo(top, common), new(big.Int).Quo(bottom, common))
}

// Coprime returns top/bottom for a positive bottom that has no factor in common
// with top.
func Coprime(top, bottom *big.Int) *big.Rat {
	r := big.NewRat(1, 2) // Num and Denom of a proper fraction refer to its own storage.
	r.Num().Set(top)
	r.Denom().Set(bottom)
	return r
}

// Complement returns 1 − r.
func Complement(r *big.Rat) *big.Rat {
	return Coprime(new(big.Int).Sub(r.Denom(), r.Num()), r.Denom())
}

// Pow returns base to the power n, which must not be negative.
func Pow(base int64, n int) *big.Int {
	return new(big.Int).Exp(big.NewInt(base), big.NewInt(int64(n)), nil)
}

// Digits returns the value of a non-empty string of decimal digits.
func Digits(digits string) *big.Int {
	const short = 1000
	var powers []*big.Int // powers[i] is 10 to the power short<<i
	var read func(digits string) *big.Int
	read = func(digits string) *big.Int {
		if len(digits) <= short {
			n, _ := new(big.Int).SetString(digits, 10)
			return n
		}
		level := 0
		for short<<(level+1) < len(digits) {
			level++
		}
		cut := len(digits) - short<<level
		high := read(digits[:cut])
		if powers == nil {
			powers = append(powers, Pow(10, short))
		}
		for len(powers) <= level {
			last := powers[len(powers)-1]
			powers = append(powers, new(big.Int).Mul(last, last))
		}
		return high.Add(high.Mul(high, powers[level]), read(digits[cut:]))
	}
	return read(digits)
}

// Product gathers factors as they come and multiplies those of like length, so
// that a million small ones cost a few multiplications of the final size. The
// zero value is 1.
type Product struct {
	parts []*big.Int // each less than half as long as the one before
}

// Mul takes in a factor, which it only reads.
func (p *Product) Mul(x *big.Int) {
	for last := len(p.parts) - 1; last >= 0 && p.parts[last].BitLen() <= 2*x.BitLen()+1; last-- {
		x, p.parts = new(big.Int).Mul(x, p.parts[last]), p.parts[:last]
	}
	p.parts = append(p.parts, x)
}

// BitLen returns at least the length of the product.
func (p *Product) BitLen() int {
	n := 0
	for _, part := range p.parts {
		n += part.BitLen()
	}
	return n
}

// Int returns the product.
func (p *Product) Int() *big.Int {
	product := big.NewInt(1)
	for i := len(p.parts) - 1; i >= 0; i-- {
		product.Mul(product, p.parts[i])
	}
	return product
}

// LCM returns the least common multiple of two positive integers.
func LCM(a, b *big.Int) *big.Int {
	multiple := new(big.Int).Quo(b, GCD(a, b))
	return multiple.Mul(multiple, a)
}

// Scaled returns r times a multiple of its denominator.
func Scaled(r *big.Rat, multiple *big.Int) *big.Int {
	scaled := new(big.Int).Quo(multiple, r.Denom())
	return scaled.Mul(scaled, r.Num())
}
