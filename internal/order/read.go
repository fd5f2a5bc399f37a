package order

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"github.com/geosat-solver/geosat/internal/textio"
)

// maxFileBytes is enough for every variable that a formula can have.
const maxFileBytes = 1 << 30

// Read parses an order of some of the variables 1 to vars: numbers between
// blanks, commas or semicolons. A 0 is skipped, and "c" or "#" begins a comment.
func Read(ctx context.Context, r io.Reader, name string, vars int) ([]int, error) {
	text, err := textio.Open(ctx, r, maxFileBytes)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	lines := bufio.NewScanner(text)
	lines.Buffer(nil, maxFileBytes)
	lines.Split(anyLineEnd)
	var order []int
	seen := map[int]int{}
	for line := 1; lines.Scan(); line++ {
		for word := range strings.FieldsFuncSeq(lines.Text(), func(c rune) bool { return unicode.IsSpace(c) || c == ',' || c == ';' }) {
			if word[0] == '#' || strings.EqualFold(word, "c") {
				break
			}
			switch v, err := strconv.Atoi(word); {
			case err != nil || v < 0 || v > vars:
				return nil, fmt.Errorf("%s:%d: %.40q is not one of the variables 1 to %d", name, line, word, vars)
			case seen[v] != 0:
				return nil, fmt.Errorf("%s:%d: variable %d is already on line %d", name, line, v, seen[v])
			case v != 0:
				order, seen[v] = append(order, v), line
			}
		}
	}
	if err := lines.Err(); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if len(order) == 0 && vars > 0 {
		return nil, fmt.Errorf("%s:1: the order lists no variable", name)
	}
	return order, nil
}

// anyLineEnd is bufio.ScanLines that also ends a line at a lone carriage return.
func anyLineEnd(data []byte, atEOF bool) (advance int, line []byte, err error) {
	if i := bytes.IndexAny(data, "\r\n"); i >= 0 && i+1 < len(data) && data[i] == '\r' && data[i+1] != '\n' {
		return i + 1, data[:i], nil
	}
	return bufio.ScanLines(data, atEOF)
}
