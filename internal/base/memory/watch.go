package memory

import (
	"context"
	"fmt"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// Used returns what the Go runtime holds and has not handed back to the system.
func Used() Size {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return Size(samples[0].Value.Uint64() - samples[1].Value.Uint64())
}

// programBytes is about what the program's own code keeps resident.
const programBytes = 12 * MiB

// Shortage says which limit on memory a process has met.
type Shortage int

// The outcomes of [Watch].
const (
	Enough         Shortage = iota
	PastLimit               // the limit given to Watch
	NoAddressSpace          // ulimit -v
)

// Watch blocks until ctx ends or the process cannot be kept within limit. That
// is when it holds more even after a collection, when the system shows it past
// the limit before a collection can tell, or when one allocation takes what is
// live a quarter past it. Under ulimit -v it also returns when the next
// allocation may not fit, since the Go runtime would not survive that.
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
			now := allocated()
			step := now - heap.allocated
			room := heap.next(now)
			if bounded {
				if mapped, _ := footprint(); mapped+room > ceiling {
					return NoAddressSpace
				}
			}
			if !over() {
				continue
			}
			// A collection would stop this watch until a huge allocation has been filled.
			if min(Used(), live()+step) > limit+limit/4-programBytes {
				return PastLimit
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
