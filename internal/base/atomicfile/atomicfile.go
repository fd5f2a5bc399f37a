// Package atomicfile writes files that are either whole or absent, never in
// the place of an input, and lets a process that must end at once take its
// unfinished files with it.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write gives path the bytes that fill writes. They go to a hidden file beside
// it, which takes the final name only once it is complete and on disk. A path
// that is a device or a pipe, such as /dev/stdout, is written directly.
// A file given to [Protect] is refused.
func Write(path string, fill func(io.Writer) error) error {
	if err := checkUnprotected(path); err != nil {
		return err
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		f, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return named(path, err)
		}
		return named(path, errors.Join(buffered(f, fill), f.Close()))
	}
	target := path
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		target = resolved
	}
	partial := filepath.Join(filepath.Dir(target), ".partial-"+rand.Text())
	defer Unfinished(partial)()
	var f *os.File
	err := unlessAbandoned(func() (err error) {
		f, err = os.OpenFile(partial, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		return err
	})
	if err != nil {
		return named(path, err)
	}
	if err = buffered(f, fill); err == nil {
		err = f.Sync()
	}
	if err = errors.Join(err, f.Close()); err == nil {
		err = unlessAbandoned(func() error { return os.Rename(partial, target) })
	}
	if err != nil {
		_ = os.Remove(partial) // The first error is the one worth reporting.
	}
	return named(path, err)
}

func buffered(f *os.File, fill func(io.Writer) error) error {
	w := bufio.NewWriterSize(f, 1<<16)
	if err := fill(w); err != nil {
		return err
	}
	return w.Flush()
}

// named reports a file-system error under the name the user gave.
func named(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("cannot write %s: %w", path, pathErr.Err)
	}
	return err
}
