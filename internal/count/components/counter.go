package components

import (
	"context"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/technique"
	"github.com/geosat-solver/geosat/internal/count/algebra"
	"github.com/geosat-solver/geosat/internal/count/cache"
	"github.com/geosat-solver/geosat/internal/count/method"
	"github.com/geosat-solver/geosat/internal/sat"
)

// Techniques of the search.
var (
	Shortcuts = technique.New("shortcuts")  // for small parts and lone clauses
	Buckets   = technique.New("buckets")    // count narrow parts of the search by tables in words
	LookAhead = technique.New("look-ahead") // try variables before choosing one, above such parts
	WarmUp    = technique.New("warm-up")    // look for conflicts at random, if the search meets none
	Pure      = technique.New("pure")       // set the pure literals of hidden variables
	Choices   = technique.New("choices")    // see wordsized.ChoiceBonus
)

// Kind is the search, which suits every job.
var Kind = method.Kind{
	Phase: "searching", Guide: method.Leading,
	Start: func(_ context.Context, job method.Job) method.Method { return New(job) },
}

// Counter counts one problem, as often as asked. It keeps its cache and its
// learned clauses, so a count that was cut short loses little.
type Counter struct {
	method.Job
	traits   algebra.Traits
	formula  *formula
	priority []float32 // by variable
	guided   bool      // the priorities come from a narrow decomposition
	warmed   bool      // it has had its one warm-up

	cache     *cache.Cache
	exactKeys *exactKeys
	first     *worker
	search    *search // nil unless a count has begun
	exchange  sat.Exchange
	crew      crew
	model     []bool // under crew.mu
}

// New prepares to count.
func New(job method.Job) *Counter {
	c := &Counter{Job: job, traits: job.Algebra.Traits(), priority: make([]float32, job.Problem.Vars+1)}
	c.formula, c.crew.wake.L = newFormula(job.Problem, job.Seed), &c.crew.mu
	if c.Off.Has(method.Hashing) {
		c.exactKeys = &exactKeys{serials: map[string]uint64{}, maxBytes: 2 * c.cacheBytes(job.Memory)}
	}
	if !c.Off.Has(method.Caching) {
		c.cache = cache.New(c.cacheBytes(job.Memory), job.Threads)
	}
	return c
}

// cacheBytes leaves a quarter of the memory to learned clauses and to the tables of small parts.
func (c *Counter) cacheBytes(memory int64) int64 {
	if c.Off.Has(method.Hashing) {
		return memory / 16 * 3
	}
	return memory / 4 * 3
}

// Lease implements [method.Lead]. Only the cache follows it.
func (c *Counter) Lease(bytes int64) {
	if c.cache != nil {
		c.cache.Resize(c.cacheBytes(bytes))
	}
}

func (c *Counter) newWorker(work *budget.Budget) *worker {
	const bytesPerLiteral = 16 // in the arena, its copy while compacting, and the watches
	s := sat.New(c.Problem.Vars+1, work)
	s.Hint(c.Job.Model)
	s.NoRepair = c.Off.Has(method.Repair)
	own := c.Memory / 4 / int64(1+(c.Threads-1)*workersPerThread)
	s.MaxLearned = int(min(max(own/bytesPerLiteral, 200), 1<<28))
	sat.AddRows(&c.Problem.Clauses, s.Add)
	sat.AddRows(&c.Problem.Implied, s.AddImplied)
	w := &worker{Counter: c, solver: s, pen: c.Algebra.Pen(), finder: finder{formula: c.formula, value: s.Values(), cells: make([]cell, c.Problem.Vars+1)}}
	s.Poll = func() bool { w.cooperate(); return len(w.question.answers) > 0 }
	if c.Threads > 1 {
		s.Join(&c.exchange)
	}
	w.narrow.Cache, w.narrow.ClauseKeys = c.cache, c.formula.clauseKeys
	w.narrow.Poll = func() bool { w.poll(); return w.stopped }
	if !c.Off.Has(Buckets) {
		w.narrow.TableBytes = own / 4
	}
	if c.traits.Stores {
		w.narrow.Words = &algebra.Words{Pen: w.pen}
	}
	if c.Problem.Hidden != nil && !c.Off.Has(Pure) {
		w.used = make([]bool, len(s.Values()))
	}
	return w
}

// Model implements [method.Lead]. The slice is read-only.
func (c *Counter) Model() []bool {
	c.crew.mu.Lock()
	defer c.crew.mu.Unlock()
	return c.model
}

// Outlook implements [method.Method]. The pace is the models that the latest search has
// accounted for, over the ticks of all searches. With weights it means nothing.
func (c *Counter) Outlook() method.Outlook {
	c.crew.mu.Lock()
	defer c.crew.mu.Unlock()
	return method.Outlook{Pace: c.crew.covered / float64(c.crew.ticks+1), Steps: c.crew.steps, Reuse: c.crew.reuse}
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
	if w.stopped = w.stopped || w.solver.Work.Over() || w.Algebra.Full(); w.stopped {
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
	w.stats.Add(w.narrow.Stats)
	w.Report(w.stats)
	w.judgeTables(w.solver.Work.Spent() - w.reported)
	c.steps, c.reuse = c.steps+w.stats.Decisions, c.reuse+w.stats.CacheHits
	w.stats, w.narrow.Stats = method.Stats{}, method.Stats{}
	c.covered, c.ticks, w.covered = c.covered+w.covered, c.ticks+w.solver.Work.Spent()-w.reported, 0
	c.charge(w.solver.Work.Spent() - w.reported)
	w.reported = w.solver.Work.Spent()
}
