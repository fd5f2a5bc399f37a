package ddnnf

import (
	"context"
	"math/big"
	"math/bits"
	"slices"

	"github.com/geosat-solver/geosat/internal/base/bdd"
	"github.com/geosat-solver/geosat/internal/base/bignum"
)

// Scales weighs the models of a circuit in which some function of its variables holds.
//
// Each model passes through one lowest product whose scope has all of the function's
// variables. Below those products, a node's models are sorted into classes by what they
// leave of the function. Above them nothing is computed: the product's outside says it all.
// So a function costs only the nodes between its variables and where they meet.
type Scales struct {
	*evaluator
	store    *bdd.Store
	index    *index
	outsides []number // by node, in the evaluator's arena

	due   []uint64 // a bit for each node that has factors
	first []int32  // by node: the last of its factors, or 0
	// By node and by variable, the last round that it had a part in. Each function is a round.
	seen, wanted []int32
	round        int32
	inputs       []factor
	classes      []class
	places       []int32 // by function: one more than the place of its class in the list under way
	scratch      []*big.Int
	used         int // of those
	result       Marginal
	plain        [3]*big.Int // the weights of a variable that has none
}

// factor is a child, a literal or a free variable that has some of the function's variables.
type factor struct {
	next      int32 // of the same node
	from, to  int32 // its classes
	variables int
	child     Node     // None for a variable
	weight    *big.Int // of all the variable's models
}

// class is assignments to some variables that leave the same of the function, but not false.
type class struct {
	cube, rest bdd.Func // one of the assignments, and what it leaves
	weight     *big.Int // shared, and so never changed
}

// Scales returns scales for functions from a store, and all marginals. The circuit must have a model, and
// no weight may be negative and nothing assumed.
func (v *Values) Scales(ctx context.Context, store *bdd.Store) (*Scales, []Marginal, error) {
	nodes := v.circuit.Len()
	s := &Scales{evaluator: v.evaluator(), store: store, index: v.index(), outsides: make([]number, nodes), due: make([]uint64, nodes/64+1), first: make([]int32, nodes)}
	one := big.NewInt(1)
	s.plain = [3]*big.Int{one, big.NewInt(2), one}
	s.seen, s.wanted = make([]int32, nodes), make([]int32, len(v.states))
	marginals, err := v.descend(ctx, func(n Node, outside *big.Int) {
		if !v.circuit.IsSum(n) {
			s.outsides[n] = s.keep(outside)
		}
	})
	return s, marginals, err
}

// Weigh returns the marginal of a function that is no constant. By level, vars has its
// variables. The result means nothing if the store has failed.
func (s *Scales) Weigh(f bdd.Func, vars []int32) Marginal {
	s.inputs, s.classes, s.used, s.result = append(s.inputs[:0], factor{}), s.classes[:0], 0, Marginal{}
	s.round++
	levels := s.store.Support(f)
	for _, level := range slices.Backward(levels) { // A product then takes the top level first.
		s.seed(f, level, vars[level])
	}
	s.store.Work.Spend(len(s.due) / 4)
	for i := range s.due {
		for ; s.due[i] != 0; s.due[i] &= s.due[i] - 1 {
			n := Node(i<<6 + bits.TrailingZeros64(s.due[i]))
			if !s.store.Failed() {
				s.visit(n, len(levels))
			}
			s.first[n] = 0
		}
	}
	return s.result
}

// number returns a number that serves until the next function.
func (s *Scales) number() *big.Int {
	if s.used++; s.used > len(s.scratch) {
		s.scratch = append(s.scratch, new(big.Int))
	}
	return s.scratch[s.used-1]
}

// seed hands a variable to the products that set it or leave it free.
func (s *Scales) seed(f bdd.Func, level uint32, v int32) {
	at, weights := int32(len(s.classes)), s.plain
	if s.wanted[v] = s.round; s.weight(v, bignum.IfFree) != nil {
		weights = *s.weights[v]
	}
	high := s.store.Branch(level, bdd.False, bdd.True)
	ifLow, ifHigh := s.store.Restrict(f, high.Not()), s.store.Restrict(f, high)
	s.classes = append(s.classes, class{high.Not(), ifLow, weights[bignum.IfFalse]}, class{high, ifHigh, weights[bignum.IfTrue]})
	s.hand(s.index.products(v, bignum.IfFalse), factor{0, at, at + 1, 1, None, weights[bignum.IfFalse]})
	s.hand(s.index.products(v, bignum.IfTrue), factor{0, at + 1, at + 2, 1, None, weights[bignum.IfTrue]})
	s.hand(s.index.products(v, bignum.IfFree), factor{0, at, at + 2, 1, None, weights[bignum.IfFree]})
}

