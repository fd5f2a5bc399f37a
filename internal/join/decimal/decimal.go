// Package decimal has exact arithmetic on the numbers of a table. Sums, products
// and complements of decimals are decimals, so none needs a common divisor found.
package decimal

import (
	"math"
	"math/big"
	"math/bits"
	"strconv"
	"strings"

	"github.com/geosat-solver/geosat/internal/base/bignum"
	"github.com/geosat-solver/geosat/internal/base/ratio"
	"github.com/geosat-solver/geosat/internal/base/wide"
	"github.com/geosat-solver/geosat/internal/join/value"
)

// wordDigits is the most digits that always fit a machine word.
const wordDigits = 18

// Number is an immutable whole number over a power of ten. The zero value is 0.
type Number struct {
	word  int64
	big   *big.Int // in place of word, if that is too small
	scale int      // the power, which is not negative
}

// One is 1.
var One = Number{word: 1}

// Parse reads a cell that is a numeral.
func Parse(text string) (Number, bool) {
	if value.KindOf(text) == value.Text {
		return Number{}, false
	}
	sign, power, digits := value.Normalize(text)
	if sign == 0 {
		return Number{}, true
	}
	var x Number
	if len(digits) <= wordDigits {
		x.word, _ = strconv.ParseInt(digits, 10, 64) // So few digits always fit.
	} else {
		x = fit(ratio.Digits(digits), 0)
	}
	if x.scale = len(digits) - power; x.scale < 0 {
		x = x.rescaled(0)
	}
	if sign < 0 {
		x = x.neg()
	}
	return x, true
}

// OfNat returns a count as a Number.
func OfNat(n bignum.Nat) Number {
	if word, fits := n.Word(); fits && word <= math.MaxInt64 {
		return Number{word: int64(word)}
	}
	return Number{big: n.Int()}
}

// OfRat returns a fraction as a Number, if its decimal expansion ends.
func OfRat(r *big.Rat) (Number, bool) {
	twos := int(r.Denom().TrailingZeroBits())
	odd := new(big.Int).Rsh(r.Denom(), uint(twos))
	fives := int(math.Ceil(float64(odd.BitLen()-1) / math.Log2(5)))
	if odd.Cmp(ratio.Pow(5, fives)) != 0 {
		return Number{}, false
	}
	scale := max(twos, fives)
	top := new(big.Int).Lsh(r.Num(), uint(scale-twos))
	return fit(top.Mul(top, ratio.Pow(5, scale-fives)), scale), true
}

func fit(x *big.Int, scale int) Number {
	if x.BitLen() < 64 {
		return Number{word: x.Int64(), scale: scale}
	}
	return Number{big: x, scale: scale}
}

func (x Number) top() *big.Int {
	if x.big != nil {
		return x.big
	}
	return big.NewInt(x.word)
}

func (x Number) neg() Number {
	if x.big != nil {
		x.big = new(big.Int).Neg(x.big)
	}
	x.word = -x.word
	return x
}

// rescaled returns the same number at a scale that is no less than its own.
func (x Number) rescaled(scale int) Number {
	switch more := scale - x.scale; {
	case more == 0:
	case more <= wordDigits:
		x = x.Mul(Number{word: int64(math.Pow10(more)), scale: more})
	default:
		x = x.Mul(Number{big: ratio.Pow(10, more), scale: more})
	}
	return x
}

// Sign returns -1, 0 or 1.
func (x Number) Sign() int {
	if x.big != nil {
		return x.big.Sign()
	}
	return int(max(min(x.word, 1), -1))
}

// Add returns x + y.
func (x Number) Add(y Number) Number {
	if x.scale != y.scale {
		scale := max(x.scale, y.scale)
		x, y = x.rescaled(scale), y.rescaled(scale)
	}
	if sum := x.word + y.word; x.big == nil && y.big == nil && (sum^x.word)&(sum^y.word) >= 0 && sum != math.MinInt64 {
		return Number{word: sum, scale: x.scale}
	}
	return fit(new(big.Int).Add(x.top(), y.top()), x.scale)
}

// Mul returns x × y.
func (x Number) Mul(y Number) Number {
	if x.big == nil && y.big == nil {
		if high, low := bits.Mul64(uint64(max(x.word, -x.word)), uint64(max(y.word, -y.word))); high == 0 && low <= math.MaxInt64 {
			return Number{word: x.word * y.word, scale: x.scale + y.scale}
		}
	}
	return fit(new(big.Int).Mul(x.top(), y.top()), x.scale+y.scale)
}

// Complement returns 1 − x.
func (x Number) Complement() Number { return One.Add(x.neg()) }

// Rat returns x as a fraction.
func (x Number) Rat() *big.Rat { return x.Over(One) }

// Over returns x / y, for a y that is not 0.
func (x Number) Over(y Number) *big.Rat {
	scale := max(x.scale, y.scale)
	return ratio.New(x.rescaled(scale).top(), y.rescaled(scale).top())
}

// Float returns the nearest float.
func (x Number) Float() wide.Float {
	if x.big == nil && max(x.word, -x.word) < 1<<53 && x.scale <= wordDigits {
		return wide.New(float64(x.word) / math.Pow10(x.scale))
	}
	return wide.FromQuo(x.top(), ratio.Pow(10, x.scale))
}

// String writes x without an exponent, and without zeros at the end of its fraction.
func (x Number) String() string {
	digits := strconv.FormatInt(x.word, 10)
	if x.big != nil {
		digits = x.big.String()
	}
	if x.scale == 0 {
		return digits
	}
	sign := ""
	if x.Sign() < 0 {
		sign, digits = "-", digits[1:]
	}
	digits = strings.Repeat("0", max(x.scale+1-len(digits), 0)) + digits
	point := len(digits) - x.scale
	return strings.TrimSuffix(sign+digits[:point]+"."+strings.TrimRight(digits[point:], "0"), ".")
}

// Rounded writes a float in the fewest digits that tell it from its neighbours.
func Rounded(x wide.Float) string {
	const leastNormal = 0x1p-1022
	if f := x.Float64(); x.Sign() == 0 || math.Abs(f) >= leastNormal && !math.IsInf(f, 0) {
		if math.Abs(f) >= 1 && math.Abs(f) < 1e21 {
			return strconv.FormatFloat(f, 'f', -1, 64)
		}
		return strconv.FormatFloat(f, 'g', -1, 64)
	}
	return x.String()
}
