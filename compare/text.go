package compare

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// absent stands in a table for a figure that was not reported.
const absent = "-"

// printable keeps names and solvers' words from moving a terminal's cursor or
// breaking a line, a column or an SVG file.
func printable(text string) string {
	return strings.Map(func(c rune) rune {
		if !unicode.IsGraphic(c) {
			return unicode.ReplacementChar
		}
		return c
	}, text)
}

// shortened is printable text of at most limit characters. It keeps both ends,
// and more of the last, which tells paths apart.
func shortened(text string, limit int) string {
	runes := []rune(printable(text))
	if len(runes) <= limit {
		return string(runes)
	}
	head := limit / 3
	return string(runes[:head]) + "…" + string(runes[len(runes)-(limit-head-1):])
}

func percent(share float64) string { return fmt.Sprintf("%.0f%%", 100*share) }

// slug makes part of a file name from any text.
func slug(text string) string {
	text = strings.Map(func(c rune) rune {
		if c > unicode.MaxASCII || !unicode.IsLetter(c) && !unicode.IsDigit(c) {
			return '-'
		}
		return c
	}, text)
	return text[:min(len(text), 60)]
}

// grouped writes a number with commas between its thousands.
func grouped(n *int64) string {
	if n == nil {
		return absent
	}
	digits := strconv.FormatInt(*n, 10)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

func decimal(x *float64, places int) string {
	if x == nil {
		return absent
	}
	return strconv.FormatFloat(*x, 'f', places, 64)
}

// abridged shortens a count that would not fit a column.
func abridged(count string) string {
	switch {
	case count == "":
		return absent
	case len(count) > 30:
		return fmt.Sprintf("%s… (%d digits)", count[:12], len(count))
	}
	return count
}

func spaced(order []int) string { return strings.Trim(fmt.Sprint(order), "[]") }
