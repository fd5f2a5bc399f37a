package schedule

import (
	"cmp"
	"context"
	"errors"

	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/count/ordered"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/simplify"
	"github.com/geosat-solver/geosat/internal/tetris/varorder"
)

// ErrTooLarge says that a circuit needs more than the memory that it was given.
var ErrTooLarge = errors.New("the circuit does not fit in the memory")

// CompileOptions adjusts Compile.
type CompileOptions struct {
	Options
	// AsGiven compiles the clauses without simplifying them, by decisions, unit
	// propagation and decomposition alone. Each sum is then a decision between two
	// products, which set one variable both ways. A product's other literals, in no
	// particular order, follow from the clauses of its component: by propagation,
	// or because the search has refuted the opposite branch. Hidden variables, and
	// components with nothing else, are left out.
	AsGiven bool
	// AnyShape lets the search use all threads, whose timing then shapes the
	// circuit. That changes no count, but it changes which samples a seed draws.
	// Without it the circuit is the same on any number of threads, as one builds it.
	AnyShape bool
}

// compiled is a circuit of a simplified problem.
type compiled struct {
	circuit *ddnnf.Circuit
	of      simplify.Result
}

// Compile returns a smooth d-DNNF of p's models over its shown variables. It
// leaves p's weights aside. The statistics are also valid beside an error.
//
// Of the methods of a count only the search builds nodes. A problem with the shape
// of a join is first tried from the leaves up, unless NoDynamic is set.
func Compile(ctx context.Context, p *problem.Problem, opts CompileOptions) (*ddnnf.Circuit, Stats, error) {
	p = &problem.Problem{Vars: p.Vars, Clauses: p.Clauses, Hidden: p.Hidden}
	opts.Simplify.KeepShown = true
	c, stats, err := compile(ctx, p, opts)
	if err != nil {
		return nil, stats, err
	}
	if circuit := c.of.Restore(ctx, p, c.circuit, opts.Search.Memory); circuit != nil {
		return circuit, stats, nil
	}
	return nil, stats, cmp.Or(context.Cause(ctx), ErrTooLarge)
}

// compile returns the circuit of what the simplifier leaves of p.
func compile(ctx context.Context, p *problem.Problem, opts CompileOptions) (compiled, Stats, error) {
	opts.Simplify.KeepFree = true
	opts.Search.NoPure = opts.Search.NoPure || opts.AsGiven
	if !opts.AnyShape {
		opts.Search.Threads = 1
	}
	r := New(p, opts.Options)
	if q := r.reduced.Problem; !opts.AsGiven && !opts.NoDynamic && varorder.JoinLike(q) {
		r.record(func(stats *Stats) { stats.Vars, stats.Clauses = q.Vars, q.Clauses.Len() })
		r.enter("joining")
		if c := ordered.Compile(ctx, q, varorder.Choose(ctx, q), opts.Search.Memory); c != nil {
			return compiled{c, r.reduced}, r.Stats(), nil
		}
	}
	r.compiling, r.asGiven = true, opts.AsGiven
	_, err := r.Count(ctx, nil)
	return r.compiled, r.Stats(), err
}
