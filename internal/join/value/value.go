// Package value says what the text of a table cell means and how cells compare.
//
// All values are in one total order: numerals by their exact value, then text by
// its bytes. Numbers of equal value are equal however they are spelled. A
// numeral that is more likely a code, such as 007 or 1E2, sorts just after the
// number of its value and equals only itself. [Value.AsNumber] makes a number of
// one like 007, for callers who know that its zeros are only padding.
// A date or a time is the text of its ISO spelling; see [Reading].
package value

import (
	"cmp"
	"encoding/binary"
	"math"
	"strconv"
	"strings"
)

// Kind classifies a value.
type Kind uint8

// The kinds of value.
const (
	Number Kind = iota
	Code
	Text
)

// maxExponentDigits keeps a decimal exponent within an int.
const maxExponentDigits = 6

// Value is a cell that is not null.
type Value struct {
	Spelling string
	Kind     Kind
	nearest  float64 // orders numerals unless two round alike
}

// Parse classifies a cell.
func Parse(text string) Value {
	if n, plain := wholeNumber(text); plain {
		return Value{Spelling: text, nearest: float64(n)}
	}
	v := Value{Spelling: text, Kind: KindOf(text)}
	if v.Kind != Text {
		v.nearest, _ = strconv.ParseFloat(text, 64) // Out of range gives ±Inf, which keeps the order.
	}
	return v
}

// wholeNumber reads the commonest numeral: a few digits without a leading zero.
func wholeNumber(text string) (n int64, ok bool) {
	const exactDigits = 15
	if text == "" || len(text) > exactDigits || text[0] == '0' {
		return 0, false
	}
	for i := range len(text) {
		if text[i]-'0' > 9 {
			return 0, false
		}
		n = n*10 + int64(text[i]-'0')
	}
	return n, true
}

// AsText returns text as a value that is text, whatever it looks like.
func AsText(text string) Value { return Value{Spelling: text, Kind: Text} }

// AsNumber returns a padded numeral as a number, and any other value as it is.
func (v Value) AsNumber() Value {
	if v.Kind == Code && IsPadded(v.Spelling) {
		v.Kind = Number
	}
	return v
}

// IsPadded reports a numeral that would be a number but for its leading zeros.
func IsPadded(text string) bool {
	plain := Unpadded(text)
	return len(plain) < len(text) && KindOf(plain) == Number
}

// Unpadded drops the zeros that stand before a digit at the start of text, or after its sign.
func Unpadded(text string) string {
	rest := unsigned(text)
	sign := text[:len(text)-len(rest)]
	for len(rest) > 1 && rest[0] == '0' && rest[1]-'0' <= 9 {
		rest = rest[1:]
	}
	if len(sign)+len(rest) == len(text) {
		return text
	}
	return sign + rest
}

// CompareMagnitudes is [Compare], but a code equals every numeral of its value.
func CompareMagnitudes(a, b Value) int {
	if a.Kind != Text && b.Kind != Text {
		a.Kind, b.Kind = Number, Number
	}
	return Compare(a, b)
}

// KindOf returns the kind that Parse would find.
func KindOf(text string) Kind {
	_, kind := scan(text)
	return kind
}

// Compare returns -1, 0 or 1 as a is before, equal to or after b.
func Compare(a, b Value) int {
	if a.Kind != Text && b.Kind != Text {
		if a.nearest != b.nearest {
			return cmp.Compare(a.nearest, b.nearest)
		}
		if c := compareExactly(a.Spelling, b.Spelling); c != 0 || a.Kind == Number && b.Kind == Number {
			return c
		}
	}
	return cmp.Or(cmp.Compare(a.Kind, b.Kind), strings.Compare(a.Spelling, b.Spelling))
}

// Rank abridges a value for sorting: the value with the lower rank is the lesser,
// and equal ranks say nothing.
func (v Value) Rank() uint64 {
	if v.Kind == Text {
		var start [8]byte
		copy(start[:], v.Spelling)
		return 1<<63 | binary.BigEndian.Uint64(start[:])>>1
	}
	magnitude := math.Float64bits(math.Abs(v.nearest)) >> 1
	if v.nearest < 0 {
		return 1<<62 - magnitude
	}
	return 1<<62 + magnitude
}

// numeral is the parts of a decimal numeral.
type numeral struct {
	negative                  bool
	whole, fraction, exponent string
}

func scan(text string) (numeral, Kind) {
	n := numeral{negative: strings.HasPrefix(text, "-")}
	var rest string
	n.whole, rest = digits(unsigned(text))
	rest, hasPoint := strings.CutPrefix(rest, ".")
	if hasPoint {
		n.fraction, rest = digits(rest)
	}
	if n.whole == "" && n.fraction == "" {
		return n, Text
	}
	if rest != "" {
		n.exponent = rest[1:]
		power, tail := digits(unsigned(n.exponent))
		if rest[0] != 'e' && rest[0] != 'E' || power == "" || len(power) > maxExponentDigits || tail != "" {
			return n, Text
		}
		if rest[0] == 'E' && !hasPoint && power == n.exponent {
			return n, Code
		}
	}
	if len(n.whole) > 1 && n.whole[0] == '0' {
		return n, Code
	}
	return n, Number
}

func unsigned(text string) string {
	if text != "" && (text[0] == '-' || text[0] == '+') {
		return text[1:]
	}
	return text
}

func digits(text string) (run, rest string) {
	i := 0
	for i < len(text) && text[i]-'0' <= 9 {
		i++
	}
	return text[:i], text[i:]
}

func compareExactly(a, b string) int {
	if a == b {
		return 0
	}
	signA, powerA, digitsA := Normalize(a)
	signB, powerB, digitsB := Normalize(b)
	if signA != signB {
		return cmp.Compare(signA, signB)
	}
	return signA * cmp.Or(cmp.Compare(powerA, powerB), strings.Compare(digitsA, digitsB))
}

// Normalize writes a numeral as sign × 0.significant × 10^power.
func Normalize(text string) (sign, power int, significant string) {
	n, _ := scan(text)
	significant = strings.TrimLeft(n.whole+n.fraction, "0")
	if significant == "" {
		return 0, 0, ""
	}
	power, _ = strconv.Atoi(n.exponent) // An absent exponent gives 0.
	sign = 1
	if n.negative {
		sign = -1
	}
	return sign, power + len(significant) - len(n.fraction), strings.TrimRight(significant, "0")
}
