package factors

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/geosat-solver/geosat/internal/base/wide"
	"github.com/geosat-solver/geosat/internal/count/problem"
)

// urn draws assignments in proportion to their weights. It goes back through the buckets,
// each of which gives the weights of its variable's states once the later ones have theirs.
type urn[T cell] struct {
	*buckets[T]
	cut     []int32
	lift    func(*table[T], int) wide.Float
	random  *rand.Rand
	totals  []wide.Float // by slice
	present int          // the slice whose messages are kept
	ready   [][]int      // draws that wait to be handed out
	batch   int
}

func newUrn[T cell](b *buckets[T], cut []int32, lift func(*table[T], int) wide.Float, seed uint64) (*problem.Inference, error) {
	u := &urn[T]{buckets: b, cut: cut, lift: lift, random: rand.New(rand.NewPCG(seed, 9)), batch: 1}
	for range b.slices(cut) {
		u.present, u.totals = len(u.totals), append(u.totals, lift(b.up(true), 0))
	}
	b.enter(cut, u.present)
	return &problem.Inference{Total: wideFloats().sum(u.totals).Rat(), Draw: u.next}, b.err
}

// next draws ever more at a time, since a change of slice takes a pass upward.
func (u *urn[T]) next(ctx context.Context) ([]int, error) {
	if u.ctx = ctx; len(u.ready) == 0 {
		type ticket struct{ slice, turn int }
		tickets := make([]ticket, u.batch)
		for i := range tickets {
			tickets[i] = ticket{u.pick(u.totals), i}
		}
		slices.SortStableFunc(tickets, func(a, b ticket) int { return cmp.Compare(a.slice, b.slice) })
		u.ready = make([][]int, u.batch)
		for _, t := range tickets {
			if t.slice != u.present {
				u.present = t.slice
				u.enter(u.cut, t.slice)
				u.up(true)
			}
			if u.err != nil {
				return nil, u.err
			}
			u.ready[t.turn] = u.draw()
		}
		if len(u.totals) > 1 {
			u.batch = min(16*u.batch, 1+(1<<22)/len(u.states))
		}
	}
	next := u.ready[0]
	u.ready = u.ready[1:]
	return next, context.Cause(ctx)
}

// pick returns a place in proportion to the weights.
func (u *urn[T]) pick(weights []wide.Float) (place int) {
	point := wideFloats().sum(weights).Mul(wide.New(u.random.Float64()))
	for i, w := range weights {
		if w.Sign() > 0 && point.Sign() >= 0 {
			place, point = i, point.Sub(w)
		}
	}
	return place
}

// draw returns each variable's state in an assignment of the present slice.
func (u *urn[T]) draw() []int {
	byPlace := make([]int, len(u.vars))
	var weights []wide.Float
	for i := range slices.Backward(u.vars) {
		weights = weights[:0]
		for range u.sizes[i] {
			weights = append(weights, wide.One)
		}
		for _, tables := range [][]*table[T]{u.all[i].given, u.all[i].messages} {
			for _, t := range tables {
				at, step := u.row(t, byPlace)
				for s := range weights {
					weights[s] = weights[s].Mul(u.lift(t, at+s*step))
				}
			}
		}
		byPlace[i] = u.pick(weights)
	}
	states := u.byVariable(byPlace)
	for _, i := range slices.Backward(u.graph.barren) {
		f, weights := u.graph.factors[i], weights[:0]
		for _, states[f.summed] = range u.states[f.summed] {
			weights = append(weights, rounded(f.Table, int32(problem.Place(u.graph.Network, f.Table, states))))
		}
		states[f.summed] = u.states[f.summed][u.pick(weights)]
	}
	return states
}

// byVariable turns the states that the buckets know into those of the network.
func (b *buckets[T]) byVariable(byPlace []int) []int {
	states := make([]int, len(b.states))
	for v, possible := range b.states {
		states[v] = possible[0]
	}
	for i, v := range b.vars {
		states[v] = b.states[v][byPlace[i]]
	}
	return states
}
