//go:build unix && !linux

package solver

import "syscall"

// dieWithParent has no portable form outside Linux.
func dieWithParent(*syscall.SysProcAttr) {}
