package components

import (
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/components/cache"
	"github.com/geosat-solver/geosat/internal/count/components/record"
	"github.com/geosat-solver/geosat/internal/count/components/wordsized"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/sat"
)

// Options adjusts a Counter. No option changes a count.
type Options struct {
	Threads int   // at least 1
	Memory  int64 // bytes for the cache and the learned clauses
	Seed    uint64

	NoCache     bool
	ExactKeys   bool // compare whole parts, not hashes of them
	NoShortcuts bool // search small parts and lone clauses like any other
	NoPure      bool // leave pure literals of hidden variables alone
	NoChoices   bool // branch by frequency also among exclusive options
	NoRepair    bool // find each model afresh

	// ShareEagerly hands over branches however small, so that tests on small
	// formulas reach the threads.
	ShareEagerly bool
	// Progress is called now and then, by one thread at a time.
	Progress func(Stats)
}

// Stats counts what a Counter has done.
type Stats struct {
	Decisions, Conflicts                 int64
	CacheLookups, CacheHits, CacheStores int64
	Shared                               int64 // branches handed to another thread
}

// Add adds other's counts to s.
func (s *Stats) Add(other Stats) {
	s.Decisions += other.Decisions
	s.Conflicts += other.Conflicts
	s.CacheLookups += other.CacheLookups
	s.CacheHits += other.CacheHits
	s.CacheStores += other.CacheStores
	s.Shared += other.Shared
}

// Counter counts one problem, as often as asked. It keeps its cache and its
// learned clauses, so a count that was cut short loses little.
type Counter struct {
	opts     Options
	problem  *problem.Problem
	formula  *formula
	weighted bool
	hint     []bool
	priority []float32 // by variable
	guided   bool      // the priorities come from a narrow decomposition

	cache     *cache.Cache
	exactKeys *exactKeys
	first     *worker
	sheet     *record.Sheet // nil unless it compiles
	exchange  sat.Exchange
	crew      crew
	model     []bool // under crew.mu
}

// New prepares to count p, which must not change afterwards. The hint, unless
// nil, says by kernel literal what is likely to be true in a model.
func New(p *problem.Problem, hint []bool, opts Options) *Counter {
	c := &Counter{opts: opts, problem: p, hint: hint, formula: newFormula(p, opts.Seed), weighted: len(p.Weights) > 0, priority: make([]float32, p.Vars+1)}
	c.crew.wake.L = &c.crew.mu
	cacheBytes := opts.Memory / 4 * 3
	if opts.ExactKeys {
		cacheBytes /= 4
		c.exactKeys = &exactKeys{serials: map[string]uint64{}, maxBytes: 2 * cacheBytes}
	}
	if !opts.NoCache {
		c.cache = cache.New(cacheBytes, opts.Threads)
	}
	return c
}

func (c *Counter) newWorker(work *budget.Budget) *worker {
	const bytesPerLiteral = 16 // in the arena, its copy while compacting, and the watches
	s := sat.New(c.problem.Vars+1, work)
	s.Hint(c.hint)
	s.NoRepair = c.opts.NoRepair
	s.MaxLearned = int(min(max(c.opts.Memory/4/bytesPerLiteral/int64(1+(c.opts.Threads-1)*workersPerThread), 200), 1<<28))
	sat.AddRows(&c.problem.Clauses, s.Add)
	sat.AddRows(&c.problem.Implied, s.AddImplied)
	w := &worker{Counter: c, solver: s, finder: finder{formula: c.formula, value: s.Values(), cells: make([]cell, c.problem.Vars+1)}}
	s.Poll = func() bool { w.cooperate(); return len(w.question.answers) > 0 }
	if c.opts.Threads > 1 {
		s.Join(&c.exchange)
	}
	w.narrow.Cache, w.narrow.ClauseKeys = c.cache, c.formula.clauseKeys
	w.narrow.Poll = func() bool { w.poll(); return w.stopped }
	if c.sheet != nil {
		w.pen = c.sheet.Pen()
		w.narrow.Pen = w.pen
	}
	if c.problem.Hidden != nil && !c.opts.NoPure {
		w.used = make([]bool, len(s.Values()))
	}
	return w
}

// Model returns the first model found, by kernel literal, or nil. It is read-only.
func (c *Counter) Model() []bool {
	c.crew.mu.Lock()
	defer c.crew.mu.Unlock()
	return c.model
}

// Pace returns about how many models the latest search has accounted for, for each
// tick of all the searches. With weights or in a compiler it means nothing.
func (c *Counter) Pace() float64 {
	c.crew.mu.Lock()
	defer c.crew.mu.Unlock()
	return c.crew.covered / float64(c.crew.ticks+1)
}

// start readies the first worker.
func (c *Counter) start(work *budget.Budget) *worker {
	fresh := c.first == nil
	if c.first = c.ready(c.first, work); fresh {
		c.first.own.copyFrom(&c.formula.whole)
	}
	return c.first
}

// ready returns w, or a new worker for nil, with an empty trail and the budget.
func (c *Counter) ready(w *worker, work *budget.Budget) *worker {
	if w == nil {
		w = c.newWorker(work)
	}
	w.solver.Work, w.stopped, w.reported, w.scale = work, false, 0, 1
	w.solver.Reset()
	return w
}

// assume sets the assumptions and finds a model of them.
func (w *worker) assume(lits []cnf.Lit) sat.Result {
	for _, l := range lits {
		if !w.solver.Assume(sat.FromDIMACS(l)) {
			return sat.Unsat
		}
	}
	result := w.extend(0, nil)
	if result == sat.Sat && w.model == nil {
		w.crew.mu.Lock()
		defer w.crew.mu.Unlock()
		w.model = slices.Clone(w.solver.Model())
	}
	return result
}

// poll runs at each decision.
func (w *worker) poll() {
	if w.stopped = w.stopped || w.solver.Work.Over() || w.Full(); w.stopped {
		return
	}
	w.cooperate()
}

// cooperate reports now and then, and gives up a thread or puts an idle one to work.
func (w *worker) cooperate() {
	if w.solver.Work.Spent()-w.reported > w.crew.reportEvery.Load() {
		w.report()
	}
	if idle := w.crew.idle.Load(); idle < 0 {
		w.crew.yield()
	} else if idle > 0 {
		w.offer()
	}
}

// report adds the worker's counts and ticks to the totals.
func (w *worker) report() {
	c := &w.crew
	c.mu.Lock()
	defer c.mu.Unlock()
	w.stats.Conflicts, w.conflicts = w.solver.Stats.Conflicts-w.conflicts, w.solver.Stats.Conflicts
	n := w.narrow.Stats
	c.stats.Add(w.stats)
	c.stats.Add(Stats{Decisions: n.Decisions, CacheLookups: n.Lookups, CacheHits: n.Hits, CacheStores: n.Stores})
	w.stats, w.narrow.Stats = Stats{}, wordsized.Stats{}
	if w.opts.Progress != nil {
		w.opts.Progress(c.stats)
	}
	c.covered, c.ticks, w.covered = c.covered+w.covered, c.ticks+w.solver.Work.Spent()-w.reported, 0
	c.charge(w.solver.Work.Spent() - w.reported)
	w.reported = w.solver.Work.Spent()
}
