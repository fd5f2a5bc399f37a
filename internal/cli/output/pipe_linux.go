package output

import (
	"os"

	"golang.org/x/sys/unix"
)

// WidenPipe enlarges the buffer of a pipe. With the usual 64 KiB, writer and
// reader spend longer waking each other than copying.
func WidenPipe(f *os.File) {
	_, _ = unix.FcntlInt(f.Fd(), unix.F_SETPIPE_SZ, 1<<20) // It fails for anything but a pipe.
}
