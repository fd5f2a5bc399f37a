package schedule

import (
	"context"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/components"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/count/enumerate"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/tabulate"
)

// methods holds the ways of counting one simplified problem, each with its progress.
type methods struct {
	counter *components.Counter
	tally   *enumerate.Tally

	plain, relaxed *layout // nil where there is none
	projection     *tabulate.Projection

	compiler *components.Counter // nil unless it is at work on a circuit for queries
	circuit  *ddnnf.Circuit      // nil until it is complete
	values   *ddnnf.Values       // of the circuit; nil until a query has weighed it
	attempts int
}

// attempt gives each method that suits the problem the stage's budget.
func (r *Run) attempt(ctx context.Context, assume []cnf.Lit) {
	if r.compiling {
		r.runSearch(ctx, nil)
		return
	}
	// A circuit that does not finish is taken up again ever more seldom.
	if r.attempts++; r.compiler != nil && (r.attempts <= 4 || r.attempts&(r.attempts-1) == 0) {
		r.compileAside(ctx)
	}
	if r.circuit != nil {
		count, err := r.evaluate(ctx, assume)
		r.accept(count, err == nil)
		return
	}
	search := func(ctx context.Context) { r.runSearch(ctx, assume) }
	steps := []func(context.Context){r.tabulate, r.project, search, r.list}
	if len(assume) > 0 { // Queries are better served by filling the cache.
		steps = []func(context.Context){search}
	}
	for _, step := range steps {
		if ctx.Err() == nil {
			step(ctx)
		}
	}
}

// compileAside gives the stage's ticks to the circuit that is to answer queries.
func (r *Run) compileAside(ctx context.Context) {
	r.stopSearch()
	r.enter("searching")
	search := r.compiler.Search(ctx, nil, func() {})
	search.Run(r.ticks())
	if _, complete := search.Stop(); complete {
		r.circuit = search.Circuit()
	}
	if r.circuit != nil || r.compiler.Full() {
		r.compiler = nil
	}
}

// evaluate answers a query from the circuit.
func (r *Run) evaluate(ctx context.Context, assume []cnf.Lit) (count problem.Count, err error) {
	if r.values == nil {
		if r.values, err = r.circuit.Weigh(ctx, r.reduced.Problem); err != nil {
			return count, err
		}
	}
	return r.values.Count(ctx, assume...)
}

// runSearch gives the search the stage's ticks.
func (r *Run) runSearch(ctx context.Context, assume []cnf.Lit) {
	// While little is lost by it, the search starts over: what it has learned makes
	// for better first decisions.
	if r.stage < thoroughStage {
		r.stopSearch()
	}
	if r.search == nil {
		r.search = r.counter.Search(ctx, assume, r.answered)
	}
	ticks := r.ticks()
	if len(assume) == 0 && r.tally != nil && r.seldomRecurs(neverRecurs) { // Search is then only a slower way to list.
		ticks /= 8
	}
	r.enter("searching")
	r.acceptSearch(r.search.Run(ticks))
}

// Decisions for each cache hit, from which listing is tried and from which it is preferred.
const (
	rarelyRecurs = 8
	neverRecurs  = 32
)

func (r *Run) seldomRecurs(decisions int64) bool {
	stats := r.Stats()
	return decisions*stats.CacheHits < stats.Decisions
}

// list counts cube by cube, if the problem is projected and its search has
// seldom met a component twice. It gets as long as simplifying took besides,
// which for a huge formula with few models is often enough.
func (r *Run) list(ctx context.Context) {
	if r.opts.NoListing || r.reduced.Problem.Hidden == nil || !r.seldomRecurs(rarelyRecurs) {
		return
	}
	r.enter("listing")
	if r.tally == nil {
		r.tally = enumerate.NewTally(r.reduced.Problem, enumerate.Options{NoRepair: r.opts.Search.NoRepair, Memory: r.opts.Search.Memory / 8}, r.opts.Search.Threads)
	}
	ticks := r.ticks()
	if !r.seldomRecurs(neverRecurs) {
		ticks /= int64(r.opts.Search.Threads)
	}
	r.withThreads(func(int) { r.accept(r.tally.Count(ctx, ticks+r.simplified)) })
}
