package memory

import "syscall"

// addressSpace returns the heap that a limit on address space leaves room for.
// The Go runtime reserves up to about 2 GiB that it never touches, and crashes
// where it cannot map more.
func addressSpace() (uint64, error) {
	const reserved = 2 * uint64(GiB)
	var limit syscall.Rlimit
	err := syscall.Getrlimit(syscall.RLIMIT_AS, &limit)
	return max(limit.Cur-min(limit.Cur, reserved), limit.Cur/8), err
}
