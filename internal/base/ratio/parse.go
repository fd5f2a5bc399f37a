package ratio

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"
)

// MaxExponent bounds the size of a decimal exponent.
const MaxExponent = 10_000

// Parse reads a decimal, a scientific number or a fraction exactly. Its errors begin with
// the word. big.Rat.SetString will not do: it takes 010/3 for octal and accepts exponents
// whose powers fill memory.
func Parse(word string) (*big.Rat, error) {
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
		return nil, refuse(word, "divides by zero")
	}
	return New(new(big.Int).Mul(value.Num(), divisor.Denom()), new(big.Int).Mul(value.Denom(), divisor.Num())), nil
}

func refuse(word, why string) error {
	if len(word) > 40 {
		word = word[:40] + "..."
	}
	return fmt.Errorf("%q %s", word, why)
}

// IsInteger reports a word of digits, perhaps after a sign.
func IsInteger(word string) bool {
	digits := unsigned(word)
	return digits != "" && strings.Trim(digits, "0123456789") == ""
}

func unsigned(word string) string {
	if word != "" && (word[0] == '-' || word[0] == '+') {
		return word[1:]
	}
	return word
}

func parseDecimal(text, word string) (*big.Rat, error) {
	mantissa, exponent, scientific := strings.Cut(strings.ToLower(text), "e")
	whole, decimals, _ := strings.Cut(mantissa, ".")
	if !IsInteger(whole+decimals) || decimals != unsigned(decimals) || scientific && !IsInteger(exponent) {
		return nil, refuse(word, "is not a number such as 0.25, 2.5e-1 or 1/4")
	}
	power := 0
	if scientific {
		var err error
		if power, err = strconv.Atoi(exponent); err != nil || power > MaxExponent || power < -MaxExponent {
			return nil, refuse(word, fmt.Sprintf("has an exponent past the limit of ±%d", MaxExponent))
		}
	}
	power -= len(decimals)
	digits, scale := Digits(unsigned(whole+decimals)), Pow(10, max(power, -power))
	if mantissa[0] == '-' {
		digits.Neg(digits)
	}
	if power < 0 {
		return New(digits, scale), nil
	}
	return new(big.Rat).SetInt(digits.Mul(digits, scale)), nil
}

// Format writes r as a decimal where that is exact, since more programs read decimals
// than fractions.
func Format(r *big.Rat) string {
	if decimals, exact := r.FloatPrec(); exact {
		return r.FloatString(decimals)
	}
	return r.RatString()
}
