package ddnnf

import (
	"context"
	"math/bits"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/bignum"
	"github.com/geosat-solver/geosat/internal/count/problem"
)

// Count returns the weight of the models in which the literals, of shown
// variables, are true as well. It computes only the nodes above those variables.
func (v *Values) Count(ctx context.Context, assume ...cnf.Lit) (problem.Count, error) {
	if ctx.Err() != nil {
		return problem.Count{}, context.Cause(ctx)
	}
	if len(assume) == 0 {
		return v.evaluator().count(), nil
	}
	q, ok := v.queries.Get().(*query)
	if !ok {
		q = &query{evaluator: v.evaluator(), index: v.index(), stale: make([]uint64, len(v.numbers)/64+1)}
		q.states, q.numbers = slices.Clone(v.states), slices.Clone(v.numbers)
	}
	defer v.queries.Put(q)
	defer q.forget(assume)
	for _, l := range assume {
		if q.denies(int32(l)) {
			return problem.None(), nil
		}
		q.assume(int32(l))
	}
	if err := q.refresh(ctx); err != nil {
		return problem.Count{}, err
	}
	return q.count(), nil
}

// query is a copy of the Values that assumptions change and forget restores.
type query struct {
	*evaluator
	index   *index
	stale   []uint64 // a bit for each node that has to be computed again
	changed []Node
}

func (q *query) assume(l int32) {
	v := variable(l)
	if q.states[v] != bignum.IfFree {
		return
	}
	q.states[v] = stateOf(l)
	for _, n := range q.index.products(v, stateOf(-l)) {
		if q.numbers[n].live() {
			q.change(n, number{})
		}
	}
	q.spoil(q.index.products(v, bignum.IfFree))
}

func (q *query) change(n Node, x number) {
	q.numbers[n], q.changed = x, append(q.changed, n)
	q.spoil(q.index.list(int(n)))
}

func (q *query) spoil(nodes []Node) {
	for _, n := range nodes {
		q.stale[n>>6] |= 1 << (n & 63)
	}
}

// refresh computes the stale nodes, children first. No assumption revives a node.
func (q *query) refresh(ctx context.Context) error {
	visits := 0
	for i := range q.stale {
		for q.stale[i] != 0 {
			n := Node(i<<6 + bits.TrailingZeros64(q.stale[i]))
			if q.stale[i] &= q.stale[i] - 1; q.numbers[n].live() {
				q.change(n, q.evaluate(n))
			}
			if visits++; visits%lookEvery == 0 && ctx.Err() != nil {
				return context.Cause(ctx)
			}
		}
	}
	return nil
}

func (q *query) forget(assume []cnf.Lit) {
	for _, l := range assume {
		q.states[l.Var()] = q.Values.states[l.Var()]
	}
	for _, n := range q.changed {
		q.numbers[n] = q.Values.numbers[n]
	}
	clear(q.stale)
	q.changed, q.own = q.changed[:0], q.own[:0]
}

// index leads upwards. List n has node n's parents, and after those each
// variable has three lists: the products that have it false, free and true.
type index struct {
	nodes  int
	starts []uint32
	users  []Node
}

func (x *index) list(i int) []Node { return x.users[x.starts[i]:x.starts[i+1]] }

func (x *index) place(v int32, s state) int { return x.nodes + 3*int(v) + int(s) }

func (x *index) products(v int32, s state) []Node { return x.list(x.place(v, s)) }

func newIndex(c *Circuit, vars int) *index {
	x := &index{nodes: c.Len(), starts: make([]uint32, c.Len()+3*(vars+1)+1), users: make([]Node, len(c.items))}
	each := func(visit func(list int, user Node)) {
		for n := range Node(c.Len()) {
			set, free, children := c.Parts(n)
			for _, l := range set {
				visit(x.place(variable(l), stateOf(l)), n)
			}
			for _, v := range free {
				visit(x.place(v, bignum.IfFree), n)
			}
			for _, child := range children {
				visit(int(child), n)
			}
		}
	}
	each(func(list int, _ Node) { x.starts[list]++ })
	for i := range x.starts[1:] {
		x.starts[i+1] += x.starts[i]
	}
	each(func(list int, user Node) {
		x.starts[list]--
		x.users[x.starts[list]] = user
	})
	return x
}
