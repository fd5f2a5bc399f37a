package best

import (
	"context"
	"math/big"
	"slices"
	"sort"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
)

// Rank returns the best models of a circuit over so many variables, the best first and
// no more than top.
//
// One pass gives each node the worth of its best model. Any other model is the best one
// with some detours: sums at which it takes a lesser child, and free variables to which
// it gives the lesser value. A detour never gains, so the next best model is one of those
// found so far with one more detour after its last (Lawler, 1972).
func Rank(ctx context.Context, c *ddnnf.Circuit, vars int, o Objective, top int) ([]Found, error) {
	r := &ranking{Objective: o, circuit: c, top: top, worth: make([]*big.Int, c.Len()), pairs: make([]*problem.Weight, vars+1)}
	for v, w := range o.Worths {
		r.pairs[v] = &w
	}
	for n := range ddnnf.Node(c.Len()) {
		if n%256 == 0 && ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		r.worth[n] = r.evaluate(n)
	}
	var found []Found
	for r.offer(&route{worth: r.worth[c.Root()], at: -1}); len(r.waiting) > 0; {
		if ctx.Err() != nil {
			return found, context.Cause(ctx)
		}
		next := r.waiting[0]
		r.waiting, r.top = r.waiting[1:], r.top-1
		found = append(found, Found{r.follow(next), true})
	}
	return found, nil
}

type ranking struct {
	Objective
	circuit *ddnnf.Circuit
	pairs   []*problem.Weight // by variable; nil if it does not matter
	worth   []*big.Int        // by node; nil if all its models are forbidden
	parts   []*big.Int
	waiting []*route // the best first
	top     int      // how many more are wanted
}

// route is a model: another one's, and then a detour.
type route struct {
	worth    *big.Int
	before   *route
	at, take int // at which choice along the way, and which option
}

func (r *ranking) evaluate(n ddnnf.Node) *big.Int {
	set, free, children := r.circuit.Parts(n)
	parts := r.parts[:0]
	for _, child := range children {
		parts = append(parts, r.worth[child])
	}
	if r.circuit.IsSum(n) {
		if len(parts) == 0 {
			return nil
		}
		return parts[greatest(parts)]
	}
	for _, l := range set {
		if w := r.pairs[max(l, -l)]; w != nil {
			parts = append(parts, w.Of(cnf.Lit(l)))
		}
	}
	for _, v := range free {
		if w := r.pairs[v]; w != nil {
			parts = append(parts, w[greatest(w[:])])
		}
	}
	if r.parts = parts; slices.Contains(parts, nil) {
		return nil
	}
	return r.joinAll(parts)
}

// greatest returns the place of the first of the best options.
func greatest(options []*big.Int) (place int) {
	for i, option := range options {
		if better(option, options[place]) {
			place = i
		}
	}
	return place
}

// offer keeps a route if it is among the best that are still wanted.
func (r *ranking) offer(next *route) {
	place := sort.Search(len(r.waiting), func(i int) bool { return better(next.worth, r.waiting[i].worth) })
	if next.worth != nil && place < r.top {
		r.waiting = slices.Insert(r.waiting[:min(len(r.waiting), r.top-1)], place, next)
	}
}

// follow returns a route's model, and offers each detour after its last.
func (r *ranking) follow(own *route) []cnf.Lit {
	detours, step := map[int]int{}, -1
	for d := own; d != nil; d = d.before {
		detours[d.at] = d.take
	}
	choose := func(options []*big.Int) int {
		step++
		if take, ok := detours[step]; ok {
			return take
		}
		take := greatest(options)
		for i, option := range options {
			if i != take && option != nil && step > own.at && r.top > 0 {
				r.offer(&route{r.Join(r.without(own.worth, options[take]), option), own, step, i})
			}
		}
		return take
	}
	model, even := make([]cnf.Lit, len(r.pairs)), &problem.Weight{r.Neutral(), r.Neutral()}
	for stack := []ddnnf.Node{r.circuit.Root()}; len(stack) > 0; {
		n := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		set, free, children := r.circuit.Parts(n)
		if r.circuit.IsSum(n) {
			r.parts = r.parts[:0]
			for _, child := range children {
				r.parts = append(r.parts, r.worth[child])
			}
			stack = append(stack, children[choose(r.parts)])
			continue
		}
		for _, l := range set {
			model[max(l, -l)] = cnf.Lit(l)
		}
		for _, v := range free {
			w := r.pairs[v]
			if w == nil {
				w = even
			}
			model[v] = cnf.Lit(v) * cnf.Lit(2*choose(w[:])-1)
		}
		stack = append(stack, children...)
	}
	return model
}
