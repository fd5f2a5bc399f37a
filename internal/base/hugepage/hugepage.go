// Package hugepage makes slices for large tables that are read at random. On
// small pages nearly every such read also misses the address translation cache.
package hugepage

import "unsafe"

const pageBytes = 2 << 20

// Make is make([]T, n) for a T without pointers, on huge pages where the system
// grants them.
func Make[T any](n int) []T {
	s := make([]T, n)
	if bytes := n * int(unsafe.Sizeof(s[0])); bytes >= pageBytes {
		advise(unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), bytes))
	}
	return s
}
