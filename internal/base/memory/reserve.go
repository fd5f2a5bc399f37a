package memory

import (
	"fmt"
	"runtime/debug"
	"sync/atomic"
)

// aimedAt is the limit given to [Aim], or 0.
var aimedAt atomic.Int64

// Aim makes the collector work towards keeping the process within limit, and
// [Reserve] refuse what would pass it.
func Aim(limit Size) {
	aimedAt.Store(int64(limit))
	debug.SetMemoryLimit(int64(limit-programBytes) / 8 * 7)
}

// LimitError is a refusal by [Reserve].
type LimitError struct{ Need, Limit Size }

func (e LimitError) Error() string {
	return fmt.Sprintf("this needs at least %v of memory, and the limit is %v", &e.Need, &e.Limit)
}

// Reserve returns a [LimitError] if so many more bytes would take the process past
// the limit given to [Aim], if any. It is for an allocation whose size the input
// decides: [Watch] cannot interrupt one that is being cleared or copied.
func Reserve(bytes Size) error {
	limit := Size(aimedAt.Load())
	fits := func() bool { return Used()+bytes <= limit-programBytes }
	if limit == 0 || bytes < MiB || fits() {
		return nil
	}
	if debug.FreeOSMemory(); fits() {
		return nil
	}
	return LimitError{Used() + bytes + programBytes, limit}
}
