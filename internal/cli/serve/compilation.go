package serve

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
)

// compilation builds a circuit on a goroutine of its own. It rests whenever the time
// that it was granted is over, so an idle server soon takes no processor.
type compilation struct {
	began   time.Time
	until   atomic.Int64 // the time since began at which it rests
	granted chan struct{}
	stop    context.CancelFunc

	done    chan struct{}
	circuit *dpll.Circuit // nil if it failed; the questions can then still be answered without
}

func startCompilation(f *cnf.Formula, opts dpll.Options) *compilation {
	ctx, stop := context.WithCancel(context.Background())
	c := &compilation{began: time.Now(), granted: make(chan struct{}, 1), stop: stop, done: make(chan struct{})}
	opts.Threads, opts.Progress = 1, func(dpll.Progress) {
		for time.Since(c.began) > time.Duration(c.until.Load()) && ctx.Err() == nil {
			select {
			case <-c.granted:
			case <-ctx.Done():
			}
		}
	}
	go func() {
		defer close(c.done)
		defer stop()
		c.circuit, _ = dpll.Compile(ctx, f, opts)
	}()
	return c
}

// grant adds to its time.
func (c *compilation) grant(more time.Duration) {
	c.until.Store(max(c.until.Load(), int64(time.Since(c.began))) + int64(more))
	select {
	case c.granted <- struct{}{}:
	default:
	}
}

func (c *compilation) finished() bool {
	select {
	case <-c.done:
		return true
	default:
		return false
	}
}
