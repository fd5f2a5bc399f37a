//go:build unix

package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"
)

// openDescriptor returns a stream if the folder lists open descriptors, and
// otherwise nil. One of this process is duplicated, which keeps its position and
// whether it appends; opening it by name would start at the top of a log.
func openDescriptor(folder, name string) (*os.File, error) {
	number, err := strconv.ParseUint(name, 10, 31)
	if err != nil {
		return nil, nil
	}
	// Where these fail, the folder is none of the system's.
	resolved, _ := filepath.EvalSymlinks(folder + ".")
	self, _ := filepath.EvalSymlinks("/proc/self")
	if !filepath.IsAbs(resolved) {
		here, _ := syscall.Getwd()
		resolved = filepath.Join(here, resolved)
	}
	inProc := strings.HasPrefix(resolved, "/proc/") && strings.HasSuffix(resolved, "/fd")
	switch {
	case resolved == "/dev/fd", inProc && strings.HasPrefix(resolved, self+"/"):
		fd, err := duplicate(int(number))
		if err != nil {
			return nil, &fs.PathError{Op: "open", Path: folder + name, Err: err}
		}
		return os.NewFile(uintptr(fd), folder+name), nil
	case inProc:
		return os.OpenFile(folder+name, os.O_WRONLY|os.O_APPEND, 0)
	}
	return nil, nil
}

func duplicate(fd int) (int, error) {
	var info unix.Stat_t
	flags, err := unix.FcntlInt(uintptr(fd), unix.F_GETFL, 0)
	// A descriptor of no file type is the Go runtime's, on a number that the caller left unopened.
	if err != nil || flags&unix.O_ACCMODE == unix.O_RDONLY || unix.Fstat(fd, &info) != nil || info.Mode&unix.S_IFMT == 0 {
		return 0, errors.New("that descriptor is not open for writing")
	}
	return unix.FcntlInt(uintptr(fd), unix.F_DUPFD_CLOEXEC, 0)
}

// inherit gives f the group, owner and mode of old, as far as this user may and
// the file system has them.
func inherit(f *os.File, old fs.FileInfo) {
	if stat, ok := old.Sys().(*syscall.Stat_t); ok {
		_ = f.Chown(-1, int(stat.Gid))
		_ = f.Chown(int(stat.Uid), -1)
	}
	_ = f.Chmod(old.Mode().Perm())
}

// syncFolder makes a new name outlast a crash. A folder that may be written but
// not read cannot be synced, nor can those of some network file systems.
func syncFolder(path string) error {
	folder, err := os.Open(path)
	if err == nil {
		err = errors.Join(folder.Sync(), folder.Close())
	}
	if errors.Is(err, fs.ErrPermission) || errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL) {
		return nil
	}
	return err
}
