package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

// destination is where a path leads: a stream, or a name in a folder.
type destination struct {
	stream       *os.File
	folder, name string      // folder is empty or ends in a separator
	old          fs.FileInfo // nil if the name is new
}

// locate follows a path's links one at a time, since the last may dangle, and one
// on the way may be a descriptor. No path is cleaned: after a link to a folder,
// only the system knows what ".." means.
func locate(path string) (destination, error) {
	const mostLinks = 40 // as Linux follows
	for range mostLinks + 1 {
		folder, name := filepath.Split(path)
		if stream, err := openDescriptor(folder, name); stream != nil || err != nil {
			return destination{stream: stream}, err
		}
		info, err := os.Lstat(path)
		switch {
		case errors.Is(err, fs.ErrNotExist) && name != "":
			return destination{folder: folder, name: name}, nil
		case err != nil:
			return destination{}, err
		case info.Mode().IsRegular():
			return destination{folder: folder, name: name, old: info}, nil
		case info.Mode()&fs.ModeSymlink == 0:
			stream, err := os.OpenFile(path, os.O_WRONLY, 0)
			return destination{stream: stream}, err
		}
		// The system may forbid following a link, as Linux does with a stranger's in /tmp.
		if _, err := os.Stat(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return destination{}, err
		}
		if path, err = os.Readlink(path); err != nil {
			return destination{}, err
		}
		if !filepath.IsAbs(path) {
			path = folder + path
		}
	}
	return destination{}, &fs.PathError{Op: "open", Path: path, Err: syscall.ELOOP}
}
