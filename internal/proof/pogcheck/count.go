package pogcheck

import (
	"context"
	"math"
	"math/big"
	"math/bits"
	"slices"
)

// tally is a node's variables, and the weight of the assignments to the shown ones
// among them that satisfy it. Nothing is divided, since weights may sum to 0.
type tally struct {
	ranks  ranks
	weight *big.Int
	uses   int32 // by the parents so far
}

// weights holds a variable's, as whole numbers.
type weights struct{ pos, neg, both *big.Int }

type counter struct {
	*graph
	tallies     []*tally   // by node, until its last parent is done
	weights     []*weights // by variable; nil for 1 and 1
	plain       []uint64   // the ranks of shown variables without weights
	weighted    []uint64   // and of those with
	plainBefore []int      // by word of plain: the ranks in the earlier ones
	hasWeights  bool
	factors     []*big.Int
	runs        ranks // a stack of sets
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
	c.hasWeights, c.plainBefore = len(denominators) > 0, make([]int, words+1)
	for i, word := range c.plain {
		c.plainBefore[i+1] = c.plainBefore[i] + bits.OnesCount64(word)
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
	c.runs = c.runs[:0]
	if shared := c.unite(args); shared != 0 && n.kind != sum {
		return nil, reject(n.line, "the arguments of node %d share the variable %d", v, c.ranked[shared])
	}
	t := &tally{ranks: slices.Clone(c.runs)}
	if n.kind == sum {
		t.weight = add(c.over(t, args[0]), c.over(t, args[1]))
	} else {
		c.factors = c.factors[:0]
		only := int32(0)
		for _, l := range args {
			if w := c.weight(l); w != nil && (!w.IsInt64() || w.Int64() != 1) {
				c.factors, only = append(c.factors, w), l
			}
		}
		if len(c.factors) == 1 {
			t.weight = c.take(only)
		} else {
			t.weight = multiply(c.factors)
		}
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

// unite pushes the variables of the arguments, and returns the rank of one that two of them have, or 0.
func (c *counter) unite(args []int32) (shared int32) {
	switch {
	case len(args) == 0:
		c.runs = append(c.runs, run{end: endless})
	case len(args) == 1 && c.tally(args[0]) == nil:
		c.runs = appendRank(c.runs, c.rank[abs(args[0])])
	case len(args) == 1:
		c.runs = append(c.runs, c.tally(args[0]).ranks...)
	default:
		start := len(c.runs)
		left := c.unite(args[:len(args)/2])
		middle := len(c.runs)
		right := c.unite(args[len(args)/2:])
		end := len(c.runs)
		c.runs, shared = appendMerged(c.runs, c.runs[start:middle], c.runs[middle:], true)
		c.runs, shared = append(c.runs[:start], c.runs[end:]...), max(shared, left, right)
	}
	return shared
}

// weight returns an argument's weight over its own variables, or nil for 1.
func (c *counter) weight(l int32) *big.Int {
	switch child := c.tally(l); {
	case child != nil && l > 0:
		return child.weight
	case child != nil:
		all := c.freed(child.ranks)
		return all.x.Sub(all.x.Lsh(all.x, all.shift), child.weight)
	case c.weights[abs(l)] == nil:
		return nil
	case l > 0:
		return c.weights[l].pos
	}
	return c.weights[-l].neg
}

// take returns an argument's weight as a number that the caller may change. A node's
// last parent gets it without a copy.
func (c *counter) take(l int32) *big.Int {
	switch w := c.weight(l); {
	case w == nil:
		return big.NewInt(1)
	case l > c.vars && c.tally(l).uses+1 == c.node(l).parents && c.node(l).parents < manyParents:
		return w
	default:
		return new(big.Int).Set(w)
	}
}

// shifted is x·2^shift.
type shifted struct {
	x     *big.Int
	shift uint
}

// add returns a sum, and uses up its operands. It touches only the words of the longer
// from where the other begins, so that a chain of sums can grow one number at its top.
func add(a, b shifted) *big.Int {
	if a.x.BitLen() < b.x.BitLen() {
		a, b = b, a
	}
	words := a.x.Lsh(a.x, a.shift).Bits()
	kept := min(len(words), int(b.shift/bits.UintSize))
	if a.x.Sign() < 0 || b.x.Sign() < 0 || kept == 0 {
		return a.x.Add(a.x, b.x.Lsh(b.x, b.shift))
	}
	b.x.Lsh(b.x, b.shift-uint(kept)*bits.UintSize)
	b.x.Add(b.x, new(big.Int).SetBits(words[kept:]))
	return a.x.SetBits(append(words[:kept], b.x.Bits()...))
}

// over returns an argument's weight over all the variables of its parent.
func (c *counter) over(parent *tally, l int32) shifted {
	c.runs = c.runs[:0]
	c.unite([]int32{l})
	own := len(c.runs)
	c.runs, _ = appendMerged(c.runs, parent.ranks, c.runs, false)
	total, w := c.freed(c.runs[own:]), c.take(l)
	if c.hasWeights {
		w.Mul(w, total.x)
	}
	return shifted{w, total.shift}
}

// freed returns the weight of all assignments to the shown variables in a set.
func (c *counter) freed(set ranks) shifted {
	var factors []*big.Int
	doublings, i := 0, int32(0)
	for _, r := range set {
		if r.word == math.MaxUint64 && !c.hasWeights {
			doublings, i = doublings+c.plainBefore[r.end]-c.plainBefore[i], r.end
		}
		for ; r.word != 0 && i < r.end; i++ {
			doublings += bits.OnesCount64(r.word & c.plain[i])
			for word := r.word & c.weighted[i]; word != 0; word &= word - 1 {
				factors = append(factors, c.weights[c.ranked[64*int(i)+bits.TrailingZeros64(word)]].both)
			}
		}
		i = r.end
	}
	return shifted{multiply(factors), uint(doublings)}
}
