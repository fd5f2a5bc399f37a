package memory

import "syscall"

// addressLimit returns what ulimit -v allows, if it sets a limit.
func addressLimit() (Size, bool) {
	var limit syscall.Rlimit
	err := syscall.Getrlimit(syscall.RLIMIT_AS, &limit)
	return Size(limit.Cur), err == nil && limit.Cur < 1<<62
}
