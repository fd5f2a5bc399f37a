package factors

import (
	"cmp"
	"context"
	"slices"
)

// buckets eliminates the variables of one slice in order (Dechter, 1999). A table waits in the
// bucket of its first variable, and the sum of a bucket's product goes on as a message.
type buckets[T cell] struct {
	joiner[T]
	graph  *graph
	vars   []int32 // by place
	place  []int32 // by variable
	states [][]int // by variable, in this slice
	all    []bucket[T]
}

// bucket belongs to the variable of its place. The last belongs to none, and has the constants.
type bucket[T cell] struct {
	given    []*table[T]
	messages []*table[T]
	sent     []*table[T]
}

func (b *bucket[T]) tables() []*table[T] { return slices.Concat(b.given, b.messages) }

func newBuckets[T cell](ctx context.Context, g *graph, o *order, s semiring[T], threads int) *buckets[T] {
	return &buckets[T]{joiner: joiner[T]{semiring: s, ctx: ctx, threads: threads}, graph: g, vars: o.vars, place: o.places(), states: slices.Clone(g.states)}
}

// fill begins afresh, with the network's tables for the present states.
func (b *buckets[T]) fill() {
	b.all, b.sizes = make([]bucket[T], len(b.vars)+1), b.sizes[:0]
	for i, v := range b.vars {
		// A table of ones spares the case of a variable that has no other.
		b.sizes = append(b.sizes, len(b.states[v]))
		b.all[i].given = []*table[T]{{scope: []int32{int32(i)}, cells: slices.Repeat([]T{b.one()}, b.sizes[i])}}
	}
	b.all[len(b.vars)].given = []*table[T]{{cells: []T{b.one()}}}
	used := make([]bool, len(b.all))
	for _, f := range b.graph.factors {
		t := b.given(f)
		at := b.bucketOf(t)
		if !used[at] {
			b.all[at].given, used[at] = nil, true
		}
		b.all[at].given = append(b.all[at].given, t)
	}
}

func (b *buckets[T]) given(f factor) *table[T] {
	vars := slices.DeleteFunc(slices.Clone(f.open), func(v int) bool { return len(b.states[v]) == 1 })
	slices.SortFunc(vars, func(u, v int) int { return cmp.Compare(b.place[u], b.place[v]) })
	t := &table[T]{roundings: 1}
	for _, v := range vars {
		t.scope = append(t.scope, b.place[v])
	}
	if f.summed >= 0 {
		vars = []int{f.summed}
	}
	places := b.graph.places(f.Table, vars, b.states)
	if t.cells = make([]T, len(places)); !b.load(t, f.Table, places) {
		b.err = errRange
	}
	if b.work += int64(joinCells + 4*len(places)); f.summed >= 0 {
		t.cells, t.roundings = []T{b.sum(t.cells)}, int64(len(places))
		b.settle(t)
	}
	return t
}

func (b *buckets[T]) bucketOf(t *table[T]) int {
	if len(t.scope) == 0 {
		return len(b.vars)
	}
	return int(t.scope[0])
}

// send sums the first variable out of some tables of its bucket.
func (b *buckets[T]) send(from int, tables []*table[T]) {
	message := b.project(tables, union(tables...)[1:])[0]
	to := &b.all[b.bucketOf(message)]
	to.messages, b.all[from].sent = append(to.messages, message), append(b.all[from].sent, message)
}

// up returns the total of the slice, as a table of one cell. It keeps the messages if asked.
func (b *buckets[T]) up(keep bool) *table[T] {
	b.fill()
	for i := 0; i < len(b.vars) && b.err == nil; i++ {
		if b.send(i, b.all[i].tables()); !keep {
			for _, t := range b.all[i].messages {
				b.release(t)
			}
		}
	}
	return b.total()
}

func (b *buckets[T]) total() *table[T] { return b.project(b.all[len(b.vars)].tables(), nil)[0] }

// down follows up, and shows the total for each state of each wanted variable. On the way each message is
// replaced by its outside: the total of all the tables that it is not made of (Jensen, Lauritzen and Olesen, 1990).
func (b *buckets[T]) down(wanted []bool, show func(v int32, totals *table[T])) {
	needed := map[*table[T]]bool{} // the messages with a wanted variable in them or below
	for i, v := range b.vars {
		needed[b.all[i].sent[0]] = wanted[v] || slices.ContainsFunc(b.all[i].messages, func(t *table[T]) bool { return needed[t] })
	}
	for i := len(b.vars); i >= 0 && b.err == nil; i-- {
		own := &b.all[i]
		if len(own.sent) > 0 && !needed[own.sent[0]] {
			continue
		}
		below := slices.DeleteFunc(slices.Clone(own.messages), func(t *table[T]) bool { return !needed[t] })
		var scopes [][]int32
		for _, t := range below {
			scopes = append(scopes, t.scope)
		}
		shown := i < len(b.vars) && wanted[b.vars[i]]
		if shown {
			scopes = append(scopes, []int32{int32(i)})
		}
		sums := b.project(append(own.tables(), own.sent...), scopes...)
		for k, t := range below {
			// The message cancels as it was computed, and its roundings with it.
			outside := sums[k]
			b.divide(outside.cells, t.cells)
			outside.exp, outside.roundings = outside.exp-t.exp, outside.roundings-t.roundings+1
			b.settle(outside)
			b.release(t)
			*t = *outside
		}
		if shown {
			show(b.vars[i], sums[len(below)])
		}
		for _, t := range own.sent {
			b.release(t)
		}
	}
}

// row returns a table's cell for the first state of its first variable, and the step to the
// next state's. The others have the states that are given by place.
func (b *buckets[T]) row(t *table[T], states []int) (at, step int) {
	step = 1
	for _, v := range slices.Backward(t.scope[1:]) {
		at, step = at+step*states[v], step*b.sizes[v]
	}
	return at, step
}

// slices gives the cut variables each of their assignments in turn.
func (b *buckets[T]) slices(cut []int32) func(yield func() bool) {
	return func(yield func() bool) {
		for n := 0; b.err == nil && b.enter(cut, n); n++ {
			if !yield() {
				return
			}
		}
	}
}

// enter gives the cut variables their n-th assignment, and reports whether they have as many.
func (b *buckets[T]) enter(cut []int32, n int) bool {
	for _, v := range cut {
		all := b.graph.states[v]
		b.states[v], n = all[n%len(all):][:1], n/len(all)
	}
	return n == 0
}
