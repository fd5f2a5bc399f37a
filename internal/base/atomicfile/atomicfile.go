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
)

// Write gives path the bytes that fill writes. They go to a hidden file beside
// it, which takes the final name only once it is complete and on disk, and keeps
// the mode of the file that it replaces. Symbolic links are followed, even to a
// file that does not exist yet. A device, a pipe or an open descriptor, such as
// /dev/stdout, is written directly. A file given to [Protect] is refused.
func Write(path string, fill func(io.Writer) error) error {
	if err := checkUnprotected(path); err != nil {
		return err
	}
	to, err := locate(path)
	switch {
	case err != nil:
	case to.stream != nil:
		err = errors.Join(buffered(to.stream, fill), to.stream.Close())
	default:
		err = to.replace(fill)
	}
	return named(path, err)
}

func (d destination) replace(fill func(io.Writer) error) error {
	partial := d.folder + ".partial-" + rand.Text()
	defer Unfinished(partial)()
	mode := fs.FileMode(0o666)
	if d.old != nil {
		mode = d.old.Mode().Perm() & 0o600 // Nobody else may open it before it has the old group.
	}
	var f *os.File
	err := unlessAbandoned(func() (err error) {
		f, err = os.OpenFile(partial, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
		return err
	})
	if err != nil {
		return err
	}
	if d.old != nil {
		inherit(f, d.old)
	}
	if err = buffered(f, fill); err == nil {
		err = f.Sync()
	}
	if err = errors.Join(err, f.Close()); err == nil {
		err = unlessAbandoned(func() error { return os.Rename(partial, d.folder+d.name) })
	}
	if err != nil {
		_ = os.Remove(partial) // The first error is the one worth reporting.
		return err
	}
	return syncFolder(d.folder + ".")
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
	if linkErr, ok := errors.AsType[*os.LinkError](err); ok {
		return fmt.Errorf("cannot write %s: %w", path, linkErr.Err)
	}
	return err
}
