package memory

import (
	"context"
	"fmt"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"strconv"
	"time"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// Available returns the least of the machine's memory, the control group's
// limit, what ulimit -v leaves and the Slurm job's allocation, or 4 GiB where none can be read.
func Available() Size {
	var least Size
	lower := func(bytes uint64, err error) {
		if err == nil && bytes > 0 && bytes < 1<<62 && (least == 0 || Size(bytes) < least) {
			least = Size(bytes)
		}
	}
	lower(memlimit.FromSystem())
	lower(memlimit.FromCgroup())
	lower(addressSpace())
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

// programBytes is about what the program's own code keeps resident.
const programBytes = 12 * MiB

// Aim makes the collector work towards keeping the process within limit.
func Aim(limit Size) { debug.SetMemoryLimit(int64(limit-programBytes) / 8 * 7) }

// Exceeds blocks until the process cannot be kept within limit (true) or until
// ctx ends (false). That is when it holds more even after a collection, or when
// the system shows it past the limit before a collection can tell.
func Exceeds(ctx context.Context, limit Size) bool {
	tick := time.NewTicker(5 * time.Millisecond)
	defer tick.Stop()
	over := func() bool { return Used() > limit-programBytes }
	var verdict chan bool // nil unless a collection is under way
	for {
		select {
		case <-ctx.Done():
			return false
		case stillOver := <-verdict:
			if verdict = nil; stillOver {
				return true
			}
		case <-tick.C:
			if !over() {
				continue
			}
			if resident() > limit {
				return true
			}
			if verdict == nil {
				verdict = make(chan bool, 1)
				go func(verdict chan<- bool) { debug.FreeOSMemory(); verdict <- over() }(verdict)
			}
		}
	}
}

// resident returns the process's resident set, or 0 where the system does not say.
func resident() Size {
	var mapped, pages int64
	if text, err := os.ReadFile("/proc/self/statm"); err == nil {
		_, _ = fmt.Sscan(string(text), &mapped, &pages)
	}
	return Size(pages * int64(os.Getpagesize()))
}
