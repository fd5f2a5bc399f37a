package factors

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/minheap"
)

// order says when each open variable is eliminated. A variable and its later neighbours
// at that time are its bag, and the work is the assignments of all bags.
type order struct {
	vars  []int32
	later [][]int32 // by variable
	work  float64
}

// planner looks for a cheap order. Unlike a formula's, the variables differ in their numbers of states.
type planner struct {
	bits      []float64 // by variable: the logarithm of its states
	neighbors [][]int32
	open      []int32
	random    *rand.Rand
	best      *order
	tries     int

	// The state of a try. A list of neighbours may still have some that are gone.
	adjacent [][]int32
	degree   []int
	gone     []bool
	marks    []int64
	stamp    int64
	ticks    *budget.Budget
}

// The rules by which a try picks the next variable.
const (
	leastFill = iota // it joins the fewest pairs that are not joined yet
	leastBag         // its bag has the fewest assignments
	sweep            // likewise, but next to those that have gone, which suits grids
	rules
)

// crowded is the number of neighbours from which a variable is not looked at closely.
const crowded = 128

func newPlanner(g *graph, seed uint64) *planner {
	n := len(g.states)
	p := &planner{bits: make([]float64, n), neighbors: make([][]int32, n), adjacent: make([][]int32, n), degree: make([]int, n), gone: make([]bool, n), marks: make([]int64, n)}
	p.random = rand.New(rand.NewPCG(seed, 7))
	for _, f := range g.factors {
		for _, v := range f.open {
			for _, u := range f.open {
				if u != v {
					p.neighbors[v] = append(p.neighbors[v], int32(u))
				}
			}
		}
	}
	for v, states := range g.states {
		slices.Sort(p.neighbors[v])
		if p.neighbors[v], p.bits[v] = slices.Compact(p.neighbors[v]), math.Log2(float64(len(states))); len(states) > 1 && !g.gone[v] {
			p.open = append(p.open, int32(v))
		}
	}
	return p
}

// try makes one more order, and reports whether it is the best. After each rule has had a
// go, most tries keep the best order except around one of its dearest bags.
func (p *planner) try(ticks *budget.Budget) (improved bool) {
	rule, noise, bound := p.tries, 0.0, math.Inf(1)
	var kept []int32
	if p.tries++; p.best != nil {
		bound = p.best.work
	}
	if p.ticks = ticks; rule >= rules {
		rule, noise = [...]int{leastFill, leastFill, leastFill, leastBag, sweep}[p.random.IntN(5)], p.random.Float64()*p.random.Float64()
		if p.random.IntN(8) > 0 {
			kept = p.towardsDearBag()
			kept = kept[:len(kept)-int(math.Pow(float64(len(kept)), 0.45+0.5*p.random.Float64()))]
		}
	}
	if o := p.eliminate(kept, rule, noise, bound); o != nil {
		p.best = o
	}
	return p.best.work < bound
}

// towardsDearBag returns an order with the same cliques as the best, that ends at a bag
// drawn in proportion to its work (maximum cardinality search; Tarjan and Yannakakis, 1984).
func (p *planner) towardsDearBag() []int32 {
	filled, queue, seen := p.adjacent, minheap.New(len(p.bits)), p.degree
	point := p.random.Float64() * p.best.work
	for _, v := range p.best.vars {
		filled[v], seen[v] = append(filled[v][:0], p.best.later[v]...), 0
		size := p.size(v, filled[v])
		if queue.Set(v, 0); 0 <= point && point < size {
			queue.Set(v, -0.5)
		}
		point -= size
	}
	for _, v := range p.best.vars {
		for _, u := range p.best.later[v] {
			filled[u] = append(filled[u], v)
		}
	}
	vars := make([]int32, queue.Len())
	for i := range slices.Backward(vars) {
		v := queue.Pop()
		vars[i], seen[v] = v, -1
		p.ticks.Spend(2 + len(filled[v]))
		for _, u := range filled[v] {
			if seen[u] >= 0 {
				seen[u]++
				queue.Set(u, -float64(seen[u])-p.random.Float64()/2)
			}
		}
	}
	return vars
}

func (p *planner) size(v int32, later []int32) float64 {
	bits := p.bits[v]
	for _, u := range later {
		bits += p.bits[u]
	}
	return math.Exp2(min(bits, 900))
}

// eliminate takes some variables first and the others by a rule. It returns nil if that costs more than the bound.
func (p *planner) eliminate(first []int32, rule int, noise, bound float64) *order {
	o, queue := &order{later: make([][]int32, len(p.bits))}, minheap.New(len(p.bits))
	for _, v := range p.open {
		p.adjacent[v], p.degree[v], p.gone[v] = append(p.adjacent[v][:0], p.neighbors[v]...), len(p.neighbors[v]), false
	}
	for _, v := range first {
		p.remove(o, v)
	}
	const apart = 1e9 // keeps a sweep together
	for _, v := range p.open {
		if !p.gone[v] && rule == sweep {
			queue.Set(v, apart+p.score(v, rule, noise))
		} else if !p.gone[v] {
			queue.Set(v, p.score(v, rule, noise))
		}
	}
	for queue.Len() > 0 && o.work <= bound {
		v := queue.Pop()
		if p.degree[v] > crowded || p.ticks.Context().Err() != nil { // No table is that large, so the order of the rest is idle.
			p.finish(o, v, &queue)
			break
		}
		for _, u := range p.remove(o, v) {
			if score := p.score(u, rule, noise); rule == sweep && p.random.Float64() >= noise {
				queue.Set(u, score+float64(len(o.vars))/float64(len(p.open)))
			} else {
				queue.Set(u, score)
			}
		}
	}
	if o.work > bound {
		return nil
	}
	return o
}

