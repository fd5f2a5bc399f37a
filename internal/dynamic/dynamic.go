// Package dynamic counts by dynamic programming over a tree decomposition
// (bucket elimination; Dechter, AIJ 1999). It visits every assignment of every
// bag, where search would prune most, but a visit costs nanoseconds and not
// microseconds. So it wins up to a width of about 25, and its cost is known
// before it starts.
package dynamic

import (
	"math"
	"math/big"
	"slices"

	"github.com/geosat-solver/geosat/internal/budget"
	"github.com/geosat-solver/geosat/internal/decompose"
	"github.com/geosat-solver/geosat/internal/num"
	"github.com/geosat-solver/geosat/internal/problem"
	"github.com/geosat-solver/geosat/internal/sat"
)

// maxWidth is past what any memory holds.
const maxWidth = 36

// entriesPerTick relates a visit to the other work that is metered in ticks.
const entriesPerTick = 3

// Estimate returns about how many ticks Count takes, or false where it does not
// apply: it needs every variable shown, positive weights and a small width.
func Estimate(p *problem.Problem, d *decompose.Decomposition) (ticks int64, ok bool) {
	if d.Order == nil || d.Width > maxWidth || p.Hidden != nil {
		return 0, false
	}
	bits := make([]float64, p.Vars+1) // of the entries below each variable
	total := 0.0
	for _, v := range d.Order {
		if bits[v]++; p.Weights[int(v)][0] != nil {
			w := p.Weights[int(v)]
			if w[0].Sign() <= 0 || w[1].Sign() <= 0 {
				return 0, false
			}
			bits[v] += float64(w.Sum().BitLen())
		}
		above := d.Above[v]
		total += 200 + math.Exp2(float64(len(above)+1))*(1+bits[v]/64)
		if len(above) > 0 {
			bits[above[len(above)-1]] += bits[v]
		}
	}
	return int64(min(total/entriesPerTick, budget.Unlimited)), true
}

// Count answers a problem that Estimate accepts. It reports false if the budget
// ends or the tables would pass maxBytes.
func Count(p *problem.Problem, d *decompose.Decomposition, maxBytes int64, work *budget.Budget) (problem.Count, bool) {
	position := make([]int, p.Vars+1)
	for i, v := range d.Order {
		position[v] = i
	}
	// A clause or a table waits at the first of its variables to be eliminated.
	clauses, tables := make([][][]sat.Lit, p.Vars+1), make([][]*table, p.Vars+1)
	refuted := false
	sat.AddRows(&p.Clauses, func(clause []sat.Lit) {
		if refuted = refuted || len(clause) == 0; !refuted {
			first := slices.MinFunc(clause, func(a, b sat.Lit) int { return position[a.Var()] - position[b.Var()] })
			clauses[first.Var()] = append(clauses[first.Var()], slices.Clone(clause))
		}
	})
	if refuted {
		return problem.None(), true
	}
	c := &combiner{work: work, room: maxBytes / 8, column: make([]uint, p.Vars+1)}
	var roots []*big.Int
	for _, v := range d.Order {
		waiting := tables[v]
		if w, ok := p.Weights[int(v)]; ok {
			waiting = append(waiting, weightTable(v, w))
		}
		// The bag is derived here, so that no fault in a heuristic can spoil a count.
		bag := []int32{v}
		for _, t := range waiting {
			bag = append(bag, t.vars...)
		}
		for _, l := range slices.Concat(clauses[v]...) {
			bag = append(bag, int32(l.Var()))
		}
		slices.SortFunc(bag, func(a, b int32) int { return position[b] - position[a] })
		if bag = slices.Compact(bag); len(bag) > maxWidth+1 {
			return problem.Count{}, false
		}
		out := c.eliminate(bag, waiting, clauses[v])
		if tables[v] = nil; out == nil {
			return problem.Count{}, false
		}
		if n := len(out.vars); n == 0 {
			roots = append(roots, new(big.Int).SetBits(out.words))
		} else {
			tables[out.vars[n-1]] = append(tables[out.vars[n-1]], out)
		}
	}
	total := num.Product(roots)
	return problem.Count{Value: total, Satisfiable: total.Sign() != 0}, true
}