func (s *Scales) hand(nodes []Node, x factor) {
	s.store.Work.Spend(2 * len(nodes))
	for _, n := range nodes {
		x.next, s.first[n] = s.first[n], int32(len(s.inputs))
		s.inputs = append(s.inputs, x)
		s.due[n>>6] |= 1 << (n & 63)
	}
}

// visit finds a node's classes, and hands them to its parents unless it has all the variables.
func (s *Scales) visit(n Node, all int) {
	own := factor{from: int32(len(s.classes)), child: n}
	s.seen[n] = s.round
	for i := s.first[n]; i != 0; i = s.inputs[i].next {
		own.variables += s.inputs[i].variables
	}
	if s.circuit.IsSum(n) {
		own.variables = s.inputs[s.first[n]].variables
		for i := s.first[n]; i != 0; i = s.inputs[i].next {
			for _, c := range s.classes[s.inputs[i].from:s.inputs[i].to] {
				s.merge(c.rest, c.weight).cube = c.cube
			}
		}
		s.close(own.from)
	} else {
		s.multiply(n, own.variables < all)
	}
	if own.to = int32(len(s.classes)); own.variables < all {
		s.hand(s.index.list(int(n)), own)
	} else if own.to > own.from { // What is left is true.
		s.result.CanBeTrue = true
		add(&s.result.True, s.times(&s.total, s.classes[own.from].weight, s.outsides[n]))
	}
}

// multiply appends the classes of a product.
func (s *Scales) multiply(n Node, cubes bool) {
	from, first := int32(len(s.classes)), s.inputs[s.first[n]]
	for _, c := range s.classes[first.from:first.to] {
		if s.result.CanBeFalse = s.result.CanBeFalse || c.rest == bdd.False; c.rest != bdd.False {
			s.classes = append(s.classes, c)
		}
	}
	for i := first.next; i != 0 && int(from) < len(s.classes) && !s.store.Failed(); i = s.inputs[i].next {
		x, end := s.inputs[i], int32(len(s.classes))
		for _, a := range s.classes[from:end] {
			for _, b := range s.classes[x.from:x.to] {
				if rest := s.store.Restrict(a.rest, b.cube); rest == bdd.False {
					s.result.CanBeFalse = true
				} else if c := s.merge(rest, s.product(a.weight, b.weight)); cubes && c.cube == bdd.False {
					c.cube = s.store.And(a.cube, b.cube)
				}
			}
		}
		s.close(end)
		s.classes = append(s.classes[:from], s.classes[end:]...)
	}
	if s.store.Work.Spend(8); int(from) < len(s.classes) {
		others := s.rest(n)
		for i := range s.classes[from:] {
			c := &s.classes[int(from)+i]
			c.weight = s.product(c.weight, others)
		}
	}
}

// rest returns the weight of those factors of a product that have none of the function's variables.
func (s *Scales) rest(n Node) *big.Int {
	const short = 32
	if set, free, children := s.circuit.Parts(n); len(set)+len(free) <= 8*short && len(children) <= short {
		s.store.Work.Spend(len(free)/4 + len(children))
		rest := s.others(n, s.plain[bignum.IfTrue], func(child Node) bool { return s.seen[child] == s.round }, func(v int32) bool { return s.wanted[v] == s.round })
		if rest == s.plain[bignum.IfTrue] {
			return rest
		}
		return s.number().Set(rest)
	}
	rest := s.number().Set(s.view(s.numbers[n]))
	for i := s.first[n]; i != 0; i = s.inputs[i].next {
		weight := s.inputs[i].weight
		if weight == nil {
			weight = s.view(s.numbers[s.inputs[i].child])
		}
		if s.store.Work.Spend(8 + len(rest.Bits())); weight.Sign() != 0 { // If it is, so are all its classes' weights.
			rest.Quo(rest, weight)
		}
	}
	return rest
}

// product returns a number that must not be changed.
func (s *Scales) product(a, b *big.Int) *big.Int {
	switch s.plain[bignum.IfTrue] {
	case a:
		return b
	case b:
		return a
	}
	s.store.Work.Spend(3 + len(a.Bits())*len(b.Bits())/8)
	return s.number().Mul(a, b)
}

// merge adds weight to a class of the list under way, and returns that.
func (s *Scales) merge(rest bdd.Func, weight *big.Int) *class {
	if int(rest) >= len(s.places) {
		s.places = append(s.places, make([]int32, 2*s.store.Len()-len(s.places))...)
	}
	s.store.Work.Spend(4 + len(weight.Bits())/4)
	if s.places[rest] == 0 {
		s.classes = append(s.classes, class{bdd.False, rest, weight})
		s.places[rest] = int32(len(s.classes))
		return &s.classes[len(s.classes)-1]
	}
	c := &s.classes[s.places[rest]-1]
	c.weight = s.number().Add(c.weight, weight)
	return c
}

// close ends the list that began at a place.
func (s *Scales) close(from int32) {
	for _, c := range s.classes[from:] {
		s.places[c.rest] = 0
	}
}
