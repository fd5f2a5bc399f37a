// Package tabulate counts by dynamic programming over a tree decomposition
// (bucket elimination; Dechter, AIJ 1999). It visits every assignment of every
// bag, where search would prune most, but a visit costs nanoseconds and not
// microseconds. So it wins up to a width of about 25, and its cost is known
// before it starts. Relaxing lowers the width where clauses are long, and
// [Conditions] extends the method to hidden variables, and [Slices] to wider formulas.
package tabulate

import (
	"math"
	"math/big"
	"slices"

	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/algebra"
	"github.com/geosat-solver/geosat/internal/count/method"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/treedecomp"
	"github.com/geosat-solver/geosat/internal/sat"
)

// maxWidth is past what any memory holds.
const maxWidth = 36

// entriesPerTick relates a visit to the other work that is metered in ticks.
const entriesPerTick = 3

// ticksPerNode is what a visit costs if it makes a node of a circuit.
const ticksPerNode = 8

// suits reports whether tables can hold a job's values: natural numbers, in which 0
// means no model, or words.
func suits(job method.Job) bool {
	traits := job.Algebra.Traits()
	for _, w := range job.Problem.Weights {
		if traits.TakesCounts() && (w[0].Sign() <= 0 || w[1].Sign() <= 0) {
			return false
		}
	}
	return (traits.TakesCounts() || traits.Stores) && job.Layout() != nil
}

// words returns nil if the values are counts, which tables multiply themselves.
func words(a algebra.Algebra) *algebra.Words {
	if a.Traits().TakesCounts() {
		return nil
	}
	return &algebra.Words{Pen: a.Pen()}
}

// estimate returns about how many ticks count takes, or infinity if the width is too large.
func estimate(p *problem.Problem, d *treedecomp.Decomposition, traits algebra.Traits) float64 {
	switch {
	case d == nil || d.Order == nil || d.Width > maxWidth:
		return math.Inf(1)
	case traits.Stores:
		return ticksPerNode * math.Exp2(d.Cost+1)
	}
	return arithmetic(p, d)
}

// arithmetic is the estimate for counts, at any width. The decomposition must have an order.
func arithmetic(p *problem.Problem, d *treedecomp.Decomposition) float64 {
	// By variable, the words of the entries below it, and of the longest of their factors.
	limbs, longest := make([]float64, p.Vars+1), make([]float64, p.Vars+1)
	total := 0.0
	for _, v := range d.Order {
		own := 1
		if w, ok := p.Weights[int(v)]; ok {
			own = max(w[0].BitLen(), w[1].BitLen())
		}
		limbs[v] += float64(own) / 64
		total += 200 + math.Exp2(float64(d.Above[v]+1))*(1+limbs[v]+longest[v]*(limbs[v]-longest[v])/2)
		if parent := d.Parent[v]; d.Above[v] > 0 {
			limbs[parent], longest[parent] = limbs[parent]+limbs[v], max(longest[parent], limbs[v])
		}
	}
	return total / entriesPerTick
}

// answer multiplies the last entries of tables, which are those of independent parts.
func answer(a algebra.Algebra, roots [][]big.Word) *method.Answer {
	pen, satisfiable := a.Pen(), true
	parts := make([]*algebra.Value, len(roots))
	for i, root := range roots {
		parts[i], satisfiable = pen.Zero(), satisfiable && len(trimmed(root)) > 0
		parts[i].SetBig(new(big.Int).SetBits(root))
	}
	return &method.Answer{Value: pen.Product(nil, nil, parts), Satisfiable: satisfiable}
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

// count answers a problem without hidden variables, or what relax made of it. It returns
// nil if the budget ends or the tables would pass maxBytes.
func count(p *problem.Problem, a algebra.Algebra, d *treedecomp.Decomposition, maxBytes int64, threads int, work *budget.Budget) *method.Answer {
	b := newBuckets(p, d.Order)
	if b.refuted {
		return answer(a, [][]big.Word{nil})
	}
	tables := make([][]*table, p.Vars+1) // They wait where clauses do.
	c := &combiner{work: work, threads: threads, room: maxBytes / 8, column: make([]uint, p.Vars+1), words: words(a)}
	var roots [][]big.Word
	for _, v := range d.Order {
		waiting := tables[v]
		w, weighted := p.Weights[int(v)]
		if weighted = weighted && c.words == nil; weighted {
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
			return nil
		}
		out := c.eliminate(bag, waiting, b.clauses[v], weighted && w[1].Sign() < 0)
		if tables[v] = nil; out == nil || a.Full() {
			return nil
		}
		if n := len(out.vars); n == 0 {
			roots = append(roots, out.words)
		} else {
			tables[out.vars[n-1]] = append(tables[out.vars[n-1]], out)
		}
	}
	return answer(a, roots)
}
