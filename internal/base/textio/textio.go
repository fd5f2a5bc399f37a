// Package textio turns the bytes of a user's file into plain text: it undoes
// compression and UTF-16 and drops a byte-order mark. Every reader of the
// project starts here, so they all accept the same files.
package textio

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// MaxBytes is the most text one input may hold after decompression.
const MaxBytes int64 = 8 << 30

// ErrTooLarge reports an input past its limit on decompressed bytes.
var ErrTooLarge = errors.New("input is too large")

// Open returns the text in r. gzip, bzip2, xz and zstd are told by their magic
// bytes; UTF-16 with a byte-order mark becomes UTF-8; other bytes pass
// unchanged. Reads fail once ctx has ended or more than limit bytes have come
// out. A read that does not fill its buffer holds a line end or is the last, so
// a scanner that starts over after each one takes linear time on a long line
// from a pipe. The caller still owns r.
func Open(ctx context.Context, r io.Reader, limit int64) (io.Reader, error) {
	plain, err := decompress(r)
	if err != nil {
		return nil, err
	}
	text, err := decode(plain)
	if err != nil {
		return nil, err
	}
	return &boundedReader{ctx: ctx, r: text, limit: limit}, nil
}

func decode(r *bufio.Reader) (io.Reader, error) {
	head, err := peek(r, 4)
	if err != nil {
		return nil, err
	}
	switch {
	case bytes.HasPrefix(head, []byte{0xef, 0xbb, 0xbf}):
		_, err = r.Discard(3)
		return r, err
	case string(head) == "\xff\xfe\x00\x00" || string(head) == "\x00\x00\xfe\xff":
		return nil, errors.New("the text is UTF-32; save it as UTF-8")
	case bytes.HasPrefix(head, []byte{0xff, 0xfe}), bytes.HasPrefix(head, []byte{0xfe, 0xff}):
		return transform.NewReader(r, unicode.UTF16(unicode.LittleEndian, unicode.ExpectBOM).NewDecoder()), nil
	case len(head) == 4 && (head[0] == 0) != (head[1] == 0) && (head[0] == 0) == (head[2] == 0) && (head[1] == 0) == (head[3] == 0):
		return nil, errors.New("the text looks like UTF-16 without a byte-order mark; save it as UTF-8")
	}
	return r, nil
}

// peek returns the first n bytes, or all of a shorter input.
func peek(r *bufio.Reader, n int) ([]byte, error) {
	head, err := r.Peek(n)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return head, err
}

type boundedReader struct {
	ctx         context.Context
	r           io.Reader
	read, limit int64
}

func (b *boundedReader) Read(p []byte) (n int, err error) {
	for lineEnd := false; n < len(p) && err == nil && !lineEnd; {
		if b.ctx.Err() != nil {
			return 0, context.Cause(b.ctx)
		}
		var more int
		more, err = b.r.Read(p[n:])
		if b.read += int64(more); b.read > b.limit {
			return 0, fmt.Errorf("%w: the limit is %d bytes after decompression", ErrTooLarge, b.limit)
		}
		if more == 0 {
			break
		}
		lineEnd = bytes.ContainsAny(p[n:n+more], "\r\n")
		n += more
	}
	return n, err
}

// headBytes is how much of a file [Peek] shows.
const headBytes = 1 << 20

// Peek returns the text of a file that may be compressed, and its first mebibyte,
// by which to tell what kind of file it is. The head is valid until text is read.
func Peek(ctx context.Context, in io.Reader, name string) (text *bufio.Reader, head []byte, err error) {
	plain, err := Open(ctx, in, MaxBytes)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", name, err)
	}
	text = bufio.NewReaderSize(plain, headBytes)
	if head, err = text.Peek(headBytes); err != nil && !errors.Is(err, io.EOF) {
		return nil, nil, fmt.Errorf("%s: %w", name, err)
	}
	return text, head, nil
}
