//go:build !unix && !windows

package dbfile

import (
	"io"
	"os"
)

// mapFile reads the file, on a system that cannot map one.
func mapFile(f *os.File, size int) (data []byte, release func() error, err error) {
	data = bytesOf(make([]uint32, size/4+1))[:size]
	_, err = io.ReadFull(f, data)
	return data, func() error { return nil }, err
}
