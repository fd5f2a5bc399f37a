package budget

import "sync"

// Threads runs a step that can use several threads, and tells it how many it may.
type Threads func(step func(threads int))

// Together runs work on so many threads, the caller's among them, and waits for all.
func Together(threads int, work func(thread int)) {
	var helpers sync.WaitGroup
	for thread := 1; thread < threads; thread++ {
		helpers.Go(func() { work(thread) })
	}
	work(0)
	helpers.Wait()
}
