// Package schedule runs the components engine with effort in proportion: it
// simplifies, decomposes and searches briefly, and only a problem that survives
// that gets more of each. The budgets are in ticks, so on one thread a run
// repeats exactly. A compilation goes through the same stages.
package schedule

import (
	"sync"

	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/components"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/simplify"
)

// Options adjusts the parts of a run.
type Options struct {
	Search   components.Options
	Simplify simplify.Options

	NoDecomposition, NoSeparators, NoListing, NoDynamic       bool
	NoRelaxation, NoConditions, NoDense, NoWritten, NoSlicing bool

	// Circuit records the search, to answer later queries without one.
	Circuit bool
	// Stages, unless 0, is how many stages a run may have.
	Stages int
	// FirstTicks is the first stage's budget; 0 is the default. Tests make it tiny.
	FirstTicks int64
	// Progress is called at each new phase and now and then during search.
	Progress func(phase string, stats Stats)
}

// Run counts one problem, and can count it again under other assumptions.
type Run struct {
	opts    Options
	reduced simplify.Result
	stage   int

	compiling bool // the counter builds a circuit, and no other method runs
	compiled  compiled

	written writtenSearch
	methods
	query

	pause      func(ticks int64) // nil unless the caller takes turns
	rivalled   int64             // ticks that have gone to simplifying, or been offered to the search
	simplified int64             // ticks that this stage's simplification took
	fruitless  int               // simplifications that gained too little
	settled    bool              // more simplification is not expected to pay

	mu      sync.Mutex // for those below
	phase   string
	stats   Stats
	earlier components.Stats    // of the counters that were replaced
	densely components.Stats    // the dense counters' part of stats
	latest  [3]components.Stats // of the counter, the compiler and the search as written
}

// New prepares a run; the work begins with Count.
func New(p *problem.Problem, opts Options) *Run {
	r := &Run{opts: opts, reduced: simplify.Unchanged(p, opts.Simplify.KeepFree)}
	if r.opts.FirstTicks == 0 {
		r.opts.FirstTicks = firstTicks(p)
	}
	if !opts.NoWritten && p.Hidden != nil && p.Clauses.Literals() <= maxWritten {
		r.written.given = r.reduced
	}
	r.opts.Simplify.Threads = r.withThreads
	return r
}

const (
	stageGrowth             = 5   // of the budgets, from one stage to the next
	thoroughStage           = 3   // has the budgets that a count of some seconds reaches
	simplifyTicksPerLiteral = 300 // on top of the stage's
)

func firstTicks(p *problem.Problem) int64 {
	return 2<<20 + 20*int64(p.Clauses.Literals())
}

// ticks returns the current stage's budget for search.
func (r *Run) ticks() int64 { return r.ticksAt(r.stage) }

func (r *Run) ticksAt(stage int) int64 {
	ticks := r.opts.FirstTicks
	for range stage {
		ticks = min(ticks, budget.Unlimited/32) * stageGrowth
	}
	return ticks
}
