package schedule

import (
	"context"

	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/components"
	"github.com/geosat-solver/geosat/internal/count/dense"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/simplify"
	"github.com/geosat-solver/geosat/internal/count/treedecomp"
)

// prepare simplifies and decomposes as hard as the stage deserves. While the
// search has not found one model, neither would help it, and a method that is
// about to finish is not disturbed.
func (r *Run) prepare(ctx context.Context) {
	if r.simplified = 0; r.counter != nil {
		if r.reduced.Model = r.counter.Model(); r.reduced.Model == nil && r.stage > 1 || r.outrun() {
			return
		}
	}
	counter := r.counter
	r.simplify(ctx)
	if r.plain != nil && ctx.Err() == nil {
		r.decompose(ctx)
	}
	if ctx.Err() == nil {
		return
	}
	if r.stopSearch(); r.answer == nil || r.counter != counter { // What was cut short must not serve the next query.
		r.methods, r.settled = methods{}, false
	}
}

// simplify keeps the counter, with all that it has cached, unless the problem shrinks.
func (r *Run) simplify(ctx context.Context) {
	if r.simplified = 0; r.settled {
		return
	}
	r.enter("simplifying")
	before := r.reduced.Problem
	ticks := r.ticks()/int64(1+3*min(r.fruitless, 3)) + simplifyTicksPerLiteral*int64(before.Clauses.Literals())
	work := budget.New(ctx, ticks)
	next, complete := r.reduced.Simplify(r.opts.Simplify, r.stage > 0, work)
	r.simplified = work.Spent()
	r.rivalled += r.simplified
	if r.counter != nil && ctx.Err() != nil {
		return
	}
	if r.counter == nil || r.worthStartingOver(before, next.Problem) {
		r.adopt(ctx, next)
	} else {
		r.fruitless++
	}
	r.settled = r.stage > 0 && complete && next.Model != nil
}

// worthStartingOver asks for more of a gain, the more work it would throw away.
func (r *Run) worthStartingOver(before, after *problem.Problem) bool {
	percent := 2
	if r.stage > thoroughStage {
		percent = 10
	}
	return 100*unknowns(after) < (100-percent)*unknowns(before) || 200*after.Clauses.Len() < (200-5*percent)*before.Clauses.Len()
}

// unknowns counts the variables, the hidden ones twice.
func unknowns(p *problem.Problem) int {
	n := p.Vars
	for _, hidden := range p.Hidden {
		if hidden {
			n++
		}
	}
	return n
}

// looseWidth is past the widths that bound a search in practice.
const looseWidth = 100

func (r *Run) decompose(ctx context.Context) {
	r.enter("decomposing")
	// Another order meets other components, and so wastes much of the cache.
	margin := float64(r.stage) / 2
	if best := r.plain.best; best != nil && r.stage >= thoroughStage && best.Width > looseWidth {
		margin = best.Cost / 4
	}
	if r.improve(ctx, r.plain, margin) {
		r.stopSearch()
		r.record(func(stats *Stats) { stats.Width = r.plain.best.Width })
		r.projection = nil
		if r.counter.Follow(r.plain.best); r.compiler != nil {
			r.compiler.Follow(r.plain.best)
		}
	}
}

func (r *Run) adopt(ctx context.Context, next simplify.Result) {
	p := next.Problem
	r.stopSearch()
	r.reduced = next
	r.record(func(stats *Stats) {
		r.earlier, stats.Vars, stats.Clauses = stats.Stats, p.Vars, p.Clauses.Len()
		clear(r.latest[:])
	})
	newCounter := components.New
	if r.compiling {
		newCounter = components.NewCompiler
	}
	opts := r.searchOptions(&r.latest[0])
	// The dense counter finishes choices faster, so beside it the search takes another order.
	opts.NoChoices = opts.NoChoices || !r.compiling && !r.opts.Simplify.KeepShown && !r.opts.NoDense && dense.Applies(p)
	r.methods = methods{counter: newCounter(p, next.Model, opts)}
	if r.opts.Circuit && !r.compiling {
		opts := r.searchOptions(&r.latest[1])
		opts.Memory /= 2
		r.compiler = components.NewCompiler(p, next.Model, opts)
	}
	if !r.opts.NoDecomposition {
		r.plain = newLayout(ctx, p, &r.opts)
	}
}

// Simplify simplifies a problem as a long count would.
func Simplify(ctx context.Context, p *problem.Problem) simplify.Result {
	r := New(p, Options{NoDecomposition: true, Search: components.Options{NoCache: true}})
	for ; r.stage <= thoroughStage; r.stage++ {
		r.simplify(ctx)
	}
	return r.reduced
}

// Decompose decomposes a problem as a long count would.
func Decompose(ctx context.Context, p *problem.Problem) *treedecomp.Decomposition {
	r := Run{opts: Options{FirstTicks: firstTicks(p)}, stage: thoroughStage}
	work := budget.New(ctx, r.ticks()/5)
	search := treedecomp.NewSearch(treedecomp.Primal(p.Vars, &p.Clauses, work), 0)
	search.Improve(work, 1)
	return search.Best()
}
