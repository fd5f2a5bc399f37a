package approx

import (
	"context"
	"iter"
	"sync"
)

// headStart is the ticks, a few tenths of a second, that the exact count has to itself.
const headStart = 24 << 20

// Runner is one way to an answer. It calls pause, unless that is nil, with the
// ticks that it has spent since the last call.
type Runner func(ctx context.Context, pause func(ticks int64)) error

// Race runs an exact count and an estimate until one ends, and reports whether the
// exact count has answered. On one thread they take turns of equal ticks, so the
// same one wins every time.
func Race(parent context.Context, oneThread bool, exact, estimate Runner) (isExact bool, err error) {
	ctx, cancel := context.WithCancel(parent)
	defer cancel()
	var estimateErr error
	credit, started := int64(-headStart), false
	run := func(pause func(int64)) {
		defer cancel()
		started = true
		estimateErr = estimate(ctx, pause)
	}
	var turn, wait func()
	if oneThread {
		var next func() (struct{}, bool)
		next, wait = iter.Pull(func(yield func(struct{}) bool) {
			run(func(ticks int64) {
				if credit -= ticks; credit <= 0 {
					yield(struct{}{})
				}
			})
		})
		turn = func() { next() }
	} else {
		var running sync.WaitGroup
		turn, wait = sync.OnceFunc(func() { running.Go(func() { run(nil) }) }), running.Wait
	}
	err = exact(ctx, func(ticks int64) {
		if credit += ticks; credit > 0 {
			turn()
		}
	})
	cancel()
	if wait(); err != nil && started && estimateErr == nil {
		return false, nil
	}
	return err == nil, err
}
