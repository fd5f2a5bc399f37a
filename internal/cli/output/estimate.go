package output

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
)

// precision is the bits that estimates are worked out to.
const precision = 192

// rounded returns top/bottom, in time that does not grow with their length.
func rounded(top, bottom *big.Int) *big.Float {
	x := new(big.Float).SetPrec(precision).SetInt(top)
	return x.Quo(x, new(big.Float).SetPrec(precision).SetInt(bottom))
}

// log10 returns the logarithm of a value's magnitude, which may lie far outside float64.
func log10(value *big.Rat) float64 {
	var mantissa big.Float
	exponent := rounded(value.Num(), value.Denom()).MantExp(&mantissa)
	m, _ := mantissa.Float64()
	switch {
	case exponent == 0 || exponent == 1: // Near 1 the digits are in the difference from 1.
		top := new(big.Int).Abs(value.Num())
		difference, _ := rounded(top.Sub(top, value.Denom()), value.Denom()).Float64()
		if difference == 0 {
			return 0 // Not -0.
		}
		return math.Log1p(difference) / math.Ln10
	case -1000 < exponent && exponent < 1000:
		return math.Log10(math.Ldexp(math.Abs(m), exponent))
	}
	return math.Log10(math.Abs(m)) + float64(exponent)*(math.Ln2/math.Ln10)
}

// decimal returns a value to 16 digits. big.Float takes quadratic time to print a
// large exponent, so a power of ten is taken out first.
func decimal(value *big.Rat) string {
	x := rounded(value.Num(), value.Denom())
	if exponent := x.MantExp(nil); -1000 < exponent && exponent < 1000 {
		return x.Text('g', 16)
	}
	power := int64(math.Floor(log10(value)))
	scale, square := new(big.Float).SetPrec(precision).SetInt64(1), new(big.Float).SetPrec(precision).SetInt64(10)
	for n := max(power, -power); n > 0; n >>= 1 {
		if n&1 == 1 {
			scale.Mul(scale, square)
		}
		square.Mul(square, square)
	}
	if power < 0 {
		x.Mul(x, scale)
	} else {
		x.Quo(x, scale)
	}
	// The logarithm may have been rounded across a whole number, so x has an exponent of its own.
	digits, own, _ := strings.Cut(x.Text('e', 15), "e")
	shift, _ := strconv.ParseInt(own, 10, 64)
	return fmt.Sprintf("%se%+d", strings.TrimSuffix(strings.TrimRight(digits, "0"), "."), power+shift)
}
