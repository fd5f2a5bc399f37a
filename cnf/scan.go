package cnf

import (
	"errors"
	"fmt"
	"io"
)

// maxWord bounds a number or a name. Comments and lines have no bound.
const maxWord = 4 << 20

// scanner cuts a stream into words and lines. buf[pos:] is read but not yet
// consumed. After a failure it behaves as at the end of input and err is set.
type scanner struct {
	r    io.Reader
	buf  []byte
	pos  int
	line int
	done bool
	err  error
}

func isBlank(c byte) bool {
	const dosEnd = 0x1a
	return c == ' ' || c == '\t' || c == '\v' || c == '\f' || c == dosEnd
}

func isLineEnd(c byte) bool { return c == '\n' || c == '\r' }

// fill reads more after the unconsumed bytes and reports whether any came.
func (s *scanner) fill() bool {
	s.buf = s.buf[:copy(s.buf, s.buf[s.pos:])]
	s.pos = 0
	if len(s.buf) == cap(s.buf) {
		s.buf = append(make([]byte, 0, max(2*len(s.buf), 64<<10)), s.buf...)
	}
	for !s.done {
		n, err := s.r.Read(s.buf[len(s.buf):cap(s.buf)])
		s.buf = s.buf[:len(s.buf)+n]
		if s.done = err != nil; s.done && !errors.Is(err, io.EOF) {
			s.err = err
		}
		if n > 0 {
			return true
		}
	}
	return false
}

func (s *scanner) more() bool { return s.pos < len(s.buf) || s.fill() }

// peek skips blanks and returns the next byte, or false at the end of the line.
func (s *scanner) peek() (byte, bool) {
	for ; s.more(); s.pos++ {
		if c := s.buf[s.pos]; !isBlank(c) {
			return c, !isLineEnd(c)
		}
	}
	return 0, false
}

// word returns the line's next word, or "" at its end.
func (s *scanner) word() string {
	if _, ok := s.peek(); !ok {
		return ""
	}
	n := 0
	for s.pos+n < len(s.buf) || n <= maxWord && s.fill() {
		if c := s.buf[s.pos+n]; isBlank(c) || isLineEnd(c) {
			break
		}
		n++
	}
	if n > maxWord {
		s.done, s.pos = true, len(s.buf)
		s.err = fmt.Errorf("a word is longer than %d bytes", maxWord)
		return ""
	}
	s.pos += n
	return string(s.buf[s.pos-n : s.pos])
}

// text consumes up to limit bytes of the line, without leading blanks.
func (s *scanner) text(limit int) []byte {
	var text []byte
	for s.peek(); len(text) < limit && s.more() && !isLineEnd(s.buf[s.pos]); s.pos++ {
		text = append(text, s.buf[s.pos])
	}
	return text
}

// skipLine moves to the end of the line.
func (s *scanner) skipLine() {
	for s.more() && !isLineEnd(s.buf[s.pos]) {
		s.pos++
	}
}

// nextLine steps over the line end at pos and reports whether there was one.
func (s *scanner) nextLine() bool {
	if !s.more() {
		return false
	}
	c := s.buf[s.pos]
	s.pos++
	if c == '\r' && s.more() && s.buf[s.pos] == '\n' {
		s.pos++
	}
	s.line++
	return true
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }
