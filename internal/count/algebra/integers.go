package algebra

import (
	"sync"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/bignum"
	"github.com/geosat-solver/geosat/internal/count/problem"
)

// integers multiplies a problem's integer weights. It serves fractions too: the
// problem's [problem.Scale] divides once, at the end.
type integers struct {
	problem *problem.Problem
	table   func() []*bignum.Weights // made for the first pen
}

// Integers is the family in which a value is the weighted count.
func Integers(p *problem.Problem, _ []cnf.Lit) Algebra {
	return &integers{p, sync.OnceValue(func() (weights []*bignum.Weights) {
		if len(p.Weights) > 0 {
			weights = make([]*bignum.Weights, p.Vars+1)
		}
		for v, w := range p.Weights {
			weights[v] = bignum.NewWeights(w)
		}
		return weights
	})}
}

func (a *integers) Traits() Traits {
	return Traits{Counts: true, Weighs: true, Literals: len(a.problem.Weights) > 0}
}

func (a *integers) Pen() Pen {
	return &integerPen{hidden: a.problem.Hidden, weights: a.table()}
}

func (a *integers) Fresh() Algebra { return a }
func (a *integers) Lease(int64)    {}
func (a *integers) Full() bool     { return false }

type integerPen struct {
	pool
	hidden  []bool            // by variable; nil if none is
	weights []*bignum.Weights // by variable, nil for 1 and 1; nil without any
	long    []*Value          // the factors of a long product
}

// runningProduct is how many factors are multiplied one by one, which allocates nothing
// but takes quadratic time. The products of such runs are multiplied pairwise.
const runningProduct = 64

func (p *integerPen) Product(set, free []cnf.Lit, parts []*Value) *Value {
	if len(parts)+len(free)+len(set) > 4*runningProduct && (p.weights != nil || len(parts) > runningProduct) {
		return p.longProduct(set, free, parts)
	}
	return p.product(set, free, parts)
}

func (p *integerPen) product(set, free []cnf.Lit, parts []*Value) *Value {
	var z *Value
	if len(parts) > 0 {
		z, parts = parts[0], parts[1:]
	} else {
		z = p.Get(1)
	}
	factors, doublings := bignum.NewFactors(z), 0
	for _, part := range parts {
		factors.Mul(part)
		p.Put(part)
	}
	for i := 0; i < len(set) && p.weights != nil; i++ {
		if w := p.weights[set[i].Var()]; w != nil {
			factors.Mul(&w[bignum.IfFree+(set[i]>>31|1)])
		}
	}
	for _, v := range free {
		switch {
		case p.weights != nil && p.weights[v] != nil:
			factors.Mul(&p.weights[v][bignum.IfFree])
		case p.hidden == nil || !p.hidden[v]:
			doublings++
		}
	}
	factors.Product().Shift(doublings)
	return z
}

func (p *integerPen) longProduct(set, free []cnf.Lit, parts []*Value) *Value {
	runs := p.long[:0]
	for len(set)+len(free)+len(parts) > 0 {
		s, f, n := min(len(set), runningProduct), min(len(free), runningProduct), min(len(parts), runningProduct)
		runs = append(runs, p.product(set[:s], free[:f], parts[:n]))
		set, free, parts = set[s:], free[f:], parts[n:]
	}
	for p.long = runs; len(runs) > 1; runs = runs[:(len(runs)+1)/2] {
		for i := 0; i < len(runs); i += 2 {
			runs[i/2] = p.product(nil, nil, runs[i:min(i+2, len(runs))])
		}
	}
	return runs[0]
}

func (p *integerPen) Sum(a, b *Value) *Value {
	a.Add(b)
	p.Put(b)
	return a
}

func (p *integerPen) Size(x *Value) float64 { return x.Rough() }
