package question

import (
	"context"
	"math/big"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/reduce"
	"github.com/geosat-solver/geosat/internal/count/schedule"
)

// Defined holds a problem's weighted models as a circuit of the variables that survive the
// reductions, and the definitions of the others. A definition can tie variables that the
// circuit keeps apart, so many problems are small only in this form. Goroutines can share it.
type Defined struct {
	// Count is the problem's. It is read-only.
	Count problem.Count

	chain   reduce.Chain
	circuit *ddnnf.Circuit
	weights *problem.Problem
	values  *ddnnf.Values
	total   *big.Int // the circuit's weight, without the chain's factor
	price   int64    // the ticks that compiling took
}

// CompileDefined reduces a problem as a count would, and compiles what is left.
func CompileDefined(ctx context.Context, m problem.Mixed, ticks int64, opts schedule.Options) (*Defined, schedule.Stats, error) {
	c := newCompiler(ctx, m, reduce.Models, opts)
	d, err := c.defined(ctx, ticks)
	return d, c.Stats(), err
}

func (c compiler) defined(ctx context.Context, ticks int64) (_ *Defined, err error) {
	d := &Defined{}
	if d.circuit, d.chain, err = c.circuit(ctx, ticks); err != nil {
		return nil, err
	}
	d.weights, d.price = d.chain.Weights(), c.Spent()
	if d.values, err = d.circuit.Weigh(ctx, d.weights); err != nil {
		return nil, err
	}
	if d.Count, err = d.values.Count(ctx); err != nil {
		return nil, err
	}
	d.total, d.Count.Value = d.Count.Value, new(big.Int).Mul(d.Count.Value, d.chain.Factor)
	return d, nil
}

// Sampler returns a function that draws a model in proportion to its weight. No
// weight may be negative, and the count must be positive. The draws follow from
// the seed and the circuit.
//
// A model holds by variable its literal, until the next is drawn. Those of hidden
// variables mean nothing.
func (d *Defined) Sampler(seed uint64) (draw func() []cnf.Lit) {
	sampler, model := d.values.Sampler(seed), make([]cnf.Lit, d.weights.Vars+1)
	return func() []cnf.Lit {
		sampler.Draw(model)
		d.chain.Definitions.Extend(model)
		return model
	}
}

func (d *Defined) constant(value bool) (m ddnnf.Marginal) {
	if m.CanBeTrue, m.CanBeFalse = value, !value; value {
		m.True = *d.total
	}
	return m
}

func (d *Defined) opposite(m ddnnf.Marginal) ddnnf.Marginal {
	return ddnnf.Marginal{True: *new(big.Int).Sub(d.total, &m.True), CanBeFalse: m.CanBeTrue, CanBeTrue: m.CanBeFalse}
}
