package tablefile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/geosat-solver/geosat/internal/join/value"
)

// maxAccentRun is the most bytes beyond ASCII in a row that pass for Windows-1252.
const maxAccentRun = 5

// lineError is a fault on one line of the file.
type lineError struct {
	line int
	error
}

// readText returns a file as UTF-8 with LF or CRLF for line ends.
func (r *reader) readText(ctx context.Context, from io.Reader) (string, error) {
	text, err := load(ctx, from, r.options)
	if err != nil {
		return "", err
	}
	// Ctrl-Z ends the files of some DOS programs.
	text = strings.TrimSuffix(text, "\x1a")
	if !strings.Contains(strings.TrimSuffix(text, "\n"), "\n") {
		text = strings.ReplaceAll(text, "\r", "\n")
	}
	if err := checkFormat(text, r.options); err != nil {
		return "", err
	}
	if at := strings.IndexByte(text, 0); at >= 0 {
		return "", lineError{lineOf(text, at), errors.New("a zero byte: this is not a text file")}
	}
	if utf8.ValidString(text) {
		return text, nil
	}
	if err := r.options.fits(3 * int64(len(text))); err != nil {
		return "", err
	}
	// Windows-1252 seldom has bytes that happen to be UTF-8.
	if accents, strays, first := countStrays(text); 2*accents >= strays {
		r.note(lineOf(text, first), fmt.Sprintf("the byte %#x is not UTF-8, though the file is; read such bytes, %d in all, as Windows-1252", text[first], strays))
		return mendStrays(text)
	}
	if err := checkUnmixed(text); err != nil {
		return "", err
	}
	r.notes = append(r.notes, r.options.Name+": not UTF-8, so read as Windows-1252")
	return charmap.Windows1252.NewDecoder().String(text)
}

func isStray(text string, at int, c rune) bool {
	return c == utf8.RuneError && !strings.HasPrefix(text[at:], string(utf8.RuneError))
}

// countStrays counts the UTF-8 characters beyond ASCII and the bytes that are not
// UTF-8, and finds the first of those.
func countStrays(text string) (accents, strays, first int) {
	for at, c := range text {
		if isStray(text, at, c) {
			if strays++; strays == 1 {
				first = at
			}
		} else if c >= utf8.RuneSelf {
			accents++
		}
	}
	return accents, strays, first
}

// mendStrays reads the bytes that are not UTF-8 as Windows-1252. A run of them is
// some other encoding.
func mendStrays(text string) (string, error) {
	var mended strings.Builder
	mended.Grow(len(text))
	run := 0
	for at, c := range text {
		if !isStray(text, at, c) {
			run = 0
		} else if c, run = charmap.Windows1252.DecodeByte(text[at]), run+1; c == utf8.RuneError || run > maxAccentRun {
			return "", lineError{lineOf(text, at), notWestern(text[at])}
		}
		mended.WriteRune(c)
	}
	return mended.String(), nil
}

func notWestern(b byte) error {
	return fmt.Errorf("the byte %#x is neither UTF-8 nor Windows-1252; save the file as UTF-8", b)
}

// checkUnmixed refuses text that is not UTF-8 and cannot be Windows-1252 either:
// it has a line of UTF-8 beyond ASCII, a byte that the code page lacks, or a run
// of accented letters and signs that no Western word has.
func checkUnmixed(text string) error {
	valid, invalid, number := 0, 0, 0
	for line := range strings.Lines(text) {
		number++
		if utf8.ValidString(line) {
			if valid == 0 && utf8.RuneCountInString(line) < len(line) {
				valid = number
			}
			continue
		}
		if invalid == 0 {
			invalid = number
		}
		run := 0
		for i := range len(line) {
			if run++; line[i] < utf8.RuneSelf || i > 0 && line[i] == line[i-1] {
				run = 0
			}
			if run > maxAccentRun {
				return lineError{number, errors.New("the text is not UTF-8, and does not look like Windows-1252; save the file as UTF-8")}
			}
			if charmap.Windows1252.DecodeByte(line[i]) == utf8.RuneError {
				return lineError{number, notWestern(line[i])}
			}
		}
	}
	if valid > 0 {
		return lineError{invalid, fmt.Errorf("this line is not UTF-8, and line %d is; save the whole file as UTF-8", valid)}
	}
	return nil
}

func lineOf(text string, offset int) int { return 1 + strings.Count(text[:offset], "\n") }

// withDecimalPoint rewrites a number such as 1.234,5 as 1234.5, and leaves any
// other text alone.
func withDecimalPoint(text string) string {
	whole, fraction, hasComma := strings.Cut(text, ",")
	groups := strings.Split(whole, ".")
	for _, group := range groups[1:] {
		if len(group) != 3 || strings.TrimLeft(groups[0], "+-0") == "" {
			return text
		}
	}
	number := strings.Join(groups, "")
	if hasComma {
		number += "." + fraction
	}
	if value.KindOf(number) != value.Number || hasComma && (whole == "" || fraction == "") {
		return text
	}
	return number
}
