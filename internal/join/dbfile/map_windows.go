package dbfile

import (
	"os"
	"syscall"
	"unsafe"
)

func mapFile(f *os.File, size int) (data []byte, release func() error, err error) {
	mapping, err := syscall.CreateFileMapping(syscall.Handle(f.Fd()), nil, syscall.PAGE_READONLY, 0, 0, nil)
	if err != nil {
		return nil, nil, err
	}
	defer syscall.CloseHandle(mapping) //nolint:errcheck // The view outlives the handle.
	address, err := syscall.MapViewOfFile(mapping, syscall.FILE_MAP_READ, 0, 0, uintptr(size))
	if err != nil {
		return nil, nil, err
	}
	start := *(**byte)(unsafe.Pointer(&address))
	return unsafe.Slice(start, size), func() error { return syscall.UnmapViewOfFile(address) }, nil
}
