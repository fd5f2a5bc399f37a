package textio

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/geosat-solver/geosat/internal/base/memory"
)

// MaxLineLength is the most bytes in a line.
const MaxLineLength = 1 << 28

// Stop ends EachLine early and without an error.
var Stop = errors.New("stop reading") //nolint:revive,staticcheck // A signal like fs.SkipAll, not a failure.

// EachLine calls parse with every line of r, as textio decodes it. A line ends at
// LF, CRLF or CR.
func EachLine(ctx context.Context, r io.Reader, name string, parse func(line string) error) error {
	text, err := Open(ctx, r, MaxBytes)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	scanner := bufio.NewScanner(text)
	scanner.Buffer(make([]byte, 1<<16), MaxLineLength)
	scanner.Split(new(splitter).split)
	number := 1
	for ; scanner.Scan() && scanner.Err() == nil; number++ {
		if err := parse(scanner.Text()); errors.Is(err, Stop) {
			return nil
		} else if err != nil {
			return fmt.Errorf("%s:%d: %w", name, number, err)
		}
	}
	if err := scanner.Err(); errors.Is(err, bufio.ErrTooLong) {
		return fmt.Errorf("%s:%d: the line is longer than the limit of %d bytes", name, number, MaxLineLength)
	} else if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

// splitter remembers how much of an unfinished line it has searched. A pipe gives
// a long line in many pieces, and to search it anew for each is quadratic.
type splitter struct{ searched int }

func (s *splitter) split(data []byte, atEOF bool) (advance int, line []byte, err error) {
	end := bytes.IndexAny(data[s.searched:], "\r\n")
	if end >= 0 {
		end += s.searched
	}
	s.searched = 0
	switch {
	case end < 0 && atEOF && len(data) > 0:
		return len(data), data, nil
	case end < 0, data[end] == '\r' && end+1 == len(data) && !atEOF:
		s.searched = max(len(data)-1, 0) // The last byte may be half a line end.
		if len(data) == cap(data) {      // The scanner is about to double its buffer.
			return 0, nil, memory.Reserve(2 * memory.Size(len(data)))
		}
		return 0, nil, nil
	case bytes.HasPrefix(data[end:], []byte("\r\n")):
		return end + 2, data[:end], nil
	}
	return end + 1, data[:end], nil
}
