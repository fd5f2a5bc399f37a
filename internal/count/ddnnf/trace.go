package ddnnf

import (
	"context"
	"math/big"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/bignum"
	"github.com/geosat-solver/geosat/internal/count/problem"
)

// step is the product, or for a decision the sum, of its children. A product
// also has the shown variables that its branch sets or leaves free.
type step struct {
	children, set, free span
	decision            bool
}

type span struct{ from, to int32 }

// trace is a list of nodes, each after its children.
type trace struct {
	weights map[int]problem.Weight
	nodes   []step
	items   []int32       // what the spans cut up
	counts  []*bignum.Int // by node, without assumptions; nil for no model
	users   [][]Node      // by variable: the products that have it
	bytes   int64

	assumed []cnf.Lit // by variable, during a query
	changed []bool    // by node
	current []*bignum.Int
	pool    bignum.Pool
	factor  bignum.Int
}

// New returns a circuit with only None in it.
func New(p *problem.Problem) *Circuit {
	c := &trace{weights: p.Weights, users: make([][]Node, p.Vars+1), assumed: make([]cnf.Lit, p.Vars+1)}
	c.add(step{decision: true})
	return &Circuit{trace: c}
}

// Bytes estimates the memory in use.
func (c *trace) Bytes() int64 { return c.bytes }

// Sum adds a decision between two branches.
func (c *trace) Sum(a, b Node) Node {
	return c.add(step{children: c.store([]Node{a, b}), decision: true})
}

// Product adds a branch: the literals that it sets, the variables that it
// leaves free, and its independent parts.
func (c *trace) Product(set, free []int32, parts []Node) Node {
	for _, lits := range [2][]int32{set, free} {
		for _, l := range lits {
			v := cnf.Lit(l).Var()
			c.users[v] = append(c.users[v], Node(len(c.nodes)))
		}
	}
	return c.add(step{children: c.store(parts), set: c.store(set), free: c.store(free)})
}

func (c *trace) store(items []int32) span {
	const bytesPerItem = 16 // here and in users, with room to grow
	c.items, c.bytes = append(c.items, items...), c.bytes+bytesPerItem*int64(len(items))
	return span{int32(len(c.items) - len(items)), int32(len(c.items))}
}

func (c *trace) cut(s span) []int32 { return c.items[s.from:s.to] }

func (c *trace) add(n step) Node {
	const bytesPerNode = 300 // with its count and its key in the search
	var count *bignum.Int
	if value := c.evaluate(&n); value != nil {
		count = new(bignum.Int)
		count.SetBig(value.Big())
		c.pool.Put(value)
		c.bytes += 2 * int64(value.Big().BitLen()/8)
	}
	c.nodes, c.counts, c.bytes = append(c.nodes, n), append(c.counts, count), c.bytes+bytesPerNode
	c.changed, c.current = append(c.changed, false), append(c.current, nil)
	return Node(len(c.nodes) - 1)
}

// valueOf returns a node's count in this query, or nil.
func (c *trace) valueOf(n Node) *bignum.Int {
	if c.changed[n] {
		return c.current[n]
	}
	return c.counts[n]
}

// evaluate returns a node's count from its children's, or nil for no model.
func (c *trace) evaluate(n *step) (total *bignum.Int) {
	if n.decision {
		for _, child := range c.cut(n.children) {
			if value := c.valueOf(child); value != nil {
				if total == nil {
					total = c.pool.Get(0)
				}
				total.Add(value)
			}
		}
		return total
	}
	total = c.pool.Get(1)
	if !c.multiply(total, n) {
		c.pool.Put(total)
		return nil
	}
	return total
}

func (c *trace) multiply(into *bignum.Int, n *step) (satisfiable bool) {
	total, weighted := bignum.NewFactors(into), len(c.weights) > 0
	weigh := func(w *big.Int) {
		c.factor.SetBig(w)
		total.Mul(&c.factor)
	}
	for _, item := range c.cut(n.set) {
		l := cnf.Lit(item)
		if c.assumed[l.Var()] == -l {
			return false
		}
		if !weighted {
			continue
		}
		if w, ok := c.weights[l.Var()]; ok {
			weigh(w.Of(l))
		}
	}
	doublings := 0
	for _, v := range c.cut(n.free) {
		var w problem.Weight
		if weighted {
			w = c.weights[int(v)]
		}
		switch ok := w[0] != nil; {
		case ok && c.assumed[v] != 0:
			weigh(w.Of(c.assumed[v]))
		case ok:
			weigh(w.Sum())
		case c.assumed[v] == 0:
			doublings++
		}
	}
	for _, child := range c.cut(n.children) {
		value := c.valueOf(child)
		if value == nil {
			return false
		}
		total.Mul(value)
	}
	total.Product().Shift(doublings)
	return true
}

// Count returns the count of root under assumptions about shown variables.
func (c *trace) Count(ctx context.Context, root Node, assume []cnf.Lit) (problem.Count, error) {
	defer c.forget(assume)
	for _, l := range assume {
		if c.assumed[l.Var()] == -l {
			return problem.None(), nil
		}
		c.assumed[l.Var()] = l
		for _, n := range c.users[l.Var()] {
			c.changed[n] = true
		}
	}
	for i := range c.nodes[:root+1] {
		n := &c.nodes[i]
		if !c.changed[i] && !slices.ContainsFunc(c.cut(n.children), func(child Node) bool { return c.changed[child] }) {
			continue
		}
		c.changed[i] = true
		if c.current[i] = c.evaluate(n); i%64 == 0 && ctx.Err() != nil {
			return problem.Count{}, context.Cause(ctx)
		}
	}
	if value := c.valueOf(root); value != nil {
		return problem.Count{Value: value.Copy(), Satisfiable: true}, nil
	}
	return problem.None(), nil
}

func (c *trace) forget(assume []cnf.Lit) {
	for _, l := range assume {
		c.assumed[l.Var()] = 0
	}
	for i, value := range c.current {
		if value != nil {
			c.pool.Put(value)
			c.current[i] = nil
		}
	}
	clear(c.changed)
}
