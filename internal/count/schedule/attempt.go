package schedule

import (
	"context"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/components"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/count/dense"
	"github.com/geosat-solver/geosat/internal/count/enumerate"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/slicing"
	"github.com/geosat-solver/geosat/internal/count/tabulate"
)

// methods holds the ways of counting one simplified problem, each with its progress.
type methods struct {
	counter *components.Counter
	tally   *enumerate.Tally
	slicer  *slicing.Counter
	owed    int64 // ticks that the slicer has not yet used of its shares; negative after a long step
	dense   *dense.Counter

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
		r.runSearch(ctx, nil, r.ticks())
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
	if len(assume) > 0 { // Queries are better served by filling the cache.
		r.runSearch(ctx, assume, r.ticks())
		return
	}
	if r.tabulate(ctx); ctx.Err() == nil {
		r.project(ctx)
	}
	if r.projection != nil { // It has used its ticks and goes on.
		r.spent(ctx, r.ticks())
	}
	r.takeTurns(ctx)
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

// runSearch gives the search more ticks.
func (r *Run) runSearch(ctx context.Context, assume []cnf.Lit, ticks int64) {
	// While little is lost by it, the search starts over: what it has learned makes
	// for better first decisions.
	if r.stage < thoroughStage {
		r.stopSearch()
	}
	if r.search == nil {
		r.search = r.counter.Search(ctx, assume, r.answered)
	}
	r.enter("searching")
	r.acceptSearch(r.search.Run(ticks))
}
