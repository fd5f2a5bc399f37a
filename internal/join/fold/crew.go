package fold

import (
	"context"
	"sync"

	"github.com/geosat-solver/geosat/internal/join/relation"
)

const (
	// mostChunks is about how many pieces a root's values are cut into. It does not
	// depend on the threads, so neither does the rounding of a sum.
	mostChunks = 512
	// lead is how many chunks, for each thread, may be begun before an earlier one is consumed.
	lead = 16
)

// crew shares work among threads, each of which keeps a worker and its caches.
type crew[W any] struct {
	ctx     context.Context
	stop    context.CancelCauseFunc
	workers []func() W
}

// newCrew makes workers when they are first needed. The caller stops the crew when it is done.
func newCrew[W any](ctx context.Context, threads int, newWorker func(context.Context) W) *crew[W] {
	c := &crew[W]{}
	c.ctx, c.stop = context.WithCancelCause(ctx)
	for range min(max(threads, 1), relation.MaxThreads) {
		c.workers = append(c.workers, sync.OnceValue(func() W { return newWorker(c.ctx) }))
	}
	return c
}

// inOrder cuts the numbers below n into chunks, works on them at the same time, and
// hands what they send to consume in their order. If that returns false, the crew stops.
// Nothing is handed on once the context has ended, as it may then be cut short.
func inOrder[W, R any](c *crew[W], n int, work func(w W, from, to int, send func(R)), consume func(R) bool) {
	size := 1 + n/mostChunks
	deliver := func(r R) {
		if c.ctx.Err() == nil && !consume(r) {
			c.stop(errDone)
		}
	}
	if len(c.workers) == 1 || n < 2 {
		for from := 0; from < n && c.ctx.Err() == nil; from += size {
			work(c.workers[0](), from, min(from+size, n), deliver)
		}
		return
	}
	type chunk struct {
		from    int
		results chan R
	}
	var threads relation.Threads
	waiting, begun := make(chan chunk, lead*len(c.workers)), []chunk{}
	defer threads.Wait()
	defer close(waiting)
	finished := false
	defer func() {
		if !finished { // consume has panicked.
			c.stop(errDone)
		}
	}()
	for _, worker := range c.workers[:min(len(c.workers), n)] {
		threads.Go(func() {
			for ch := range waiting {
				if c.ctx.Err() == nil {
					work(worker(), ch.from, min(ch.from+size, n), func(r R) { sendUnlessDone(c.ctx, ch.results, r) })
				}
				close(ch.results)
			}
		}, func() { c.stop(errDone) })
	}
	for from := 0; (from < n || len(begun) > 0) && c.ctx.Err() == nil; {
		if from < n && len(begun) < cap(waiting) {
			begun, from = append(begun, chunk{from, make(chan R, 4)}), from+size
			waiting <- begun[len(begun)-1]
			continue
		}
		select {
		case r, open := <-begun[0].results:
			if open {
				deliver(r)
			} else {
				begun = begun[1:]
			}
		case <-c.ctx.Done():
		}
	}
	finished = true
}

func sendUnlessDone[R any](ctx context.Context, results chan<- R, r R) {
	select {
	case results <- r:
	case <-ctx.Done():
	}
}
