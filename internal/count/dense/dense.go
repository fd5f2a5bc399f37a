// Package dense counts small, tightly constrained formulas by plain DPLL on bit
// sets: puzzles, colourings, random constraints. Those do not fall apart and
// teach a SAT solver little, so what matters is the price of a decision, which
// here is a fraction of the component search's.
//
// The search tree is cut into cubes, which are counted in random order. The ones
// done so far foretell the cost of the rest, so that a caller can tell early
// whether to go on.
package dense

import (
	"cmp"
	"context"
	"math/big"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/bignum"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/components/cache"
	"github.com/geosat-solver/geosat/internal/count/problem"
)

// Bounds on a formula. Every branch copies a bit for each literal and a byte for
// each clause of three literals or more.
const (
	maxVars    = 2048
	maxWords   = 2 * maxVars / 64
	maxClauses = 4096
	maxClause  = 127 // literals
)

// Applies reports whether p is small enough.
func Applies(p *problem.Problem) bool {
	if p.Vars > maxVars {
		return false
	}
	clauses := 0
	for _, rows := range []*cnf.Rows{&p.Clauses, &p.Implied} {
		for clause := range rows.All() {
			if len(clause) > 2 {
				clauses++
			}
			if clauses > maxClauses || len(clause) > maxClause {
				return false
			}
		}
	}
	return true
}

// Options adjusts a Counter. No option changes a count.
type Options struct {
	Threads int // at least 1
	Memory  int64
	Seed    uint64
	NoCache bool
	// Cubes is how many pieces the search tree is cut into; 0 is the default.
	Cubes int
}

// Stats counts what a Counter did.
type Stats struct{ Decisions, Lookups, Hits, Stores int64 }

// Counter counts one problem in instalments.
type Counter struct {
	*formula
	vars    int
	threads int
	cache   *cache.Cache // nil for none
	found   projections
	workers []*worker
	wanted  atomic.Bool // a worker waits for a cube, so the others should leave some over

	mu    sync.Mutex // for those below
	wake  sync.Cond
	fresh []cube // from the cut
	cut   int    // how many that made
	begun []cube // the pieces of those that were interrupted
	busy  int    // workers
	spent int64
	total big.Int
}

// maxThreads keeps several cubes of the cut for each.
const maxThreads = 64

// New prepares to count a problem that Applies accepts.
func New(p *problem.Problem, opts Options) *Counter {
	c := &Counter{formula: newFormula(p, opts.Seed), vars: p.Vars, threads: min(opts.Threads, maxThreads)}
	c.wake.L, c.found.seen, c.found.room = &c.mu, map[string]struct{}{}, opts.Memory
	if !opts.NoCache && !c.projected {
		c.cache = cache.New(opts.Memory, c.threads)
	}
	c.workers = []*worker{c.newWorker()}
	if !c.refuted {
		c.fresh = c.workers[0].cutUp(cmp.Or(opts.Cubes, defaultCubes))
	}
	c.cut = len(c.fresh)
	return c
}

// Forecast returns about how many more ticks the count needs, or 0 before the first
// instalment.
func (c *Counter) Forecast() int64 {
	if c.found.full.Load() {
		return budget.Unlimited
	}
	done := max(float64(c.cut-len(c.fresh))-0.75*float64(min(len(c.begun), c.threads)), 0.25)
	caution := 1 + 4/(done+4) // A few cubes take most of the time, and a small sample tends to miss them.
	return int64(min(caution*float64(c.spent)/done*max(float64(c.cut)-done, 0), budget.Unlimited))
}

// Count goes on from where it stopped, and reports false if the ticks end first.
// The threads divide them. It also returns what it did in this call.
func (c *Counter) Count(ctx context.Context, ticks int64) (count problem.Count, did Stats, ok bool) {
	for len(c.workers) < c.threads {
		c.workers = append(c.workers, c.newWorker())
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var running sync.WaitGroup
	for _, w := range c.workers {
		w.work, w.stats = budget.New(ctx, max(ticks/int64(c.threads), 1)), Stats{}
		running.Go(func() {
			for lits, ok := c.take(w); ok; lits, ok = c.take(w) {
				c.hand(w, w.countCube(lits))
			}
			cancel()
		})
	}
	running.Wait()
	for _, w := range c.workers {
		c.spent += w.work.Spent()
		count.Satisfiable = count.Satisfiable || w.models > 0
		did = Stats{did.Decisions + w.stats.Decisions, did.Lookups + w.stats.Lookups, did.Hits + w.stats.Hits, did.Stores + w.stats.Stores}
	}
	count.Value = new(big.Int).Set(&c.total)
	return count, did, len(c.fresh)+len(c.begun) == 0
}

// take waits for a cube, and reports false once they or the worker's budget have ended.
func (c *Counter) take(w *worker) (cube, bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for len(c.fresh)+len(c.begun) == 0 && c.busy > 0 {
		c.wanted.Store(true)
		c.wake.Wait()
	}
	from := &c.begun
	if len(c.begun) == 0 {
		from = &c.fresh
	}
	last := len(*from) - 1
	if last < 0 || w.work.Over() || c.found.full.Load() {
		return nil, false
	}
	lits := (*from)[last]
	*from = (*from)[:last]
	c.busy++
	return lits, true
}

// hand takes in a worker's count of a cube, and the branches that it has left over.
func (c *Counter) hand(w *worker, count *bignum.Int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.total.Add(&c.total, count.Big())
	w.pool.Put(count)
	slices.Reverse(w.leftOver) // The deepest goes on first.
	c.begun = append(c.begun, w.leftOver...)
	c.busy--
	c.wanted.Store(false)
	c.wake.Broadcast()
}