// hopeless is the work of an order that is not worked out to its end.
const hopeless = 0x1p1000

func (p *planner) finish(o *order, v int32, queue *minheap.Queue) {
	for o.vars, o.work = append(o.vars, v), hopeless; queue.Len() > 0; {
		o.vars = append(o.vars, queue.Pop())
	}
}

// living drops the neighbours that are gone, and marks the others.
func (p *planner) living(v int32) []int32 {
	p.stamp++
	list := p.adjacent[v][:0]
	for _, u := range p.adjacent[v] {
		if !p.gone[u] {
			list, p.marks[u] = append(list, u), p.stamp
		}
	}
	p.ticks.Spend(1 + len(p.adjacent[v])/8)
	p.adjacent[v] = list
	return list
}

// remove joins a variable's neighbours to each other, and returns them.
func (p *planner) remove(o *order, v int32) []int32 {
	later := slices.Clone(p.living(v))
	o.vars, o.later[v], o.work, p.gone[v] = append(o.vars, v), later, o.work+p.size(v, later), true
	// Each pair is looked up from the side with fewer neighbours.
	slices.SortFunc(later, func(a, b int32) int { return p.degree[a] - p.degree[b] })
	p.ticks.Spend(10 + 2*len(later))
	for i, a := range later {
		if p.degree[a]--; i+1 < len(later) {
			p.living(a)
		}
		for _, b := range later[i+1:] {
			if p.marks[b] != p.stamp {
				p.adjacent[a], p.adjacent[b] = append(p.adjacent[a], b), append(p.adjacent[b], a)
				p.degree[a]++
				p.degree[b]++
			}
		}
	}
	return later
}

// score is the lower, the sooner a variable should go.
func (p *planner) score(v int32, rule int, noise float64) float64 {
	if p.degree[v] > crowded {
		return 1e10 + float64(p.degree[v])
	}
	list, bits, fill := p.living(v), 0.0, 0.0
	for _, a := range list {
		bits += p.bits[a]
	}
	for i := 0; i < len(list) && rule == leastFill; i++ {
		if a := list[i]; len(p.adjacent[a]) <= 4*crowded {
			apart := bits - p.bits[a]
			for _, b := range p.adjacent[a] {
				if p.marks[b] == p.stamp {
					apart -= p.bits[b]
				}
			}
			fill += p.bits[a] * apart
			p.ticks.Spend(1 + len(p.adjacent[a])/10)
		}
	}
	if rule == leastFill {
		bits = fill + bits/16
	}
	return (bits + noise*p.random.Float64()) * (1 + noise*p.random.Float64())
}

// slicing is the variables whose states are taken one at a time, so that the tables fit.
type slicing struct {
	cut  []int32
	work float64 // of all slices
}

// slice cuts until no more than so many cells are in use at once. If keep is set, every message stays in use.
func (p *planner) slice(o *order, cells float64, keep bool) (s slicing) {
	if o.work >= 0x1p80 {
		return slicing{work: o.work}
	}
	q := planner{bits: slices.Clone(p.bits)}
	place := o.places()
	for ways := 1.0; ; {
		gain, freed := make([]float64, len(p.bits)), make([]float64, len(p.bits))
		var work, used, peak, largest float64
		for _, v := range o.vars {
			bag, message := q.size(v, o.later[v]), q.size(v, o.later[v])/math.Exp2(q.bits[v])
			work, used, largest, gain[v] = work+bag+joinCells, used+message, max(largest, message), gain[v]+bag
			if peak = max(peak, used); !keep {
				used -= freed[v]
			}
			parent := v
			for _, u := range o.later[v] {
				if gain[u] += bag; parent == v || place[u] < place[parent] {
					parent = u
				}
			}
			freed[parent] += message
		}
		dearest := int32(-1)
		for _, v := range o.vars {
			if q.bits[v] > 0 && (dearest < 0 || gain[v] > gain[dearest]) {
				dearest = v
			}
		}
		// What every variable's message takes at the least is no reason to cut.
		if s.work = ways * work; peak+2*largest <= cells+8*float64(len(o.vars)) || dearest < 0 || s.work >= 0x1p80 {
			return s
		}
		s.cut, ways, q.bits[dearest] = append(s.cut, dearest), ways*math.Exp2(q.bits[dearest]), 0
	}
}

// joinCells is about what it costs to set up a join.
const joinCells = 500

// places returns each variable's place in the order.
func (o *order) places() []int32 {
	place := make([]int32, len(o.later))
	for i, v := range o.vars {
		place[v] = int32(i)
	}
	return place
}
