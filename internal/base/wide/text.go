package wide

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"
)

// String returns x in scientific notation, such as 2.5e-01 or 1.25e+1300. The text is off
// by no more than one rounding, and within the range of a float64 it reads back as x.
func (x Float) String() string {
	if -1000 < x.exp && x.exp < 1000 {
		return strconv.FormatFloat(x.Float64(), 'e', -1, 64)
	}
	// big.Float takes quadratic time to print a large exponent, so a power of ten is taken
	// out first. Its twos are kept apart, since they may pass the range of a big.Float.
	const precision = 192
	power := int64(x.Log10())
	scale, square := big.NewFloat(1).SetPrec(precision), big.NewFloat(10).SetPrec(precision)
	var twos, squareTwos int64
	for n := max(power, -power); n > 0; n >>= 1 {
		if n&1 == 1 {
			twos += squareTwos + int64(scale.Mul(scale, square).MantExp(scale))
		}
		squareTwos = 2*squareTwos + int64(square.Mul(square, square).MantExp(square))
	}
	rest := big.NewFloat(x.frac).SetPrec(precision)
	if power < 0 {
		rest.SetMantExp(rest.Mul(rest, scale), int(x.exp+twos))
	} else {
		rest.SetMantExp(rest.Quo(rest, scale), int(x.exp-twos))
	}
	digits, own, _ := strings.Cut(rest.Text('e', 16), "e")
	shift, _ := strconv.ParseInt(own, 10, 64) // Text wrote it.
	return fmt.Sprintf("%se%+d", strings.TrimSuffix(strings.TrimRight(digits, "0"), "."), power+shift)
}
