package textio

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/mikelolasagasti/xz"

	"github.com/geosat-solver/geosat/internal/base/memory"
)

// maxHistory bounds the xz dictionary or zstd window, which a decoder allocates
// whole on a header's word. Neither program writes one of more than 2 GiB.
func maxHistory() memory.Size {
	return min(2*memory.GiB, math.MaxInt/4, max(128*memory.MiB, memory.Available()/2))
}

// decompress returns the bytes that raw holds, compressed or not.
func decompress(raw io.Reader) (*bufio.Reader, error) {
	// The xz decoder drops a stream that arrives together with io.EOF. A buffer
	// larger than its own keeps the two apart.
	r := bufio.NewReaderSize(raw, 1<<16)
	head, err := peek(r, 10)
	if err != nil {
		return nil, err
	}
	var c compressedReader
	switch {
	case bytes.HasPrefix(head, []byte{0x1f, 0x8b}):
		members := &gzipMembers{from: r}
		c.format, c.r, err = "gzip", members, members.begin()
	case isBzip2(head):
		c.format, c.r = "bzip2", bzip2.NewReader(r)
	case bytes.HasPrefix(head, []byte("\xfd7zXZ\x00")):
		c.format, c.history = "xz", maxHistory()
		c.r, err = xz.NewReader(r, uint32(c.history))
	case isZstd(head):
		// With a concurrency of one the decoder starts no goroutine and needs no Close.
		c.format, c.history = "zstd", maxHistory()
		c.r, err = zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(uint64(c.history)))
	case isCutMagic(head):
		return nil, errors.New("the compressed data is cut short in its first bytes")
	default:
		return r, nil
	}
	if err != nil {
		return nil, c.explain(err)
	}
	return bufio.NewReader(&c), nil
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

// isCutMagic reports a whole input that stops inside a format's magic bytes. It
// leaves out the shortest beginnings, which are also text.
func isCutMagic(input []byte) bool {
	begins := func(magic string, from int) bool {
		return len(input) >= from && bytes.HasPrefix([]byte(magic), input)
	}
	if len(input) > 3 && bytes.HasPrefix(input, []byte("BZh")) && '1' <= input[3] && input[3] <= '9' {
		return begins(string(input[:4])+"1AY&SY", 4)
	}
	return begins("\x1f\x8b", 1) || begins("\xfd7zXZ\x00", 1) || begins("\x28\xb5\x2f\xfd", 2)
}

// compressedReader puts a decompressor's errors in the user's terms.
type compressedReader struct {
	r       io.Reader
	format  string
	history memory.Size // the most that r may allocate
}

func (c *compressedReader) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	if err != nil && err != io.EOF { //nolint:errorlint // Only the bare io.EOF is a clean end.
		err = c.explain(err)
	}
	return n, err
}

// explain wraps nothing, so that no reader takes a cut for the end of the text.
func (c *compressedReader) explain(err error) error {
	var need string
	switch {
	case errors.Is(err, xz.ErrMemlimit):
		need = fmt.Sprintf("a dictionary of more than %v, the limit with this much memory", &c.history)
	case errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
		need = fmt.Sprintf("a window of more than %v, the limit with this much memory", &c.history)
	case errors.Is(err, xz.ErrOptions), errors.Is(err, xz.ErrUnsupportedCheck):
		need = "a filter or checksum that geosat lacks, such as --arm64 or --riscv"
	case errors.Is(err, zstd.ErrUnknownDictionary):
		need = "the dictionary file that it was compressed with"
	default:
		return fmt.Errorf("the %s data is damaged or cut short (%s)", c.format, err.Error())
	}
	return fmt.Errorf("the %s data needs %s; decompress it with %[1]s first", c.format, need)
}

// gzipMembers reads one gzip member after another, and skips the zeros with
// which tapes and block devices pad them.
type gzipMembers struct {
	from   *bufio.Reader
	member gzip.Reader
	ended  bool // member has been read to its end
}

// begin starts the next member, or returns io.EOF if there is none.
func (g *gzipMembers) begin() error {
	for {
		next, err := g.from.Peek(1)
		if err != nil {
			return err
		}
		if next[0] != 0 {
			break
		}
		_, _ = g.from.Discard(1) // It has just been seen.
	}
	err := g.member.Reset(g.from)
	g.member.Multistream(false)
	return err
}

func (g *gzipMembers) Read(p []byte) (n int, err error) {
	for n == 0 && err == nil && len(p) > 0 {
		if g.ended {
			if err := g.begin(); err != nil {
				return 0, err
			}
		}
		n, err = g.member.Read(p)
		if g.ended = errors.Is(err, io.EOF); g.ended {
			err = nil
		}
	}
	return n, err
}
