package table

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/geosat-solver/geosat/internal/textio"
	"github.com/geosat-solver/geosat/internal/value"
)

// maxAccentRun is the most bytes beyond ASCII in a row that pass for Windows-1252.
const maxAccentRun = 5

// lineError is a fault on one line of the file.
type lineError struct {
	line int
	error
}

// readText returns a file as UTF-8 with LF or CRLF for line ends, and whether it
// had to be read as Windows-1252.
func readText(ctx context.Context, r io.Reader) (text string, legacy bool, err error) {
	plain, err := textio.Open(ctx, r, textio.MaxBytes)
	if err != nil {
		return "", false, err
	}
	var all strings.Builder
	if file, ok := r.(fs.File); ok {
		if info, err := file.Stat(); err == nil && info.Size() <= min(textio.MaxBytes, math.MaxInt) {
			all.Grow(int(info.Size()))
		}
	}
	if _, err := io.Copy(&all, plain); err != nil {
		return "", false, err
	}
	// Ctrl-Z ends the files of some DOS programs.
	text = strings.TrimSuffix(all.String(), "\x1a")
	if !strings.Contains(strings.TrimSuffix(text, "\n"), "\n") {
		text = strings.ReplaceAll(text, "\r", "\n")
	}
	for magic, format := range map[string]string{"PK\x03\x04": "a zip archive or a spreadsheet", "\xd0\xcf\x11\xe0": "a spreadsheet", "PAR1\x15": "Parquet"} {
		if strings.HasPrefix(text, magic) {
			return "", false, fmt.Errorf("this is %s; save the table as CSV", format)
		}
	}
	if at := strings.IndexByte(text, 0); at >= 0 {
		return "", false, lineError{lineOf(text, at), errors.New("a zero byte: this is not a text file")}
	}
	if utf8.ValidString(text) {
		return text, false, nil
	}
	if err := checkUnmixed(text); err != nil {
		return "", false, err
	}
	text, err = charmap.Windows1252.NewDecoder().String(text)
	return text, true, err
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
				return lineError{number, fmt.Errorf("the byte %#x is neither UTF-8 nor Windows-1252; save the file as UTF-8", line[i])}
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
