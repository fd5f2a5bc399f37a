//go:build !unix

package atomicfile

import (
	"io/fs"
	"os"
)

// Windows has no paths for descriptors, no mode but the one that a file is created
// with, and no way to sync a folder.

func openDescriptor(_, _ string) (*os.File, error) { return nil, nil }

func inherit(*os.File, fs.FileInfo) {}

func syncFolder(string) error { return nil }
