//go:build !linux

package output

import "os"

// WidenPipe does nothing on this system.
func WidenPipe(*os.File) {}
