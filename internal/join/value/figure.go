package value

import (
	"strings"
	"time"
	"unicode"
)

// HasNumberComma reports a number with a comma, such as 1,234.
func HasNumberComma(cell string) bool {
	return strings.Contains(cell, ",") && KindOf(strings.NewReplacer(",", "", ".", "").Replace(cell)) != Text
}

// IsFigure reports text made of digits and the signs that go with amounts and
// dates, unless it is an ISO date, which text order suits.
func IsFigure(cell string) bool {
	notFigure := func(c rune) bool {
		return !unicode.IsDigit(c) && !unicode.IsSpace(c) && !unicode.Is(unicode.Sc, c) && !strings.ContainsRune(".,:/'’%+-−()", c)
	}
	if !strings.ContainsFunc(cell, unicode.IsDigit) || strings.ContainsFunc(cell, notFigure) {
		return false
	}
	for _, layout := range []string{time.DateOnly, time.TimeOnly, "2006/01/02", "2006-01", "15:04"} {
		if _, err := time.Parse(layout, cell[:min(len(cell), len(layout))]); err == nil && len(cell) >= len(layout) {
			return false
		}
	}
	return true
}
