//go:build !linux

package memory

func addressSpace() (uint64, error) { return 0, nil }
