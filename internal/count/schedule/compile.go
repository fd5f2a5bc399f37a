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
func Compile(ctx context.Context, p *problem.Problem, opts Options) (*ddnnf.Circuit, Stats, error) {
	p = &problem.Problem{Vars: p.Vars, Clauses: p.Clauses, Hidden: p.Hidden}
	opts.Simplify.KeepShown = true
	c, stats, err := compile(ctx, p, opts)
	if err != nil {
		return nil, stats, err
	}
	circuit, err := c.restore(ctx, p, opts.Search.Memory)
	return circuit, stats, err
}

// restore returns the circuit over the variables of p, which was simplified.
func (c compiled) restore(ctx context.Context, p *problem.Problem, memory int64) (*ddnnf.Circuit, error) {
	if circuit := c.of.Restore(ctx, p, c.circuit, memory); circuit != nil {
		return circuit, nil
	}
	return nil, cmp.Or(context.Cause(ctx), ErrTooLarge)
}

// compile returns the circuit of what the simplifier leaves of p.
func compile(ctx context.Context, p *problem.Problem, opts Options) (compiled, Stats, error) {
	opts.Simplify.KeepFree = true
	opts.Search.Threads = 1 // The timing of several would shape the circuit, and so the samples of a seed.
	r := New(p, opts)
	if q := r.reduced.Problem; !opts.NoDynamic && varorder.JoinLike(q) {
		r.record(func(stats *Stats) { stats.Vars, stats.Clauses = q.Vars, q.Clauses.Len() })
		r.enter("joining")
		if c := ordered.Compile(ctx, q, varorder.Choose(ctx, q), opts.Search.Memory); c != nil {
			return compiled{c, r.reduced}, r.Stats(), nil
		}
	}
	r.compiling = true
	_, err := r.Count(ctx, nil)
	return r.compiled, r.Stats(), err
}
