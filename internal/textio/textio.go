// Package textio turns the bytes of a user's file into plain text: it undoes
// compression and UTF-16 and drops a byte-order mark. Every reader of the
// project starts here, so they all accept the same files.
package textio

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// MaxBytes is the most text one input may hold after decompression.
const MaxBytes int64 = 8 << 30

// maxWindow bounds the history a zstd header can make the decoder allocate.
const maxWindow = 1 << 29

// ErrTooLarge reports an input past its limit on decompressed bytes.
var ErrTooLarge = errors.New("input is too large")

// Open returns the text in r. gzip, bzip2, xz and zstd are told by their magic
// bytes; UTF-16 with a byte-order mark becomes UTF-8; other bytes pass
// unchanged. Reads fail once ctx has ended or more than limit bytes have come
// out. The caller still owns r.
func Open(ctx context.Context, r io.Reader, limit int64) (io.Reader, error) {
	plain, err := decompress(bufio.NewReader(r))
	if err != nil {
		return nil, err
	}
	text, err := decode(plain)
	if err != nil {
		return nil, err
	}
	return &boundedReader{ctx: ctx, r: text, limit: limit}, nil
}

func decompress(r *bufio.Reader) (*bufio.Reader, error) {
	head, err := peek(r, 10)
	if err != nil {
		return nil, err
	}
	var (
		format string
		out    io.Reader
	)
	switch {
	case bytes.HasPrefix(head, []byte{0x1f, 0x8b}):
		format = "gzip"
		out, err = gzip.NewReader(r)
	case isBzip2(head):
		format, out = "bzip2", bzip2.NewReader(r)
	case bytes.HasPrefix(head, []byte("\xfd7zXZ\x00")):
		format = "xz"
		out, err = xz.NewReader(r)
	case isZstd(head):
		// With a concurrency of one the decoder starts no goroutine and needs no Close.
		format = "zstd"
		out, err = zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
	default:
		return r, nil
	}
	if err != nil {
		return nil, damaged(format, err)
	}
	return bufio.NewReader(&compressedReader{r: out, format: format}), nil
}

// isBzip2 also checks the first block's magic, since text can begin "BZh".
func isBzip2(head []byte) bool {
	return len(head) == 10 && bytes.HasPrefix(head, []byte("BZh")) &&
		(string(head[4:]) == "1AY&SY" || string(head[4:]) == "\x17\x72\x45\x38\x50\x90")
}

// isZstd accepts a data frame or the skippable frame that pzstd puts first.
func isZstd(head []byte) bool {
	return bytes.HasPrefix(head, []byte{0x28, 0xb5, 0x2f, 0xfd}) ||
		len(head) >= 4 && head[0]&0xf0 == 0x50 && string(head[1:4]) == "\x2a\x4d\x18"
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

func damaged(format string, err error) error {
	return fmt.Errorf("the %s data is damaged or cut short (%s)", format, err.Error())
}

// compressedReader names the format in a decompressor's errors.
type compressedReader struct {
	r      io.Reader
	format string
}

func (c *compressedReader) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	if err != nil && err != io.EOF { //nolint:errorlint // Only the bare io.EOF is a clean end.
		err = damaged(c.format, err)
	}
	return n, err
}

type boundedReader struct {
	ctx         context.Context
	r           io.Reader
	read, limit int64
}

func (b *boundedReader) Read(p []byte) (int, error) {
	if b.ctx.Err() != nil {
		return 0, context.Cause(b.ctx)
	}
	n, err := b.r.Read(p)
	if b.read += int64(n); b.read > b.limit {
		return 0, fmt.Errorf("%w: the limit is %d bytes after decompression", ErrTooLarge, b.limit)
	}
	return n, err
}
