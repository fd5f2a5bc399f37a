package components

import (
	"context"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/method"
	"github.com/geosat-solver/geosat/internal/sat"
)

// search is a count in progress. It has all threads while its owner is in Run,
// and all but one while the owner does other work. On one thread it therefore
// pauses between calls, at a point that the ticks alone decide.
type search struct {
	assume  []cnf.Lit
	started bool
	cancel  context.CancelFunc
	done    func()

	ended  chan struct{}
	answer *method.Answer
}

// Begin implements [method.Lead].
func (c *Counter) Begin(ctx context.Context, assume []cnf.Lit, done func()) {
	c.search = &search{assume: assume, ended: make(chan struct{}), done: done}
	c.crew.ctx, c.search.cancel = context.WithCancel(ctx)
	c.crew.ticksLeft, c.crew.covered = 0, 0
	c.crew.idle.Store(int32(c.Threads - 2)) // The owner has one, and so has the first worker.
}

// ticksPerDecision is the least that a decision takes, in the time of other ticks.
// The search of word-sized components charges less.
const ticksPerDecision = 120

// Run grants more ticks, which all threads share, and waits until they are spent
// or the search has ended.
func (c *Counter) Run(_ context.Context, ticks int64) (answer *method.Answer, spent int64) {
	s, crew, used := c.search, &c.crew, make(chan struct{})
	crew.reportEvery.Store(min(ticks/8, 1<<20))
	crew.mu.Lock()
	steps, before := crew.steps, crew.ticks
	crew.spent = used
	crew.idle.Add(1)
	crew.charge(-ticks)
	crew.wake.Broadcast()
	crew.mu.Unlock()
	if !s.started {
		s.started = true
		crew.running.Go(func() { c.work(s) })
	}
	select {
	case <-used:
	case <-s.ended:
		answer = s.answer
	}
	crew.mu.Lock()
	defer crew.mu.Unlock()
	return answer, max(crew.ticks-before, ticksPerDecision*(crew.steps-steps))
}

// Pause implements [method.Lead].
func (c *Counter) Pause() (resume func()) {
	c.crew.lend(1 - c.Threads)
	return func() { c.crew.lend(c.Threads - 1) }
}

// End implements [method.Lead].
func (c *Counter) End() *method.Answer {
	s := c.search
	s.cancel()
	c.crew.mu.Lock()
	c.crew.spent = nil
	c.crew.mu.Unlock()
	c.crew.lend(c.Threads) // Enough to wake whoever has yielded.
	c.crew.running.Wait()
	c.search = nil
	return s.answer
}

func (c *Counter) work(s *search) {
	w := c.start(budget.New(c.crew.ctx, budget.Unlimited))
	if w.cold() {
		w.warmUp()
	}
	switch w.assume(s.assume) {
	case sat.Unsat:
		s.answer = &method.Answer{Value: w.pen.Zero()}
	case sat.Sat:
		if count := w.multiply(&w.own); !w.stopped {
			s.answer = &method.Answer{Value: count, Satisfiable: true}
		}
	}
	if s.answer != nil {
		s.done()
	}
	w.report()
	close(s.ended)
	c.crew.lend(1)
}
