package main

import (
	"os"
	"syscall"
)

func residentBytes(state *os.ProcessState) (float64, error) {
	return float64(state.SysUsage().(*syscall.Rusage).Maxrss) * 1024, nil
}
