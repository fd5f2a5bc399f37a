// Package input opens the files that a command line names.
package input

import (
	"io"
	"os"

	"github.com/geosat-solver/geosat/internal/base/atomicfile"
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
