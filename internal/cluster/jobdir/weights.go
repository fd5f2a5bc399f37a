package jobdir

import (
	"maps"
	"math"
	"math/big"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
)

// A job keeps integer weights and one multiplier, which for many probabilities
// is too small for a double. The functions here restate them, exactly, for
// counters that compute in floating point.

// factorDigits is the power of ten that one factor of the multiplier may carry.
const factorDigits = 100

// rescale divides both weights of each variable by a unit, and returns m times
// the units. The unit is the weights' sum, which turns probabilities back into
// themselves, while m is small and the quotients are finite decimals. Otherwise
// it is a power of ten near the sum, on the side that takes m towards 1.
func rescale(weights map[int]cnf.Weight, m *big.Rat) *big.Rat {
	var units []*big.Int
	magnitude := log10(m)
	for _, v := range slices.Sorted(maps.Keys(weights)) {
		w := weights[v]
		unit := new(big.Rat).Abs(w.Pos)
		if unit.Add(unit, new(big.Rat).Abs(w.Neg)); unit.Sign() == 0 || !unit.IsInt() {
			continue
		}
		digits := log10(unit)
		if _, finite := new(big.Rat).Inv(unit).FloatPrec(); !finite || magnitude+digits > 1 {
			if digits = math.Floor(digits); magnitude+digits <= -1 {
				digits++
			}
			unit = powerOfTen(int(digits))
		}
		weights[v] = cnf.Weight{Pos: new(big.Rat).Quo(w.Pos, unit), Neg: new(big.Rat).Quo(w.Neg, unit)}
		units, magnitude = append(units, unit.Num()), magnitude+digits
	}
	return new(big.Rat).Mul(m, new(big.Rat).SetInt(product(units)))
}

// factors returns numbers that a double can hold, whose product is m.
func factors(m *big.Rat) []*big.Rat {
	steps, digits := int(log10(m)/factorDigits), factorDigits
	if steps < 0 {
		steps, digits = -steps, -digits
	}
	rest := new(big.Rat).Quo(m, powerOfTen(steps*digits))
	return append(slices.Repeat([]*big.Rat{powerOfTen(digits)}, steps), rest)
}

// log10 estimates the logarithm of x's magnitude, and is 0 for 0.
func log10(x *big.Rat) float64 {
	if x.Sign() == 0 {
		return 0
	}
	f := new(big.Float).SetPrec(53).SetRat(x)
	exponent := f.MantExp(f)
	mantissa, _ := f.Float64()
	return math.Log10(math.Abs(mantissa)) + float64(exponent)*math.Log10(2)
}

func powerOfTen(n int) *big.Rat {
	power := new(big.Rat).SetInt(new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(n, -n))), nil))
	if n < 0 {
		power.Inv(power)
	}
	return power
}

// product multiplies by halves, which keeps many factors from taking quadratic time.
func product(xs []*big.Int) *big.Int {
	switch len(xs) {
	case 0:
		return big.NewInt(1)
	case 1:
		return xs[0]
	}
	return new(big.Int).Mul(product(xs[:len(xs)/2]), product(xs[len(xs)/2:]))
}
