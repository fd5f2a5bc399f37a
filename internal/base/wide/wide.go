// Package wide has floats with an exponent of their own. They have the 53 bits of a
// float64, and neither overflow nor underflow.
//
// Each operation rounds once, to the nearest. So a result that is made of numbers of one
// sign by sums, products and quotients is within [Bound] of the truth.
package wide

import (
	"cmp"
	"math"
	"math/big"
)

// Float is a number. The zero value is 0, and equal numbers are equal Floats.
type Float struct {
	frac float64 // 0, or of a size from 1/2 to under 1
	exp  int64
}

// One is 1.
var One = Float{0.5, 1}

// New returns x, which must be finite.
func New(x float64) Float { return Ldexp(x, 0) }

// Ldexp returns x times 2^exp, without rounding.
func Ldexp(x float64, exp int64) Float {
	const shift, mask, half = 52, 0x7ff, 1022
	bits := math.Float64bits(x)
	if own := int64(bits >> shift & mask); own != 0 {
		return Float{math.Float64frombits(bits&^(mask<<shift) | half<<shift), exp + own - half}
	}
	if x == 0 {
		return Float{}
	}
	frac, own := math.Frexp(x)
	return Float{frac, exp + int64(own)}
}

// Frexp returns x as a fraction, of a size from 1/2 to under 1 unless it is 0, times 2^exp.
func (x Float) Frexp() (frac float64, exp int64) { return x.frac, x.exp }

// FromInt rounds an integer.
func FromInt(n *big.Int) Float { return fromBig(new(big.Float).SetPrec(53).SetInt(n)) }

// FromRat rounds a fraction.
func FromRat(r *big.Rat) Float { return FromQuo(r.Num(), r.Denom()) }

// FromQuo rounds top/bottom, which need not be in lowest terms.
func FromQuo(top, bottom *big.Int) Float {
	return fromBig(new(big.Float).SetPrec(53).Quo(new(big.Float).SetInt(top), new(big.Float).SetInt(bottom)))
}

func fromBig(x *big.Float) Float {
	exp := x.MantExp(x)
	frac, _ := x.Float64()
	return Ldexp(frac, int64(exp))
}

// Mul returns x times y.
func (x Float) Mul(y Float) Float { return Ldexp(x.frac*y.frac, x.exp+y.exp) }

// Quo returns x over y, which must not be 0.
func (x Float) Quo(y Float) Float { return Ldexp(x.frac/y.frac, x.exp-y.exp) }

// Add returns x plus y.
func (x Float) Add(y Float) Float {
	if x.frac == 0 || x.exp < y.exp && y.frac != 0 {
		x, y = y, x
	}
	gap := x.exp - y.exp
	if y.frac == 0 || gap > 64 {
		return x
	}
	return Ldexp(x.frac+y.frac*math.Float64frombits(uint64(1023-gap)<<52), x.exp)
}

// Sub returns x less y.
func (x Float) Sub(y Float) Float { return x.Add(y.Neg()) }

// Neg returns x with the other sign.
func (x Float) Neg() Float { return Float{0 - x.frac, x.exp} }

// Abs returns the size of x.
func (x Float) Abs() Float { return Float{math.Abs(x.frac), x.exp} }

// Sign returns -1, 0 or 1.
func (x Float) Sign() int { return cmp.Compare(x.frac, 0) }

// Cmp returns the sign of x less y.
func (x Float) Cmp(y Float) int { return x.Sub(y).Sign() }

// Float64 returns the nearest float64, which may be 0 or infinite.
func (x Float) Float64() float64 { return math.Ldexp(x.frac, int(min(max(x.exp, -2000), 2000))) }

// Log10 returns the logarithm of the size of x, which for 0 is minus infinity.
func (x Float) Log10() float64 {
	if -1000 < x.exp && x.exp < 1000 {
		return math.Log10(math.Abs(x.Float64()))
	}
	return math.Log10(math.Abs(x.frac)) + float64(x.exp)*(math.Ln2/math.Ln10)
}

// Rat returns x exactly.
func (x Float) Rat() *big.Rat {
	r, _ := new(big.Float).SetMantExp(big.NewFloat(x.frac), int(x.exp)).Rat(nil)
	return r
}

// Unit is the greatest relative error of one rounding.
const Unit = 0x1p-53

// Bound returns the greatest relative error of a result that has met so many roundings
// (Higham, "Accuracy and Stability of Numerical Algorithms", lemma 3.1). A product has met
// those of all its factors and one more, and a sum of terms of one sign those of its
// worst term and one more.
func Bound(roundings int64) float64 {
	total := float64(roundings) * Unit
	if total >= 1 {
		return math.Inf(1)
	}
	return total / (1 - total) * (1 + 8*Unit)
}
