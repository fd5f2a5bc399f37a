package ddnnf

import (
	"context"
	"math/big"
	"math/bits"
	"slices"
	"sync"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/bignum"
	"github.com/geosat-solver/geosat/internal/count/problem"
)

// Values holds the weight of each node of a circuit under some weights and
// assumptions. Goroutines can share it.
type Values struct {
	circuit *Circuit
	weights []*[3]*big.Int // by variable, then by state; nil stands for 1, 2 and 1
	states  []state        // by variable
	numbers []number       // by node
	words   []big.Word

	index   func() *index
	queries sync.Pool
}

// state is what is assumed about a variable: bignum.IfFalse, IfFree or IfTrue.
type state = uint8

func stateOf(l int32) state {
	if l > 0 {
		return bignum.IfTrue
	}
	return bignum.IfFalse
}

func variable(l int32) int32 { return max(l, -l) }

// lookEvery is how many nodes a pass visits between looks at its context.
const lookEvery = 256

// Weigh evaluates the circuit in one pass, with the variables and the weights of
// p, whose clauses play no part. Only shown variables can be assumed.
func (c *Circuit) Weigh(ctx context.Context, p *problem.Problem, assume ...cnf.Lit) (*Values, error) {
	v := &Values{circuit: c, states: slices.Repeat([]state{bignum.IfFree}, p.Vars+1), numbers: make([]number, c.Len())}
	v.index = sync.OnceValue(func() *index { return newIndex(c, p.Vars) })
	if len(p.Weights) > 0 {
		v.weights = make([]*[3]*big.Int, p.Vars+1)
		for i, w := range p.Weights {
			v.weights[i] = &[3]*big.Int{w[0], w.Sum(), w[1]}
		}
	}
	e := evaluator{Values: v, states: v.states, numbers: v.numbers}
	for _, l := range assume {
		if e.denies(int32(l)) {
			return v, nil
		}
		v.states[l.Var()] = stateOf(int32(l))
	}
	for n := range Node(c.Len()) {
		if n%lookEvery == 0 && ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		if set, _, _ := c.Parts(n); len(assume) == 0 || !slices.ContainsFunc(set, e.denies) {
			v.numbers[n] = e.evaluate(n)
		}
	}
	for n := range v.numbers {
		v.numbers[n].own = false
	}
	v.words = e.own
	return v, nil
}

// evaluator is one goroutine's means to compute with Values.
type evaluator struct {
	*Values
	arena
	states  []state  // the Values', or a query's copy
	numbers []number // likewise
	factors multiplier
	total   big.Int
}

func (v *Values) evaluator() *evaluator {
	return &evaluator{Values: v, arena: arena{shared: v.words}, states: v.states, numbers: v.numbers}
}

// denies reports that a literal's negation is assumed.
func (e *evaluator) denies(l int32) bool { return e.states[variable(l)] == stateOf(-l) }

// weight returns the factor of a variable in a state, or nil if it has no weights.
func (v *Values) weight(variable int32, s state) *big.Int {
	if v.weights == nil || v.weights[variable] == nil {
		return nil
	}
	return v.weights[variable][s]
}

// count returns the root's weight.
func (e *evaluator) count() problem.Count {
	root := e.numbers[e.circuit.Root()]
	return problem.Count{Value: new(big.Int).Set(e.view(root)), Satisfiable: root.live()}
}

// evaluate returns the weight of a node that sets no denied literal.
func (e *evaluator) evaluate(n Node) number {
	set, free, children := e.circuit.Parts(n)
	if e.circuit.IsSum(n) {
		return e.sum(children)
	}
	m := &e.factors
	m.reset()
	doublings := 0
	var long number // the last long factor, which often is the only one
	for _, child := range children {
		switch x := e.numbers[child]; {
		case x.size == 1 || x.shift() > 0:
			zeros := bits.TrailingZeros(uint(x.word)) % bits.UintSize
			m.mulWord(x.word>>zeros, x.negative)
			doublings += x.shift() + zeros
		case !x.live():
			return number{}
		default:
			if long.live() {
				m.mulLong(e.view(long))
			}
			long = x
		}
	}
	e.mulLiterals(set)
	for _, v := range free {
		if w := e.weight(v, e.states[v]); w != nil {
			m.mul(w)
		} else if e.states[v] == bignum.IfFree {
			doublings++
		}
	}
	switch {
	case long.live() && !m.long && !m.negative && m.word == 1 && doublings == 0:
		return long
	case long.live():
		m.mulLong(e.view(long))
	case m.long:
	case doublings <= bits.LeadingZeros(m.word):
		return number{word: big.Word(m.word << doublings), size: 1, negative: m.negative}
	case !m.negative && m.word != 0:
		zeros := bits.TrailingZeros(m.word)
		return number{word: big.Word(m.word >> zeros), size: int32(-doublings - zeros)}
	}
	return e.keep(m.product(doublings))
}

func (e *evaluator) mulLiterals(set []int32) {
	if e.weights == nil {
		return
	}
	for _, l := range set {
		if w := e.weight(variable(l), stateOf(l)); w != nil {
			e.factors.mul(w)
		}
	}
}

func (e *evaluator) sum(children []Node) (total number) {
	long := false // the total is in e.total
	for _, child := range children {
		switch x := e.numbers[child]; {
		case !x.live():
		case !total.live():
			total = x
		case long:
			e.total.Add(&e.total, e.view(x))
		case total.size == 1 && x.size == 1 && total.negative == x.negative && total.word+x.word >= x.word:
			total.word += x.word
		default:
			if round, ok := roundSum(total, x); ok {
				total = round
				break
			}
			e.total.Set(e.view(total))
			e.total.Add(&e.total, e.view(x))
			long = true
		}
	}
	if long {
		return e.keep(&e.total)
	}
	return total
}
