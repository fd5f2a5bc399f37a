//go:build !linux

package memory

func addressLimit() (Size, bool) { return 0, false }
