package pogcheck

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"sync"
)

const (
	maxLine = 1 << 30 // bytes
	// maxGap is how far a number may run ahead of the bytes read. Tables are
	// indexed by number, so a short file must not be able to ask for a vast one.
	maxGap = 1 << 20
)

var opening = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`\A(\s*c[^\n]*\n)*\s*(r[ \t]+-?\d|\d+[ \t]+(as?|p|s|t)[ \t])`)
})

// Recognizes reports whether a text begins like a certificate. No LRAT or DRAT proof does.
func Recognizes(head []byte) bool { return opening().Match(head) }

// reader splits a certificate into commands, one a line.
type reader struct {
	lines *bufio.Scanner
	line  int64
	bytes int64
	rest  []byte // of the line
	err   error

	command string
	id      int64
	lits    []int32 // of a definition: the node, then its arguments
	hints   []int64
}

func newReader(r io.Reader) *reader {
	lines := bufio.NewScanner(r)
	lines.Buffer(make([]byte, 1<<16), maxLine)
	return &reader{lines: lines}
}

func (r *reader) plausible(what string, beyondFormula int64) error {
	if beyondFormula > maxGap+r.bytes {
		return fmt.Errorf("the %s number leaves a gap of more than %d", what, maxGap)
	}
	return nil
}

// next reads a command. At the end, or with r.err set, it reports false.
func (r *reader) next() bool {
	for r.lines.Scan() {
		if r.err = r.lines.Err(); r.err != nil { // What came before a failed read is no line.
			return false
		}
		r.rest = r.lines.Bytes()
		r.line, r.bytes = r.line+1, r.bytes+int64(len(r.rest))+1
		if word := r.word(); len(word) > 0 && word[0] != 'c' {
			r.parse(word)
			return r.err == nil
		}
	}
	if r.err = r.lines.Err(); errors.Is(r.err, bufio.ErrTooLong) {
		r.err = reject(r.line+1, "the line is longer than %d bytes", maxLine)
	}
	return false
}

func (r *reader) parse(word []byte) {
	r.lits, r.hints = r.lits[:0], r.hints[:0]
	numbered := word[0] >= '0' && word[0] <= '9'
	if numbered {
		r.id, word = r.number(word), r.word()
	}
	switch r.command = string(word); {
	case numbered && (r.command == "a" || r.command == "as"):
		r.readLiterals()
		r.readHints()
	case numbered && (r.command == "p" || r.command == "t"):
		r.lits = append(r.lits, r.literal())
		r.readLiterals()
	case numbered && r.command == "s":
		r.lits = append(r.lits, r.literal(), r.literal(), r.literal())
		r.readHints()
	case !numbered && r.command == "r":
		r.lits = append(r.lits, r.literal())
	case !numbered && r.command == "d":
		r.id = r.number(r.word())
		r.readHints()
	case !numbered && r.command == "D":
		r.readHints()
	default:
		r.fail("want r, d or D, or a clause number and a, as, p, s or t; found %.20q", word)
	}
	if word := r.word(); len(word) > 0 {
		r.fail("%.20q follows the end of the command", word)
	}
}

func (r *reader) fail(format string, args ...any) {
	if r.err == nil {
		r.err = reject(r.line, format, args...)
	}
}

func blank(b byte) bool { return b == ' ' || b == '\t' || b == '\r' }

func (r *reader) word() []byte {
	text, start := r.rest, 0
	for start < len(text) && blank(text[start]) {
		start++
	}
	end := start
	for end < len(text) && !blank(text[end]) {
		end++
	}
	r.rest = text[end:]
	return text[start:end]
}

// number returns a word's value, or fails and returns 0.
func (r *reader) number(word []byte) (n int64) {
	const maxDigits = 18
	if len(word) == 0 {
		r.fail("the line ends too soon; is the certificate cut short?")
		return 0
	}
	digits, sign := word, int64(1)
	if len(word) > 1 && word[0] == '-' {
		digits, sign = word[1:], -1
	}
	for _, b := range digits {
		if b-'0' > 9 || len(digits) > maxDigits {
			r.fail("want a number of at most %d digits, found %.20q", maxDigits, word)
			return 0
		}
		n = 10*n + int64(b-'0')
	}
	return sign * n
}

func (r *reader) literal() int32 {
	n := r.number(r.word())
	if max(n, -n) > math.MaxInt32 {
		r.fail("the literal %d is too large", n)
		return 0
	}
	return int32(n)
}

func (r *reader) readLiterals() {
	for l := r.literal(); l != 0; l = r.literal() {
		r.lits = append(r.lits, l)
	}
}

func (r *reader) readHints() {
	for id := r.number(r.word()); id != 0; id = r.number(r.word()) {
		r.hints = append(r.hints, id)
	}
}
