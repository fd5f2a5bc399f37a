// Package networks reads Bayesian and Markov networks: the format of the UAI competitions
// with its files of evidence, and BIF, the Bayesian interchange format.
package networks

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/memory"
)

// scanner cuts a whole text into words. After its first error it finds no more, so that a
// reader need look for errors only where it would otherwise go on for ever.
type scanner struct {
	opts  cnf.ReadOptions
	text  string
	marks bool // punctuation, quotes and comments are as in BIF
	// The last word began at start and ended at pos.
	start, pos int
	err        error
}

func newScanner(ctx context.Context, r io.Reader, opts cnf.ReadOptions, marks bool) *scanner {
	s := &scanner{opts: opts, marks: marks}
	var text strings.Builder
	for chunk := int64(1 << 20); s.err == nil; chunk *= 2 {
		n, err := io.Copy(&text, io.LimitReader(r, chunk))
		if s.text, s.start = text.String(), text.Len(); ctx.Err() != nil {
			s.err = context.Cause(ctx)
		} else if err != nil {
			s.fail("%w", err)
		} else if n < chunk {
			break
		} else {
			s.err = memory.Reserve(memory.Size(chunk))
		}
	}
	s.start = 0
	return s
}

// line returns the line of a place in the text.
func (s *scanner) line(at int) int {
	before := s.text[:at]
	return 1 + strings.Count(before, "\n") + strings.Count(before, "\r") - strings.Count(before, "\r\n")
}

func (s *scanner) fail(format string, args ...any) { s.failAt(s.start, format, args...) }

func (s *scanner) failAt(at int, format string, args ...any) {
	if s.err == nil {
		s.err = &cnf.ParseError{Name: s.opts.Name, Line: s.line(at), Err: fmt.Errorf(format, args...)}
	}
}

var marks = [256]bool{',': true, ';': true, '(': true, ')': true, '{': true, '}': true, '[': true, ']': true, '|': true}

func isMark(c byte) bool { return marks[c] }

// next returns the next word or mark, or "" at the end. A quoted word keeps its quotes.
func (s *scanner) next() string {
	if s.skip(); s.err != nil || s.pos == len(s.text) {
		return ""
	}
	text, end := s.text, s.pos+1
	switch s.start = s.pos; {
	case s.marks && isMark(text[s.pos]):
	case s.marks && text[s.pos] == '"':
		length := strings.IndexAny(text[end:], "\"\r\n")
		if end += length + 1; length < 0 || text[end-1] != '"' {
			s.fail("the quote is not closed on its line")
			return ""
		}
	default:
		for end < len(text) && text[end] > ' ' && (!s.marks || !isMark(text[end])) {
			end++
		}
	}
	s.pos = end
	return text[s.start:end]
}

// plainNumber is the fast path for entries. It reads a short decimal such as 0.25, and in BIF a
// comma before it, or else leaves the text as it is. Its digits and its power of ten are both
// exact as floats, so their quotient is rounded rightly.
func (s *scanner) plainNumber() (x float64, ok bool) {
	const longest = 15
	text, i := s.text, s.pos
	for i < len(text) && (text[i] <= ' ' || text[i] == ',' && s.marks) {
		i++
	}
	start, digits, power, step := i, int64(0), int64(1), int64(1)
	for ; i < len(text) && i-start <= longest; i++ {
		if c := text[i]; c-'0' <= 9 {
			digits, power = 10*digits+int64(c-'0'), power*step
		} else if c == '.' && step == 1 && i > start {
			step = 10
		} else if i > start && (c <= ' ' || s.marks && isMark(c)) && s.err == nil {
			s.start, s.pos = start, i
			return float64(digits) / float64(power), true
		} else {
			break
		}
	}
	return 0, false
}

// skip steps over blanks and comments.
func (s *scanner) skip() {
	for s.pos < len(s.text) && s.err == nil {
		switch rest := s.text[s.pos:]; {
		case rest[0] <= ' ':
			s.pos++
		case rest[0] != '/' && rest[0] != '#':
			return
		case !s.marks && rest[0] == '#' || s.marks && strings.HasPrefix(rest, "//"):
			for s.pos < len(s.text) && s.text[s.pos] != '\n' && s.text[s.pos] != '\r' {
				s.pos++
			}
		case s.marks && strings.HasPrefix(rest, "/*"):
			length := strings.Index(rest[2:], "*/")
			if length < 0 {
				s.failAt(s.pos, "the comment is not closed")
				return
			}
			s.pos += length + 4
		default:
			return
		}
	}
}

// firstWord returns that of the start of a file, in lower case.
func firstWord(head []byte, marks bool) string {
	if head = bytes.TrimSpace(head); len(head) == 0 || bytes.IndexByte([]byte("#/"), head[0]) < 0 {
		head = head[:min(len(head), 16)]
	}
	return strings.ToLower((&scanner{text: string(head), marks: marks}).next())
}

// unexpected reports a word that stands where something else should.
func (s *scanner) unexpected(word, want string) {
	if word == "" {
		s.fail("the file is cut short: it ends before %s", want)
	} else {
		s.fail("%s stands in place of %s", quote(word), want)
	}
}

// integer reads a number from low to high.
func (s *scanner) integer(what string, low, high int) int {
	word := s.next()
	n, err := strconv.Atoi(word)
	if word == "" || strings.Trim(word, "-0123456789") != "" {
		s.unexpected(word, what)
	} else if err != nil || n < low || n > high {
		s.fail("%s is %.40s; the range is %d to %d", what, word, low, high)
	}
	if s.err != nil {
		return low
	}
	return n
}

func quote(word string) string { return fmt.Sprintf("%.60q", word) }
