package relation

import (
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// MaxThreads bounds the threads of a join, each of which has caches of its own.
const MaxThreads = 256

// Threads runs work that may read stored arrays. Only the caller's thread is under
// [Guard], so a panic on another is repeated there.
type Threads struct {
	running sync.WaitGroup
	failure atomic.Pointer[func()]
}

// Go starts work, and calls abort if it panics.
func (t *Threads) Go(work, abort func()) {
	t.running.Go(func() {
		debug.SetPanicOnFault(true)
		defer func() {
			if cause := recover(); cause != nil {
				t.failure.Store(new(func() { panic(cause) }))
				abort()
			}
		}()
		work()
	})
}

// Wait returns when all work has ended, or repeats a panic.
func (t *Threads) Wait() {
	t.running.Wait()
	if repeat := t.failure.Load(); repeat != nil {
		(*repeat)()
	}
}
