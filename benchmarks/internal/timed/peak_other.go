//go:build !unix

package timed

import "os"

func peakMiB(*os.ProcessState) float64 { return 0 }
