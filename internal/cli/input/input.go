// Package input opens the files that a command line names.
package input

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/geosat-solver/geosat/internal/base/atomicfile"
	"github.com/geosat-solver/geosat/internal/base/textio"
)

// Open opens a path, or standard input for "-", and returns the name that
// messages should use for it. No output file of the run can then replace it.
func Open(path string) (io.ReadCloser, string, error) {
	if path == "-" {
		if info, err := os.Stdin.Stat(); err == nil {
			atomicfile.Protect(info, "standard input")
		}
		return io.NopCloser(os.Stdin), "standard input", nil
	}
	Protect(path)
	f, err := os.Open(path)
	return f, path, err
}

// Protect keeps the run's output files off path, if that exists.
func Protect(path string) {
	if info, err := os.Stat(path); err == nil {
		atomicfile.Protect(info, path)
	}
}

// headBytes is how much of a file [Peek] shows.
const headBytes = 1 << 20

// Peek returns the text of a file that may be compressed, and its first mebibyte,
// by which to tell what kind of file it is. The head is valid until text is read.
func Peek(ctx context.Context, in io.Reader, name string) (text *bufio.Reader, head []byte, err error) {
	plain, err := textio.Open(ctx, in, textio.MaxBytes)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", name, err)
	}
	text = bufio.NewReaderSize(plain, headBytes)
	if head, err = text.Peek(headBytes); err != nil && !errors.Is(err, io.EOF) {
		return nil, nil, fmt.Errorf("%s: %w", name, err)
	}
	return text, head, nil
}
