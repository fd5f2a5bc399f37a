// Package tabulate counts by dynamic programming over a tree decomposition
// (bucket elimination; Dechter, AIJ 1999). It visits every assignment of every
// bag, where search would prune most, but a visit costs nanoseconds and not
// microseconds. So it wins up to a width of about 25, and its cost is known
// before it starts. [Relax] lowers the width where clauses are long, and
// [Projection] extends the method to hidden variables.
package tabulate

import (
	"math"
	"math/big"
	"slices"
	"sync"

	"github.com/geosat-solver/geosat/internal/base/bignum"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/treedecomp"
	"github.com/geosat-solver/geosat/internal/sat"
)

// maxWidth is past what any memory holds.
const maxWidth = 36

// entriesPerTick relates a visit to the other work that is metered in ticks.
const entriesPerTick = 3

// Applies reports whether p's weights are all positive, as tables need.
func Applies(p *problem.Problem) bool {
	for _, w := range p.Weights {
		if w[0].Sign() <= 0 || w[1].Sign() <= 0 {
			return false
		}
	}
	return true
}

// Estimate returns about how many ticks Count takes, or false if a variable is
// hidden or the width is too large.
func Estimate(p *problem.Problem, d *treedecomp.Decomposition) (ticks int64, ok bool) {
	if d.Order == nil || d.Width > maxWidth || p.Hidden != nil {
		return 0, false
	}
	return int64(min(Ticks(p, d), budget.Unlimited)), true
}

// Ticks is Estimate for any width. The decomposition must have an order.
func Ticks(p *problem.Problem, d *treedecomp.Decomposition) float64 {
	bits := make([]float64, p.Vars+1) // of the entries below each variable
	total := 0.0
	for _, v := range d.Order {
		if bits[v]++; p.Weights[int(v)][0] != nil {
			w := p.Weights[int(v)]
			bits[v] += float64(max(w[0].BitLen(), w[1].BitLen()) - 1)
		}
		total += 200 + math.Exp2(float64(d.Above[v]+1))*(1+bits[v]/64)
		if d.Above[v] > 0 {
			bits[d.Parent[v]] += bits[v]
		}
	}
	return total / entriesPerTick
}

// together runs work on so many threads, the caller's among them, and waits for all.
func together(threads int, work func()) {
	var helpers sync.WaitGroup
	for range threads - 1 {
		helpers.Go(work)
	}
	work()
	helpers.Wait()
}

// buckets holds the clauses, each at the first of its variables to be eliminated.
type buckets struct {
	position []int         // by variable
	clauses  [][][]sat.Lit // each from the last variable to be eliminated to the first
	refuted  bool          // there is an empty clause
}

func newBuckets(p *problem.Problem, order []int32) buckets {
	b := buckets{position: make([]int, p.Vars+1), clauses: make([][][]sat.Lit, p.Vars+1)}
	for i, v := range order {
		b.position[v] = i
	}
	sat.AddRows(&p.Clauses, func(clause []sat.Lit) {
		if b.refuted = b.refuted || len(clause) == 0; !b.refuted {
			clause = slices.Clone(clause)
			slices.SortFunc(clause, func(k, l sat.Lit) int { return b.position[l.Var()] - b.position[k.Var()] })
			first := clause[len(clause)-1].Var()
			b.clauses[first] = append(b.clauses[first], clause)
		}
	})
	return b
}

// arrange drops repeats and puts the variable to be eliminated first last.
func (b *buckets) arrange(vars []int32) []int32 {
	slices.SortFunc(vars, func(u, v int32) int { return b.position[v] - b.position[u] })
	return slices.Compact(vars)
}

// Count answers a problem that Applies and Estimate accept, or what Relax made of
// it. It reports false if the budget ends or the tables would pass maxBytes.
func Count(p *problem.Problem, d *treedecomp.Decomposition, maxBytes int64, threads int, work *budget.Budget) (problem.Count, bool) {
	b := newBuckets(p, d.Order)
	if b.refuted {
		return problem.None(), true
	}
	tables := make([][]*table, p.Vars+1) // They wait where clauses do.
	c := &combiner{work: work, threads: threads, room: maxBytes / 8, column: make([]uint, p.Vars+1)}
	var roots []*big.Int
	for _, v := range d.Order {
		waiting := tables[v]
		w, weighted := p.Weights[int(v)]
		if weighted {
			waiting = append(waiting, &table{[]int32{v}, magnitudes(w)})
		}
		// The bag is derived here, so that no fault in a heuristic can spoil a count.
		bag := []int32{v}
		for _, t := range waiting {
			bag = append(bag, t.vars...)
		}
		for _, l := range slices.Concat(b.clauses[v]...) {
			bag = append(bag, int32(l.Var()))
		}
		if bag = b.arrange(bag); len(bag) > maxWidth+1 {
			return problem.Count{}, false
		}
		out := c.eliminate(bag, waiting, b.clauses[v], weighted && w[1].Sign() < 0)
		if tables[v] = nil; out == nil {
			return problem.Count{}, false
		}
		if n := len(out.vars); n == 0 {
			roots = append(roots, new(big.Int).SetBits(out.words))
		} else {
			tables[out.vars[n-1]] = append(tables[out.vars[n-1]], out)
		}
	}
	total := bignum.Product(roots)
	return problem.Count{Value: total, Satisfiable: total.Sign() != 0}, true
}
