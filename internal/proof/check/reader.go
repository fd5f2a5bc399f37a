package check

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/geosat-solver/geosat/cnf"
)

const (
	// sniffSize is how much of a proof is looked at to tell its format.
	sniffSize = 1 << 20
	// maxNumber bounds clause numbers, far from overflow.
	maxNumber = 1 << 56
	// maxRow bounds the literals, and the hints, of one step.
	maxRow = 1 << 27
)

// step is one addition or deletion. An LRAT deletion lists its clauses in hints.
type step struct {
	deletion bool
	id       int64
	lits     []cnf.Lit
	hints    []int64
}

// reader parses steps from any of the four notations.
type reader struct {
	format Format
	binary bool

	src     io.Reader
	buf     []byte
	pos     int
	before  int64 // bytes that came before buf
	readErr error // what ended src

	line   int64
	lastCR int64 // offset just past the last carriage return
	start  int64 // the line or byte where the current step begins
	step   step
}

func newReader(src io.Reader, format Format) (*reader, error) {
	buffered := bufio.NewReaderSize(src, sniffSize)
	head, err := buffered.Peek(sniffSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	r := &reader{src: buffered, format: format, buf: make([]byte, 0, 1<<16), line: 1, lastCR: -1}
	// Every binary step ends in a zero byte, which text never holds.
	r.binary = len(head) > 0 && (head[0] == 'a' || head[0] == 'd') && bytes.IndexByte(head, 0) >= 0
	switch {
	case format == LRAT || format == RUP:
	case r.binary:
		r.format = sniffBinary(head)
	default:
		r.format = sniffText(head)
	}
	return r, nil
}

// sniffBinary relies on every run of numbers in RUP opening with a letter,
// while LRAT's hints follow the literals with none.
func sniffBinary(head []byte) Format {
	for i := range len(head) - 1 {
		if head[i] == 0 && head[i+1] != 'a' && head[i+1] != 'd' {
			return LRAT
		}
	}
	return RUP
}

// sniffText looks at the first step. LRAT opens it with a clause number, and
// then has either a d or two zeros.
func sniffText(head []byte) Format {
	for line := range bytes.FieldsFuncSeq(head, func(c rune) bool { return c == '\n' || c == '\r' }) {
		words := bytes.Fields(line)
		if len(words) == 0 || isComment(int(words[0][0])) {
			continue
		}
		zeros := 0
		for _, word := range words {
			if string(word) == "0" {
				zeros++
			}
		}
		numbered := words[0][0] >= '1' && words[0][0] <= '9'
		if zeros == 1 && string(words[len(words)-1]) != "0" {
			zeros++ // The hints run on past the line or past head.
		}
		if numbered && (zeros == 2 || len(words) > 1 && isDeletion(int(words[1][0]))) {
			return LRAT
		}
		break
	}
	return RUP
}

// isComment also admits the %RUPD32 header of the oldest RUP files.
func isComment(c int) bool  { return c == 'c' || c == 'C' || c == '%' }
func isDeletion(c int) bool { return c == 'd' || c == 'D' }

func (r *reader) where() string {
	if r.binary {
		return fmt.Sprintf("byte %d", r.start)
	}
	return fmt.Sprintf("line %d", r.start)
}

// fail reports bad syntax, unless a failed read is behind it.
func (r *reader) fail(cause string) error {
	if r.readErr != nil && !errors.Is(r.readErr, io.EOF) {
		return r.readErr
	}
	return &Error{r.where(), cause}
}

const (
	end      = -1
	cutShort = "the proof is cut short: its last step has no final 0"
)

// peek returns the next byte, or end.
func (r *reader) peek() int {
	if r.pos < len(r.buf) {
		return int(r.buf[r.pos])
	}
	return r.refill()
}

func (r *reader) refill() int {
	for r.readErr == nil {
		var n int
		r.before += int64(len(r.buf))
		n, r.readErr = r.src.Read(r.buf[:cap(r.buf)])
		if r.buf, r.pos = r.buf[:n], 0; n > 0 {
			return int(r.buf[0])
		}
	}
	return end
}

// next returns the next step, valid until the call after, or nil at the end.
func (r *reader) next() (*step, error) {
	c := r.peek()
	r.start = r.before + int64(r.pos)
	if !r.binary {
		c = r.skipBlanks()
		r.start = r.line
	}
	if c == end {
		if errors.Is(r.readErr, io.EOF) {
			return nil, nil
		}
		return nil, r.readErr
	}
	s := &r.step
	s.lits, s.hints = s.lits[:0], s.hints[:0]
	err := r.opening(s)
	if err == nil && (r.format == RUP || !s.deletion) {
		err = r.literals(s)
	}
	if err == nil && r.format == LRAT {
		err = r.hints(s)
	}
	return s, err
}

// opening reads a step's kind and, in LRAT, its number.
func (r *reader) opening(s *step) (err error) {
	if r.binary {
		c := r.peek()
		if c != 'a' && c != 'd' {
			return r.fail(fmt.Sprintf("a binary step begins with a or d, not with byte %d", c))
		}
		r.pos++
		if s.deletion = c == 'd'; s.deletion {
			return nil
		}
	}
	if r.format == LRAT {
		if s.id, err = r.number(); err != nil {
			return err
		}
	}
	if !r.binary {
		if s.deletion = isDeletion(r.skipBlanks()); s.deletion {
			r.pos++
		}
	}
	if r.format == LRAT && !s.deletion && s.id < 1 {
		return r.fail(fmt.Sprintf("an LRAT step begins with a positive clause number, not %d", s.id))
	}
	return nil
}

func (r *reader) literals(s *step) error {
	for len(s.lits) <= maxRow {
		n, err := r.number()
		if n == 0 {
			return err
		}
		if max(n, -n) > cnf.MaxVars {
			return r.fail(fmt.Sprintf("literal %d is past the limit of %d variables", n, cnf.MaxVars))
		}
		s.lits = append(s.lits, cnf.Lit(n))
	}
	return r.fail(fmt.Sprintf("a clause has more than %d literals", maxRow))
}

func (r *reader) hints(s *step) error {
	for len(s.hints) <= maxRow {
		n, err := r.number()
		if n == 0 {
			return err
		}
		if n < 0 && s.deletion {
			return r.fail(fmt.Sprintf("cannot delete clause %d: clause numbers are positive", n))
		}
		s.hints = append(s.hints, n)
	}
	return r.fail(fmt.Sprintf("a step names more than %d clauses", maxRow))
}

// number returns 0 with any error.
func (r *reader) number() (int64, error) {
	if r.binary {
		return r.varint()
	}
	c := r.skipBlanks()
	sign := int64(1)
	if c == '-' || c == '+' {
		if c == '-' {
			sign = -1
		}
		r.pos++
		c = r.peek()
	}
	if c == end {
		return 0, r.fail(cutShort)
	}
	var n int64
	digits := false
	for ; c >= '0' && c <= '9'; c = r.peek() {
		if n = n*10 + int64(c-'0'); n > maxNumber {
			return 0, r.fail("a number is too large")
		}
		digits = true
		r.pos++
	}
	if !digits || c != end && !isBlank(c) {
		r.start = r.line
		return 0, r.fail(fmt.Sprintf("want a whole number, found %+q", string([]byte{byte(c)})))
	}
	return sign * n, nil
}

// varint reads 2n, or 2|n|+1 for a negative n, seven bits a byte from the lowest.
func (r *reader) varint() (int64, error) {
	var code int64
	for shift := 0; shift < 56; shift += 7 {
		c := r.peek()
		if c == end {
			return 0, r.fail(cutShort)
		}
		r.pos++
		if code |= int64(c&0x7f) << shift; c < 0x80 {
			if code == 1 {
				return 0, r.fail("a number is minus zero")
			}
			return (1 - 2*(code&1)) * (code >> 1), nil
		}
	}
	return 0, r.fail("a number is too large")
}

// isBlank admits the Ctrl-Z that ends files from DOS.
func isBlank(c int) bool { return c == ' ' || c >= '\t' && c <= '\r' || c == 0x1a }

// skipBlanks passes blanks and comments and returns the byte after them.
func (r *reader) skipBlanks() int {
	for comment := false; ; r.pos++ {
		switch c := r.peek(); {
		case c == ' ':
		case c == '\r' || c == '\n':
			comment = false
			offset := r.before + int64(r.pos)
			if c == '\r' || offset != r.lastCR {
				r.line++
			}
			if c == '\r' {
				r.lastCR = offset + 1
			}
		case c == end:
			return end
		case comment || isBlank(c):
		case isComment(c):
			comment = true
		default:
			return c
		}
	}
}
