package schedule

import (
	"context"
	"math/big"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/simplify"
)

// Defined holds a problem's weighted models as a circuit of the simplified problem
// and the definitions of the variables that were eliminated. A definition can tie
// variables that the circuit keeps apart, so some problems are small only in this
// form. It serves for samples, and for marginals where the definitions are simple.
// Goroutines can share it.
type Defined struct {
	// Count is the problem's. It is read-only.
	Count problem.Count

	reduced simplify.Result
	circuit *ddnnf.Circuit
	values  *ddnnf.Values
}

// CompileDefined simplifies p as a count would, and compiles what is left. Its
// result is the same on any number of threads. The statistics are also valid
// beside an error.
func CompileDefined(ctx context.Context, p *problem.Problem, opts Options) (*Defined, Stats, error) {
	opts.Simplify.Record = true
	c, stats, err := compile(ctx, p, opts)
	if err != nil {
		return nil, stats, err
	}
	values, err := c.circuit.Weigh(ctx, c.of.Problem)
	if err != nil {
		return nil, stats, err
	}
	count, err := values.Count(ctx)
	if err != nil {
		return nil, stats, err
	}
	count.Value = new(big.Int).Mul(count.Value, c.of.Factor)
	return &Defined{count, c.of, c.circuit, values}, stats, nil
}

// Sampler returns a function that draws a model in proportion to its weight. No
// weight may be negative, and the count must be positive. The draws follow from
// the seed and the circuit.
//
// The function takes an entry for each variable of the problem, and sets it to the
// variable's literal. Those of hidden variables mean nothing.
func (d *Defined) Sampler(seed uint64) (draw func(model []cnf.Lit)) {
	sampler, reduced := d.values.Sampler(seed), make([]cnf.Lit, d.reduced.Problem.Vars+1)
	return func(model []cnf.Lit) {
		sampler.Draw(reduced)
		d.reduced.Extend(reduced, model)
	}
}
