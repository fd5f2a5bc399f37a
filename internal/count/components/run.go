package components

import (
	"context"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/sat"
)

// Search is a count in progress. It has all threads while its owner is in Run,
// and all but one while the owner does other work. On one thread it therefore
// pauses between calls, at a point that the ticks alone decide.
//
// Until Stop, the only methods of the Counter that may be called are Model and Pace.
type Search struct {
	counter *Counter
	assume  []cnf.Lit
	started bool
	cancel  context.CancelFunc

	ended    chan struct{}
	count    problem.Count
	complete bool
	onCount  func()
}

// Search prepares a count under the assumptions. Once that is known, one of the
// threads calls onCount.
func (c *Counter) Search(ctx context.Context, assume []cnf.Lit, onCount func()) *Search {
	s := &Search{counter: c, assume: assume, ended: make(chan struct{}), onCount: onCount}
	c.crew.ctx, s.cancel = context.WithCancel(ctx)
	c.crew.ticksLeft, c.crew.covered = 0, 0
	c.crew.idle.Store(int32(c.opts.Threads - 2)) // The owner has one, and so has the first worker.
	return s
}

// Run grants more ticks, which all threads share, and waits until they are spent
// or the search has ended. It returns the count if there is one.
func (s *Search) Run(ticks int64) (problem.Count, bool) {
	c, spent := &s.counter.crew, make(chan struct{})
	c.reportEvery.Store(min(ticks/8, 1<<20))
	c.mu.Lock()
	c.spent = spent
	c.idle.Add(1)
	c.charge(-ticks)
	c.wake.Broadcast()
	c.mu.Unlock()
	if !s.started {
		s.started = true
		c.running.Go(s.work)
	}
	select {
	case <-spent:
		return problem.Count{}, false
	case <-s.ended:
		return s.count, s.complete
	}
}

// Pause leaves all threads to the owner, until it calls resume.
func (s *Search) Pause() (resume func()) {
	c, others := &s.counter.crew, s.counter.opts.Threads-1
	c.lend(-others)
	return func() { c.lend(others) }
}

// Stop ends the search, and returns the count if it had got there.
func (s *Search) Stop() (problem.Count, bool) {
	c := &s.counter.crew
	s.cancel()
	c.mu.Lock()
	c.spent = nil
	c.mu.Unlock()
	c.lend(s.counter.opts.Threads) // Enough to wake whoever has yielded.
	c.running.Wait()
	return s.count, s.complete
}

func (s *Search) work() {
	c := s.counter
	w := c.start(budget.New(c.crew.ctx, budget.Unlimited))
	switch w.assume(s.assume) {
	case sat.Unsat:
		s.count, s.complete = problem.None(), true
	case sat.Sat:
		if count := w.multiply(&w.own); !w.stopped {
			s.count, s.complete = problem.Count{Value: count.Copy(), Satisfiable: true}, true
		}
	}
	if s.complete {
		s.onCount()
	}
	w.report()
	close(s.ended)
	c.crew.lend(1)
}
