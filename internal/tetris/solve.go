package tetris

import (
	"context"
	"errors"
	"math/big"
	"sync"
	"sync/atomic"

	"github.com/geosat-solver/geosat/internal/base/bignum"
)

// MaxSharedBits bounds the levels of a root's shared steps.
const MaxSharedBits = 18

// MaxThreads bounds the threads, each of which has a knowledge base of its own.
const MaxThreads = 256

// pollNodes is the number of targets between two looks at the context.
const pollNodes = 4096

// ErrNodeLimit reports a run that reached its MaxNodes.
var ErrNodeLimit = errors.New("the search reached its limit on targets")

// errSettled stops the threads once one has found the whole root covered.
var errSettled = errors.New("another thread has the answer")

// Run describes a search.
type Run struct {
	// Start returns a knowledge base for one thread, which calls it, and the first
	// steps of the space's independent parts.
	Start func(*Search) (Knowledge, []*Step)
	// Threads above one divide the shared steps. The others start only when the
	// first has searched for a moment, so a small certificate costs none.
	Threads int
	// MaxNodes, unless 0, ends the run with ErrNodeLimit after that many targets.
	MaxNodes int64
	// Poll, unless nil, is called now and then, from the caller's goroutine. An
	// error ends the run.
	Poll func(Stats) error
}

// Solve returns the count of the space, or nil if it is covered. If a knowledge
// base panics on any thread, Solve does.
func Solve(ctx context.Context, r Run) (*big.Int, Stats, error) {
	c := &crew{Run: r, ctx: ctx, searches: make([]*Search, min(max(r.Threads, 1), MaxThreads))}
	lead, total := c.search(0), big.NewInt(1)
	for root := range lead.roots {
		count, err := c.count(root)
		if count == nil || err != nil {
			return nil, c.stats(), err
		}
		total.Mul(total, count)
	}
	return total, c.stats(), context.Cause(ctx)
}

// crew is the threads of a run. All search the same root from the top, and each
// cell of the last shared step goes to the thread that reaches it first. The others
// count it as 0, without a witness.
type crew struct {
	Run
	ctx      context.Context
	searches []*Search // the caller's first; made when first needed

	// These describe the root in hand.
	root    int
	claims  []atomic.Uint32 // a bit for each place; nil on one thread
	counts  []*bignum.Int   // by thread
	started bool
	helpers sync.WaitGroup
	settled atomic.Bool
	failure atomic.Pointer[func()] // repeats a helper's panic
}

func (c *crew) search(thread int) *Search {
	if c.searches[thread] == nil {
		s := &Search{crew: c}
		s.knowledge, s.roots = c.Start(s)
		c.searches[thread] = s
	}
	return c.searches[thread]
}

func (c *crew) stats() (total Stats) {
	for _, s := range c.searches {
		if s != nil {
			total.add(s.Stats)
		}
	}
	return total
}

// count searches one root.
func (c *crew) count(root int) (*big.Int, error) {
	c.root, c.claims, c.started, c.counts = root, nil, false, make([]*bignum.Int, len(c.searches))
	if len(c.searches) > 1 && c.searches[0].roots[root].Shared {
		c.claims = make([]atomic.Uint32, 2<<MaxSharedBits/32)
	}
	c.work(0)
	if repeat := c.failure.Load(); repeat != nil {
		(*repeat)()
	}
	total, found := new(big.Int), false
	for thread, count := range c.counts {
		if s := c.searches[thread]; s != nil && s.err != nil && !errors.Is(s.err, errSettled) {
			return nil, s.err
		} else if count != nil {
			total.Add(total, count.Big())
			found = found || s.found || c.claims == nil
		}
	}
	if !found || c.settled.Load() {
		return nil, nil
	}
	return total, nil
}

// work is one thread's search of the root. The first thread waits for the others.
func (c *crew) work(thread int) {
	finished := false
	defer func() {
		if !finished {
			c.settled.Store(true)
		}
		if thread == 0 {
			c.helpers.Wait()
		} else if cause := recover(); cause != nil {
			c.failure.Store(new(func() { panic(cause) }))
		}
	}()
	s := c.search(thread)
	s.place, s.found = 1, false
	c.counts[thread] = s.skeleton(s.roots[c.root])
	finished = c.counts[thread] != nil && s.err == nil
}

// poll reports whether to go on.
func (s *Search) poll() bool {
	c := s.crew
	if s.Stop(context.Cause(c.ctx)); c.settled.Load() {
		s.Stop(errSettled)
	}
	if s.err == nil && s == c.searches[0] {
		c.lead(s)
	}
	if s.err == nil {
		if s.nextPoll = s.Stats.Nodes + pollNodes; c.MaxNodes > 0 {
			s.nextPoll = min(s.nextPoll, c.MaxNodes+1)
		}
	}
	return s.err == nil
}

// lead is the first thread's part of a poll.
func (c *crew) lead(s *Search) {
	if c.MaxNodes > 0 && s.Stats.Nodes > c.MaxNodes {
		s.Stop(ErrNodeLimit)
	}
	if c.Poll != nil {
		s.Stop(c.Poll(s.Stats))
	}
	if c.claims != nil && !c.started && s.Stats.Nodes > pollNodes {
		c.started = true
		for thread := 1; thread < len(c.searches); thread++ {
			c.helpers.Go(func() { c.work(thread) })
		}
	}
}

// claim reports whether this thread is the first at its place.
func (s *Search) claim() bool {
	if s.crew.claims == nil {
		return true
	}
	word, bit := &s.crew.claims[s.place/32], uint32(1)<<(s.place%32)
	return word.Load()&bit == 0 && word.Or(bit)&bit == 0
}

// share searches a cell of a shared step, or gives 0 if another thread has taken it.
func (s *Search) share(st *Step, cell uint) (count *bignum.Int) {
	above, last := s.place, !st.Parts[0].Shared
	if s.place = above<<st.Bits | uint32(cell); last && !s.claim() {
		count = s.Pool.Get(0)
	} else {
		s.knowledge.Enter(st, cell)
		count = s.product(st)
		s.found = s.found || last && count != nil
	}
	s.place = above
	return count
}

// countOnce leaves the recalled count of a shared target to one thread.
func (s *Search) countOnce(count *bignum.Int) {
	if s.found = true; !s.claim() {
		count.SetWord(0)
	}
}
