package cnf

import (
	"cmp"
	"errors"
	"strings"
)

// errComplex refuses the task amc-complex and each spelling of its weights:
// "c p complex L RE IM 0", "c p weight L RE IM 0" and "c p weight L RE+IMi 0".
var errComplex = errors.New("complex weights (the task amc-complex) are not supported")

// markComplex remembers the line until the task is known, since one without weights can ignore it.
func (w *weightLines) markComplex(line int) { w.complexLine = cmp.Or(w.complexLine, line) }

// isImaginary reports a word such as 2i, -i or 1/2+1/2i, or Python's (1+2j).
func isImaginary(word string) bool {
	word = strings.Trim(word, "()")
	last := len(word) - 1
	return last >= 0 && strings.IndexByte("iIjJ", word[last]) >= 0 && strings.Trim(word[:last], "0123456789.eE+-/*") == ""
}

// isSecondPart reports whether the words after a weight are one more number, with
// or without a final 0.
func isSecondPart(words []string) bool {
	if last := len(words) - 1; last >= 0 && words[last] == "0" {
		words = words[:last]
	}
	if len(words) != 1 {
		return false
	}
	_, err := parseNumber(words[0])
	return err == nil
}
