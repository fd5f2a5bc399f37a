package input

import (
	"bufio"
	"bytes"
	"context"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/geosat-solver/geosat/internal/base/textio"
)

// EachLineAtOnce is [textio.EachLine] for a sender that waits for an answer to each
// line. Telling the encoding takes a few bytes, so a short first line of plain
// text gets blanks in front, which parse must ignore.
func EachLineAtOnce(ctx context.Context, in io.Reader, name string, parse func(line string) error) error {
	const longestMagic, byteOrderMark = 16, "\ufeff"
	buffered := bufio.NewReader(in)
	in = buffered
	for n := 1; n <= longestMagic; n++ {
		head, err := buffered.Peek(n)
		if err != nil {
			in = io.MultiReader(bytes.NewReader(head), failing{err})
			break
		}
		if head[n-1] != '\n' {
			continue
		}
		if utf8.Valid(head) && !bytes.ContainsRune(head, 0) {
			if bytes.HasPrefix(head, []byte(byteOrderMark)) {
				_, _ = buffered.Discard(len(byteOrderMark)) // They are in the buffer.
			}
			in = io.MultiReader(strings.NewReader(strings.Repeat(" ", longestMagic)), buffered)
		}
		break
	}
	return textio.EachLine(ctx, in, name, parse)
}

// failing repeats the end of an input, which a terminal gives only once.
type failing struct{ err error }

func (f failing) Read([]byte) (int, error) { return 0, f.err }
