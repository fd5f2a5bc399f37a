//go:build unix

package timed

import (
	"os"
	"runtime"
	"syscall"
)

// PeakMiB returns the most that a process had resident, or 0 where the system does not say.
func PeakMiB(state *os.ProcessState) float64 {
	usage, ok := state.SysUsage().(*syscall.Rusage)
	switch {
	case !ok:
		return 0
	case runtime.GOOS == "darwin": // It counts bytes; the others count KiB.
		return float64(usage.Maxrss) / (1 << 20)
	}
	return float64(usage.Maxrss) / (1 << 10)
}
