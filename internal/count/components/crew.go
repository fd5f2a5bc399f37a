package components

import (
	"context"
	"sync"
	"sync/atomic"
)

// crew shares the threads out among the workers of a search and its owner. Whoever
// needs a thread takes it at once; if that makes idle negative, the next worker to
// notice yields.
type crew struct {
	idle        atomic.Int32 // threads with nothing to do; written under mu
	reportEvery atomic.Int64 // ticks
	ctx         context.Context
	running     sync.WaitGroup

	mu      sync.Mutex
	wake    sync.Cond // for the yielded workers
	yielded int
	spare   []*worker // they keep what they have learned
	workers int

	steps, reuse int64   // decisions, and parts found in the cache
	covered      float64 // models, by the latest search
	ticks        int64   // of all searches

	ticksLeft int64
	spent     chan struct{} // not nil while the owner waits for the ticks to end
}

// lend adds idle threads, or takes them.
func (c *crew) lend(threads int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.idle.Add(int32(threads))
	c.wake.Broadcast()
}

// yield waits for a thread, if too many are in use.
func (c *crew) yield() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.idle.Add(1)
	for c.yielded++; c.idle.Load() <= 0; {
		c.wake.Wait()
	}
	c.yielded--
	c.idle.Add(-1)
}

// charge records work, and gives the owner its thread back when the ticks end.
// The caller holds mu.
func (c *crew) charge(ticks int64) {
	if c.ticksLeft -= ticks; c.ticksLeft <= 0 && c.spent != nil {
		c.idle.Add(-1)
		close(c.spent)
		c.spent = nil
	}
}

// hire claims an idle thread and a spare worker, or nil if one is to be made.
func (c *crew) hire(maxWorkers int) (*worker, bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	n := len(c.spare)
	if int(c.idle.Load()) <= c.yielded || n == 0 && c.workers >= maxWorkers {
		return nil, false
	}
	c.idle.Add(-1)
	if n == 0 {
		c.workers++
		return nil, true
	}
	w := c.spare[n-1]
	c.spare = c.spare[:n-1]
	return w, true
}

func (c *crew) dismiss(w *worker) {
	c.mu.Lock()
	c.spare = append(c.spare, w)
	c.mu.Unlock()
	c.lend(1)
}
