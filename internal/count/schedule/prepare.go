package schedule

import (
	"context"

	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/technique"
	"github.com/geosat-solver/geosat/internal/count/algebra"
	"github.com/geosat-solver/geosat/internal/count/linear"
	"github.com/geosat-solver/geosat/internal/count/method"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/reduce"
	"github.com/geosat-solver/geosat/internal/count/simplify"
	"github.com/geosat-solver/geosat/internal/count/treedecomp"
)

// Decomposition orders the search by a tree decomposition, and makes tables possible.
var Decomposition = technique.New("decomposition")

// prepare simplifies and decomposes as hard as the stage deserves. While the
// lead has not found one model, neither would help it, and a method that is
// about to finish is not disturbed.
func (r *Run) prepare(ctx context.Context) {
	if r.simplified = 0; r.leader() != nil {
		if r.chain.Model = r.leader().Model(); r.chain.Model == nil && r.stage > 1 || r.foreseen(1) {
			return
		}
	}
	if r.simplify(ctx); !r.opts.Off.Has(Decomposition) {
		r.decompose(ctx)
	}
	r.charge(ctx, r.simplified+r.ticks()/16) // Decomposing takes an eighth of the ticks, or less.
}

// simplify keeps the methods, with all that they have done, unless the problem shrinks.
func (r *Run) simplify(ctx context.Context) {
	if r.settled || ctx.Err() != nil {
		return
	}
	r.enter("simplifying")
	work := budget.New(ctx, r.simplifyTicks())
	next, complete := r.chain.Simplify(r.stage > 0, r.borrow, work)
	r.simplified = work.Spent()
	r.rivalled += r.simplified
	switch {
	case ctx.Err() != nil:
		return
	case r.leader() == nil || r.worthStartingOver(r.chain.Problem, next.Problem):
		r.adopt(ctx, next)
	default:
		r.fruitless++
	}
	r.settled = r.stage > 0 && complete && next.Model != nil
}

// adopt starts all over on a simpler problem, but for the methods that want it as written.
func (r *Run) adopt(ctx context.Context, next reduce.Chain) {
	r.endLead()
	r.chain, r.shared, r.layout = next, next.Algebra(), nil
	r.record(func(stats *Stats) { stats.Vars, stats.Clauses = next.Problem.Vars, next.Problem.Clauses.Len() })
	for i := range r.slots {
		if s := &r.slots[i]; !s.AsWritten {
			*s = slot{Kind: s.Kind}
		}
	}
	r.start(ctx, r.lead)
}

func (r *Run) decompose(ctx context.Context) {
	if ctx.Err() != nil {
		return
	}
	r.enter("decomposing")
	if p := r.chain.Problem; r.layout == nil {
		layout := treedecomp.NewLayout(ctx, p.Vars, &p.Clauses, r.opts.Seed, r.opts.Off)
		if ctx.Err() != nil { // Its graph may be incomplete.
			return
		}
		r.layout = layout
	}
	if !r.layout.Improve(ctx, r.ticks(), r.margin(), r.borrow) {
		return
	}
	r.endLead()
	r.leader().Follow(r.layout.Best)
	r.record(func(stats *Stats) { stats.Width = r.layout.Best.Width })
	for i := range r.slots {
		if s := &r.slots[i]; s.Guide == method.ByStage { // Its tables may fit now.
			s.retired = false
		}
	}
}

func (r *Run) decomposition() *treedecomp.Decomposition {
	if r.layout == nil {
		return nil
	}
	return r.layout.Best
}

// Simplify simplifies a problem as a long count would.
func Simplify(ctx context.Context, p *problem.Problem) simplify.Result {
	chain := reduce.Begin(ctx, problem.Mixed{Rest: p}, reduce.Count, algebra.Integers, linear.Gauss|reduce.Islands)
	r := New(chain, Options{Off: method.Caching})
	for ; r.stage <= thoroughStage; r.stage++ {
		r.simplify(ctx)
	}
	return r.chain.Result
}

// Decompose decomposes a problem as a long count would.
func Decompose(ctx context.Context, p *problem.Problem) *treedecomp.Decomposition {
	r := Run{opts: Options{FirstTicks: firstTicks(p)}, stage: thoroughStage}
	work := budget.New(ctx, r.ticks()/5)
	search := treedecomp.NewSearch(treedecomp.Primal(p.Vars, &p.Clauses, work), 0)
	search.Improve(work, 1)
	return search.Best()
}
