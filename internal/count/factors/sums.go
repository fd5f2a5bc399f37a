package factors

import (
	"context"
	"math/big"

	"github.com/geosat-solver/geosat/internal/base/ratio"
	"github.com/geosat-solver/geosat/internal/base/wide"
	"github.com/geosat-solver/geosat/internal/count/problem"
)

// tally adds up the slices in numbers of type N, which unlike cells need no table around them.
type tally[N cell] struct {
	oneByOne[N]
	total     N
	states    [][]N // by variable and state; nil unless the variable is wanted
	roundings int64
}

// addUp finds the total, and the totals of the wanted variables' states.
func addUp[T, N cell](b *buckets[T], cut []int32, wanted []bool, sum *tally[N], lift func(t *table[T], at int) N) error {
	sum.states = make([][]N, len(wanted))
	for v := range wanted {
		if wanted[v] {
			sum.states[v] = make([]N, len(b.graph.Variables[v].States))
		}
	}
	var ways, roundings int64
	for range b.slices(cut) {
		whole := b.up(wanted != nil)
		total := lift(whole, 0)
		sum.addTo(&sum.total, total)
		if ways, roundings = ways+1, max(roundings, whole.roundings); wanted == nil || total == sum.zero() || b.err != nil {
			continue
		}
		for v, states := range b.graph.states {
			if wanted[v] && len(states) == 1 {
				sum.addTo(&sum.states[v][states[0]], total)
			}
		}
		b.down(wanted, func(v int32, totals *table[T]) {
			for i, s := range b.states[v] {
				sum.addTo(&sum.states[v][s], lift(totals, i))
			}
			roundings = max(roundings, totals.roundings)
		})
	}
	sum.roundings = roundings + ways + b.graph.spread
	return b.err
}

// inference turns the states' totals into probabilities.
func (t *tally[N]) inference(total *big.Rat, quotient func(a, b N) *big.Rat) *problem.Inference {
	found := &problem.Inference{Total: total, Posteriors: make([][]*big.Rat, len(t.states))}
	for v := 0; v < len(t.states) && total.Sign() != 0; v++ {
		all := t.sum(t.states[v])
		for _, own := range t.states[v] {
			if own == t.zero() {
				found.Posteriors[v] = append(found.Posteriors[v], new(big.Rat))
			} else {
				found.Posteriors[v] = append(found.Posteriors[v], quotient(own, all))
			}
		}
	}
	return found
}

func liftFloat(t *table[float64], at int) wide.Float { return wide.Ldexp(t.cells[at], t.exp) }

func asItIs[T cell](t *table[T], at int) T { return t.cells[at] }

// sumRounded answers the inquiry in floats of either kind.
func sumRounded[T cell](ctx context.Context, e *eliminator, s semiring[T], lift func(*table[T], int) wide.Float) (*problem.Inference, error) {
	b := newBuckets(ctx, e.graph, e.planner.best, s, e.Threads)
	if e.Inquiry.Draws {
		return newUrn(b, e.cut, lift, e.Seed)
	}
	sum := &tally[wide.Float]{oneByOne: wideFloats()}
	if err := addUp(b, e.cut, e.Inquiry.Wanted, sum, lift); err != nil {
		return nil, err
	}
	found := sum.inference(sum.total.Rat(), func(a, b wide.Float) *big.Rat { return a.Quo(b).Rat() })
	if found.Roundings = sum.roundings; e.Inquiry.Wanted != nil { // A posterior is a quotient by a sum of states.
		most := 0
		for _, states := range sum.states {
			most = max(most, len(states))
		}
		found.Roundings = 2*sum.roundings + int64(most)
	}
	return found, nil
}

// sumExactly answers the inquiry in integers.
func sumExactly(ctx context.Context, e *eliminator) (*problem.Inference, error) {
	s, scale := integers(e.graph.Network)
	sum := &tally[*big.Int]{oneByOne: s}
	if err := addUp(newBuckets(ctx, e.graph, e.planner.best, semiring[*big.Int](s), e.Threads), e.cut, e.Inquiry.Wanted, sum, asItIs); err != nil {
		return nil, err
	}
	total := new(big.Rat)
	if sum.total != nil {
		total = ratio.New(sum.total, scale)
	}
	return sum.inference(total, ratio.New), nil
}
