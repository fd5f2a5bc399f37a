package question

import (
	"context"
	"errors"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/technique"
	"github.com/geosat-solver/geosat/internal/count/algebra"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/count/method"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/reduce"
	"github.com/geosat-solver/geosat/internal/count/schedule"
)

// Counter answers many queries about one problem, in the quickest of three ways:
//
//   - from a circuit of all shown variables, once there is one;
//   - by a search that keeps its simplification, learned clauses and cache;
//   - by a count of its own, which has every reduction and method.
//
// Nothing tells beforehand whether the first two are within reach. So the search gets as
// long as the last count took, and the circuit as long as each query took without it.
type Counter struct {
	problem problem.Mixed
	opts    schedule.Options

	values    *ddnnf.Values // nil until the circuit is complete
	compiler  *compiler     // nil unless the circuit is under way
	search    *schedule.Run // nil until its first turn
	price     int64         // the ticks of the last count
	owed      int64         // ticks, to the circuit
	misses    int           // queries in a row that the search has not answered
	noCircuit bool

	earlier schedule.Stats // of the counts
}

// Circuit lets a Counter compile.
var Circuit = technique.New("circuit")

// NewCounter prepares to answer queries; the work begins with the first.
func NewCounter(m problem.Mixed, opts schedule.Options) *Counter {
	c := &Counter{problem: m, opts: opts, noCircuit: opts.Off.Has(Circuit | method.Caching | method.Hashing)}
	c.opts.Memory /= 3
	return c
}

// Stats returns the totals over all queries so far.
func (c *Counter) Stats() schedule.Stats {
	stats := c.earlier
	if c.search != nil {
		stats.Add(c.search.Stats().Stats)
	}
	if c.compiler != nil {
		stats.Add(c.compiler.Stats().Stats)
	}
	return stats
}

// Count returns the count of the models in which the literals are true.
func (c *Counter) Count(ctx context.Context, assume []cnf.Lit) (problem.Count, error) {
	if slices.ContainsFunc(assume, func(l cnf.Lit) bool { return !c.problem.Rest.Shown(l.Var()) }) {
		return c.afresh(ctx, assume)
	}
	if err := c.compile(ctx); err != nil {
		return problem.Count{}, err
	}
	if c.values != nil {
		return c.values.Count(ctx, assume...)
	}
	// A search that keeps failing is tried ever more seldom.
	if c.misses++; c.price > 0 && (c.misses <= 4 || c.misses&(c.misses-1) == 0) {
		if c.search == nil {
			c.search = schedule.New(reduce.Begin(ctx, c.problem, reduce.Queries, algebra.Integers, c.opts.Off), c.opts)
		}
		before := c.search.Spent()
		count, err := weight(c.search.Answer(ctx, c.price, assume...))
		if c.owed += c.search.Spent() - before; !errors.Is(err, schedule.ErrBudget) {
			c.misses = 0
			return count, err
		}
	}
	count, err := c.afresh(ctx, assume)
	c.owed += c.price
	return count, err
}

func (c *Counter) afresh(ctx context.Context, assume []cnf.Lit) (problem.Count, error) {
	count, run, err := countAfresh(ctx, c.problem.Assuming(assume), c.opts)
	stats := run.Stats()
	stats.Add(c.earlier.Stats)
	c.earlier, c.price = stats, run.Spent()+1
	return count, err
}

// compile gives the circuit what it is owed.
func (c *Counter) compile(ctx context.Context) (err error) {
	if c.values != nil || c.noCircuit || c.owed <= 0 {
		return nil
	}
	if c.compiler == nil {
		c.compiler = new(newCompiler(ctx, c.problem, reduce.Circuit, c.opts))
	}
	before := c.compiler.Spent()
	result, err := c.compiler.Answer(ctx, c.owed)
	if c.owed -= c.compiler.Spent() - before; errors.Is(err, schedule.ErrBudget) || err != nil && ctx.Err() != nil {
		return context.Cause(ctx)
	}
	var circuit *ddnnf.Circuit
	if err == nil {
		circuit, err = c.compiler.lift(ctx, result)
	}
	if err == nil {
		c.values, err = circuit.Weigh(ctx, c.problem.Rest)
	}
	c.earlier.Add(c.compiler.Stats().Stats)
	if c.compiler, c.noCircuit = nil, errors.Is(err, schedule.ErrTooLarge); c.values != nil {
		c.earlier, c.search = c.Stats(), nil
	}
	return context.Cause(ctx)
}
