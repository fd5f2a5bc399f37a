package memory

import (
	"context"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"strconv"
	"time"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// Available returns the least of the machine's memory, the control group's
// limit and the Slurm job's allocation, or 4 GiB where none can be read.
func Available() Size {
	var least Size
	lower := func(bytes uint64, err error) {
		if err == nil && bytes > 0 && bytes < 1<<62 && (least == 0 || Size(bytes) < least) {
			least = Size(bytes)
		}
	}
	lower(memlimit.FromSystem())
	lower(memlimit.FromCgroup())
	lower(slurmBytes("SLURM_MEM_PER_NODE", 1))
	cpus, _ := strconv.ParseUint(os.Getenv("SLURM_CPUS_ON_NODE"), 10, 16) // Unset means one.
	lower(slurmBytes("SLURM_MEM_PER_CPU", max(cpus, 1)))
	if least == 0 {
		return 4 * GiB
	}
	return least
}

func slurmBytes(variable string, times uint64) (uint64, error) {
	mebibytes, err := strconv.ParseUint(os.Getenv(variable), 10, 27)
	return mebibytes << 20 * times, err
}

// Used returns what the Go runtime holds and has not handed back to the system.
func Used() Size {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return Size(samples[0].Value.Uint64() - samples[1].Value.Uint64())
}

// Exceeds blocks until the process holds more than limit even after a
// collection (true) or until ctx ends (false).
func Exceeds(ctx context.Context, limit Size) bool {
	tick := time.NewTicker(10 * time.Millisecond)
	defer tick.Stop()
	for {
		select {
		case <-ctx.Done():
			return false
		case <-tick.C:
			if Used() > limit {
				if debug.FreeOSMemory(); Used() > limit {
					return true
				}
			}
		}
	}
}
