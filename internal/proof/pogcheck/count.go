package pogcheck

import (
	"context"
	"math"
	"math/big"
	"math/bits"
)

// tally is a node's variables, and the weight of the assignments to the shown ones
// among them that satisfy it. Nothing is divided, since weights may sum to 0.
type tally struct {
	first  int      // the word of ranks that words[0] holds
	words  []uint64 // a bit for each rank
	weight *big.Int
	uses   int32 // by the parents so far
}

func (t *tally) word(i int) uint64 {
	if i < t.first || i >= t.first+len(t.words) {
		return 0
	}
	return t.words[i-t.first]
}

// weights holds a variable's, as whole numbers.
type weights struct{ pos, neg, both *big.Int }

type counter struct {
	*graph
	tallies  []*tally   // by node, until its last parent is done
	weights  []*weights // by variable; nil for 1 and 1
	plain    []uint64   // the ranks of shown variables without weights
	weighted []uint64   // and of those with
	factors  []*big.Int
}

// count checks that the products are decomposable, and returns the root's weight.
func (g *graph) count(ctx context.Context, weighted bool) (*big.Rat, error) {
	words := len(g.ranked)/64 + 1
	c := &counter{graph: g, tallies: make([]*tally, len(g.nodes)), weights: make([]*weights, g.vars+1),
		plain: make([]uint64, words), weighted: make([]uint64, words)}
	var denominators, unused []*big.Int
	var doublings uint
	for v := 1; v <= int(g.vars); v++ {
		w, has := g.formula.Weights[v]
		rank := g.rank[v]
		switch {
		case g.hidden[v]:
		case weighted && has:
			var denominator *big.Int
			c.weights[v], denominator = wholeNumbers(w.Pos, w.Neg)
			denominators = append(denominators, denominator)
			if c.weighted[rank/64] |= 1 << (rank % 64); rank == 0 {
				unused = append(unused, c.weights[v].both)
			}
		case rank == 0:
			doublings++
		default:
			c.plain[rank/64] |= 1 << (rank % 64)
		}
	}
	var last *tally
	for i, v := range g.order {
		if i%256 == 0 && ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		var err error
		if last, err = c.evaluate(v); err != nil {
			return nil, err
		}
		c.tallies[v-g.vars-1] = last
	}
	total := multiply(append(unused, last.weight))
	return new(big.Rat).SetFrac(total.Lsh(total, doublings), multiply(denominators)), nil
}

func wholeNumbers(pos, neg *big.Rat) (w *weights, denominator *big.Int) {
	w, denominator = &weights{pos: pos.Num(), neg: neg.Num()}, pos.Denom()
	if denominator.Cmp(neg.Denom()) != 0 {
		w.pos, w.neg = new(big.Int).Mul(w.pos, neg.Denom()), new(big.Int).Mul(w.neg, denominator)
		denominator = new(big.Int).Mul(denominator, neg.Denom())
	}
	w.both = new(big.Int).Add(w.pos, w.neg)
	return w, denominator
}

// multiply returns a product as a new number. Halving keeps the operands alike in length.
func multiply(factors []*big.Int) *big.Int {
	if half := len(factors) / 2; half > 8 {
		left := multiply(factors[:half])
		return left.Mul(left, multiply(factors[half:]))
	}
	total := big.NewInt(1)
	for _, factor := range factors {
		total.Mul(total, factor)
	}
	return total
}

// evaluate returns the tally of a node whose arguments have theirs.
func (c *counter) evaluate(v int32) (*tally, error) {
	n := c.node(v)
	args := c.args.at(n.args)
	t, shared := c.unite(args)
	if shared != 0 && n.kind != sum {
		return nil, reject(n.line, "the arguments of node %d share the variable %d", v, shared)
	}
	if n.kind == sum {
		t.weight = c.over(t, args[0])
		t.weight.Add(t.weight, c.over(t, args[1]))
	} else {
		var factors []*big.Int
		for _, l := range args {
			if w := c.weight(l); w != nil {
				factors = append(factors, w)
			}
		}
		t.weight = multiply(factors)
	}
	for _, l := range args {
		if child := c.tally(l); child != nil {
			if child.uses++; child.uses == c.node(l).parents && child.uses < manyParents {
				c.tallies[abs(l)-c.vars-1] = nil
			}
		}
	}
	return t, nil
}

// tally returns a node's, or nil for a literal of the formula.
func (c *counter) tally(l int32) *tally {
	if abs(l) <= c.vars {
		return nil
	}
	return c.tallies[abs(l)-c.vars-1]
}

// unite returns the variables of the arguments, and one that two of them have, or 0.
func (c *counter) unite(args []int32) (t *tally, shared int32) {
	first, end := math.MaxInt, 0
	for _, l := range args {
		if child := c.tally(l); child == nil {
			word := int(c.rank[abs(l)] / 64)
			first, end = min(first, word), max(end, word+1)
		} else if len(child.words) > 0 {
			first, end = min(first, child.first), max(end, child.first+len(child.words))
		}
	}
	first = min(first, end)
	t = &tally{first: first, words: make([]uint64, end-first)}
	add := func(i int, word uint64) {
		if common := t.words[i-first] & word; common != 0 {
			shared = c.ranked[64*i+bits.TrailingZeros64(common)]
		}
		t.words[i-first] |= word
	}
	for _, l := range args {
		if child := c.tally(l); child == nil {
			add(int(c.rank[abs(l)]/64), 1<<(c.rank[abs(l)]%64))
		} else {
			for i, word := range child.words {
				add(child.first+i, word)
			}
		}
	}
	return t, shared
}

// weight returns an argument's weight over its own variables, or nil for 1.
func (c *counter) weight(l int32) *big.Int {
	switch child := c.tally(l); {
	case child != nil && l > 0:
		return child.weight
	case child != nil:
		all := c.freed(child, &tally{})
		return all.Sub(all, child.weight)
	case c.weights[abs(l)] == nil:
		return nil
	case l > 0:
		return c.weights[l].pos
	}
	return c.weights[-l].neg
}

// over returns, as a new number, an argument's weight over all the variables of its parent.
func (c *counter) over(parent *tally, l int32) *big.Int {
	own := c.tally(l)
	if own == nil {
		own, _ = c.unite([]int32{l})
	}
	total := c.freed(parent, own)
	if w := c.weight(l); w != nil {
		total.Mul(total, w)
	}
	return total
}

// freed returns the weight of all assignments to the shown variables that all has and some lacks.
func (c *counter) freed(all, some *tally) *big.Int {
	c.factors = c.factors[:0]
	doublings := 0
	for i, word := range all.words {
		i += all.first
		word &^= some.word(i)
		doublings += bits.OnesCount64(word & c.plain[i])
		for word &= c.weighted[i]; word != 0; word &= word - 1 {
			c.factors = append(c.factors, c.weights[c.ranked[64*i+bits.TrailingZeros64(word)]].both)
		}
	}
	total := multiply(c.factors)
	return total.Lsh(total, uint(doublings))
}
