package ddnnf

import (
	"context"
	"math/big"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/bignum"
)

// Marginal is what the models say about one variable.
type Marginal struct {
	True                  big.Int // the weight of the models in which it is true
	CanBeFalse, CanBeTrue bool    // whatever those models weigh
}

// fewVariables is how many are asked about one by one. A pass gives all, and so may have
// to write down many long numbers.
const fewVariables = 8

// Pick returns the entries of some variables. Those of one variable share their number.
func Pick(all []Marginal, vars []int) []Marginal {
	picked := make([]Marginal, len(vars))
	for i, v := range vars {
		picked[i] = all[v]
	}
	return picked
}

// MarginalsOf returns an entry for each of the variables.
func (v *Values) MarginalsOf(ctx context.Context, vars []int) ([]Marginal, error) {
	if len(vars) > fewVariables {
		all, err := v.Marginals(ctx)
		if err != nil {
			return nil, err
		}
		return Pick(all, vars), nil
	}
	picked := make([]Marginal, len(vars))
	for i, variable := range vars {
		with, err := v.Count(ctx, cnf.Lit(variable))
		if err != nil {
			return nil, err
		}
		without, err := v.Count(ctx, -cnf.Lit(variable))
		if err != nil {
			return nil, err
		}
		picked[i] = Marginal{*with.Value, without.Satisfiable, with.Satisfiable}
	}
	return picked, nil
}

// Marginals returns an entry for each variable, in one pass from the root down
// (Darwiche, JACM 2003). Those of hidden variables are empty.
func (v *Values) Marginals(ctx context.Context) ([]Marginal, error) {
	return v.descend(ctx, func(Node, *big.Int) {})
}

// descend is Marginals that also shows each node's outside.
func (v *Values) descend(ctx context.Context, see func(n Node, outside *big.Int)) ([]Marginal, error) {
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
			see(n, outside)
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
		switch into := d.reach(child); {
		case through.Sign() == 0:
		case len(children) > fewFactors: // No factor is 0.
			add(into, d.over(&d.share, through, d.numbers[child]))
		default:
			add(into, d.others(n, outside, func(other Node) bool { return other == child }, func(int32) bool { return false }))
		}
	}
	if d.numbers[n].zero() {
		d.passZero(n, outside)
	}
}

// fewFactors is how many children a product may have for multiplying all but one to be
// quicker than dividing by that one.
const fewFactors = 3

// others returns x times the factors of a product, less some of its children and variables.
// It is valid until the next product.
func (e *evaluator) others(n Node, x *big.Int, child func(Node) bool, gone func(v int32) bool) *big.Int {
	set, free, children := e.circuit.Parts(n)
	m, doublings := &e.factors, 0
	m.reset()
	for _, other := range children {
		switch y := e.numbers[other]; {
		case child(other):
		case y.size == 1 || y.shift() > 0:
			m.mulWord(y.word, y.negative)
			doublings += y.shift()
		default:
			m.mulLong(e.view(y))
		}
	}
	for i := 0; i < len(set) && e.weights != nil; i++ {
		if w := e.weight(variable(set[i]), stateOf(set[i])); w != nil && !gone(variable(set[i])) {
			m.mul(w)
		}
	}
	for _, v := range free {
		switch w := e.weight(v, e.states[v]); {
		case gone(v):
		case w != nil:
			m.mul(w)
		case e.states[v] == bignum.IfFree:
			doublings++
		}
	}
	if !m.long && m.word == 1 && !m.negative && doublings == 0 {
		return x
	}
	m.mul(x)
	return m.product(doublings)
}

// passZero serves a product that weighs 0. Only if a single factor is to blame
// can anything inside that factor have a weight: negative weights may cancel there.
func (d *descent) passZero(n Node, outside *big.Int) {
	_, free, children := d.circuit.Parts(n)
	void := func(v int32) bool { w := d.weight(v, d.states[v]); return w != nil && w.Sign() == 0 }
	var zeros []*big.Int
	for _, v := range free {
		if void(v) {
			zeros = append(zeros, &d.free[v])
		}
	}
	for _, child := range children {
		if d.numbers[child].zero() {
			zeros = append(zeros, d.outside[child])
		}
	}
	if len(zeros) == 1 {
		add(zeros[0], d.others(n, outside, func(child Node) bool { return d.numbers[child].zero() }, func(v int32) bool { return void(v) && slices.Contains(free, v) }))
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
