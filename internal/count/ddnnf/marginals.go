package ddnnf

import (
	"context"
	"math/big"

	"github.com/geosat-solver/geosat/internal/base/bignum"
)

// Marginal is what the models say about one variable.
type Marginal struct {
	True                  big.Int // the weight of the models in which it is true
	CanBeFalse, CanBeTrue bool    // whatever those models weigh
}

// Marginals returns an entry for each variable, in one pass from the root down
// (Darwiche, JACM 2003). Those of hidden variables are empty.
func (v *Values) Marginals(ctx context.Context) ([]Marginal, error) {
	d := descent{
		evaluator: v.evaluator(), outside: make([]*big.Int, len(v.numbers)),
		marginals: make([]Marginal, len(v.states)), free: make([]big.Int, len(v.states)),
	}
	root := v.circuit.Root()
	if v.numbers[root].live() {
		d.reach(root).SetInt64(1)
	}
	for n := root; n > None; n-- {
		if n%lookEvery == 0 && ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		if outside := d.outside[n]; outside != nil {
			d.visit(n, outside)
			d.outside[n], d.spare = nil, append(d.spare, outside.SetInt64(0))
		}
	}
	for i := range d.marginals {
		d.settle(int32(i))
	}
	return d.marginals, nil
}

// descent finds each node's outside: the weight of the ways to complete one of
// its models to one of the root's.
type descent struct {
	*evaluator
	outside   []*big.Int // nil unless a model of the root passes through the node
	marginals []Marginal
	// free sums, by variable, the weight of the models that leave it free. If its
	// own factor is 0, that factor is left out.
	free           []big.Int
	spare          []*big.Int
	through, share big.Int
}

func (d *descent) reach(n Node) *big.Int {
	if d.outside[n] == nil {
		if last := len(d.spare) - 1; last >= 0 {
			d.outside[n], d.spare = d.spare[last], d.spare[:last]
		} else {
			d.outside[n] = new(big.Int)
		}
	}
	return d.outside[n]
}

func add(to, x *big.Int) { to.Add(to, x) }

func (d *descent) visit(n Node, outside *big.Int) {
	set, free, children := d.circuit.Parts(n)
	if d.circuit.IsSum(n) {
		for _, child := range children {
			if d.numbers[child].live() {
				add(d.reach(child), outside)
			}
		}
		return
	}
	through := d.times(&d.through, outside, d.numbers[n])
	for _, l := range set {
		if m := &d.marginals[variable(l)]; l > 0 {
			add(&m.True, through)
			m.CanBeTrue = true
		} else {
			m.CanBeFalse = true
		}
	}
	for _, v := range free {
		m := &d.marginals[v]
		m.CanBeFalse, m.CanBeTrue = m.CanBeFalse || !d.denies(-v), m.CanBeTrue || !d.denies(v)
		add(&d.free[v], through)
	}
	for _, child := range children {
		if into := d.reach(child); through.Sign() != 0 { // Then no factor is 0.
			add(into, d.over(&d.share, through, d.numbers[child]))
		}
	}
	if d.numbers[n].zero() {
		d.passZero(n, outside)
	}
}

// passZero serves a product that weighs 0. Only if a single factor is to blame
// can anything inside that factor have a weight: negative weights may cancel there.
func (d *descent) passZero(n Node, outside *big.Int) {
	set, free, children := d.circuit.Parts(n)
	var zeros []*big.Int
	doublings := 0
	d.factors.reset()
	d.factors.mul(outside)
	d.mulLiterals(set)
	for _, v := range free {
		switch w := d.weight(v, d.states[v]); {
		case w != nil && w.Sign() == 0:
			zeros = append(zeros, &d.free[v])
		case w != nil:
			d.factors.mul(w)
		case d.states[v] == bignum.IfFree:
			doublings++
		}
	}
	for _, child := range children {
		if x := d.numbers[child]; x.zero() {
			zeros = append(zeros, d.outside[child])
		} else {
			d.factors.mul(d.view(x))
		}
	}
	if len(zeros) == 1 {
		add(zeros[0], d.factors.product(doublings))
	}
}

// settle adds the true share of the models that leave v free.
func (d *descent) settle(v int32) {
	free, factor := &d.free[v], d.weight(v, d.states[v])
	switch {
	case free.Sign() == 0 || d.denies(v):
		return
	case factor == nil && d.states[v] == bignum.IfFree:
		free.Rsh(free, 1)
	case factor != nil:
		if factor.Sign() != 0 {
			free.Quo(free, factor)
		}
		free.Mul(free, d.weight(v, bignum.IfTrue))
	}
	add(&d.marginals[v].True, free)
	*free = big.Int{}
}
