package value

import (
	"strings"
	"unicode"
)

// HasNumberComma reports a number with a comma, such as 1,234.
func HasNumberComma(cell string) bool {
	return strings.Contains(cell, ",") && KindOf(strings.ReplaceAll(strings.ReplaceAll(cell, ",", ""), ".", "")) != Text
}

// IsFigure reports text made of digits and the signs that go with amounts and dates.
func IsFigure(cell string) bool {
	notFigure := func(c rune) bool {
		return !unicode.IsDigit(c) && !unicode.IsSpace(c) && !unicode.Is(unicode.Sc, c) && !strings.ContainsRune(".,:/'’%+-−()", c)
	}
	return !strings.ContainsFunc(cell, notFigure) && strings.ContainsFunc(cell, unicode.IsDigit)
}
