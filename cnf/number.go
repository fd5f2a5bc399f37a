package cnf

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/geosat-solver/geosat/internal/base/ratio"
)

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func unsigned(word string) string {
	if word != "" && (word[0] == '-' || word[0] == '+') {
		return word[1:]
	}
	return word
}

func isInteger(word string) bool {
	digits := unsigned(word)
	return digits != "" && strings.Trim(digits, "0123456789") == ""
}

func isZero(word string) bool { return strings.Trim(unsigned(word), "0") == "" }

// parseNumber reads a decimal, a scientific number or a fraction exactly.
// big.Rat.SetString will not do: it takes 010/3 for octal and accepts exponents
// whose powers fill memory.
func parseNumber(word string) (*big.Rat, error) {
	if isImaginary(word) {
		return nil, fmt.Errorf("%s: %w", quote(word), errComplex)
	}
	top, bottom, fraction := strings.Cut(word, "/")
	value, err := parseDecimal(top, word)
	if err != nil || !fraction {
		return value, err
	}
	divisor, err := parseDecimal(bottom, word)
	if err != nil {
		return nil, err
	}
	if divisor.Sign() == 0 {
		return nil, fmt.Errorf("%s divides by zero", quote(word))
	}
	return ratio.New(new(big.Int).Mul(value.Num(), divisor.Denom()), new(big.Int).Mul(value.Denom(), divisor.Num())), nil
}

func parseDecimal(text, word string) (*big.Rat, error) {
	mantissa, exponent, scientific := strings.Cut(strings.ToLower(text), "e")
	whole, decimals, _ := strings.Cut(mantissa, ".")
	if !isInteger(whole+decimals) || decimals != unsigned(decimals) || scientific && !isInteger(exponent) {
		return nil, fmt.Errorf("%s is not a number such as 0.25, 2.5e-1 or 1/4", quote(word))
	}
	power := 0
	if scientific {
		var err error
		if power, err = strconv.Atoi(exponent); err != nil || power > MaxExponent || power < -MaxExponent {
			return nil, fmt.Errorf("%s has an exponent past the limit of ±%d", quote(word), MaxExponent)
		}
	}
	power -= len(decimals)
	digits, scale := ratio.Digits(unsigned(whole+decimals)), ratio.Pow(10, max(power, -power))
	if mantissa[0] == '-' {
		digits.Neg(digits)
	}
	if power < 0 {
		return ratio.New(digits, scale), nil
	}
	return new(big.Rat).SetInt(digits.Mul(digits, scale)), nil
}

// formatNumber writes r as a decimal where that is exact, since more programs
// read decimals than fractions.
func formatNumber(r *big.Rat) string {
	if decimals, exact := r.FloatPrec(); exact {
		return r.FloatString(decimals)
	}
	return r.RatString()
}
