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
	if limit, ok := addressLimit(); ok {
		// The Go runtime reserves up to about 2 GiB that it never touches, and
		// crashes where it cannot map more.
		lower(uint64(max(limit-2*GiB, limit/8)), nil)
	}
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

// Shortage says which limit on memory a process has met.
type Shortage int

// The outcomes of [Watch].
const (
	Enough         Shortage = iota
	PastLimit               // the limit given to Watch
	NoAddressSpace          // ulimit -v
)

// Watch blocks until ctx ends or the process cannot be kept within limit. That
// is when it holds more even after a collection, or when the system shows it past
// the limit before a collection can tell. Under ulimit -v it also returns when
// the next allocation may not fit, since the Go runtime would not survive that.
func Watch(ctx context.Context, limit Size) Shortage {
	tick := time.NewTicker(5 * time.Millisecond)
	defer tick.Stop()
	over := func() bool { return Used() > limit-programBytes }
	ceiling, bounded := addressLimit()
	heap := growth{allocated: allocated()}
	var verdict chan bool // nil unless a collection is under way
	for {
		select {
		case <-ctx.Done():
			return Enough
		case stillOver := <-verdict:
			if verdict = nil; stillOver {
				return PastLimit
			}
		case <-tick.C:
			if bounded {
				if mapped, _ := footprint(); mapped+heap.next(allocated()) > ceiling {
					return NoAddressSpace
				}
			}
			if !over() {
				continue
			}
			if _, resident := footprint(); resident > limit {
				return PastLimit
			}
			if verdict == nil {
				verdict = make(chan bool, 1)
				go func(verdict chan<- bool) { debug.FreeOSMemory(); verdict <- over() }(verdict)
			}
		}
	}
}

// footprint returns the process's address space and its resident set, or zeros
// where the system does not say.
func footprint() (mapped, resident Size) {
	var pages, residentPages int64
	if text, err := os.ReadFile("/proc/self/statm"); err == nil {
		_, _ = fmt.Sscan(string(text), &pages, &residentPages)
	}
	page := int64(os.Getpagesize())
	return Size(pages * page), Size(residentPages * page)
}
