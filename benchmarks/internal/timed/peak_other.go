//go:build !unix

package timed

import "os"

// PeakMiB returns the most that a process had resident, or 0 where the system does not say.
func PeakMiB(*os.ProcessState) float64 { return 0 }
