package treedecomp

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/minheap"
)

// rule says which vertex a greedy elimination takes next.
type rule uint8

const (
	minDegree rule = iota
	minFill        // the fewest missing edges among its neighbours
	fillPerNeighbour
)

const hopelessWidth = 300

// eliminator removes vertices one by one, joining the neighbours of each.
type eliminator struct {
	work   *budget.Budget
	rule   rule
	adj    [][]int32 // may still list vertices that are gone
	degree []int32
	fill   []int64 // kept up to date unless the rule is minDegree
	gone   []bool
	stage  []int32 // vertices of a lower stage go first; nil for no constraint
	noise  []float64
	queue  minheap.Queue
	marks  []int64
	stamp  int64
	dirty  []int32
	stale  []bool
}

// eliminate runs one greedy elimination. It returns nil as soon as the cost
// passes bound. When the budget ends, the vertices left form one bag.
func (g *Graph) eliminate(r rule, stage []int32, random *rand.Rand, bound float64, work *budget.Budget) *elimination {
	n := len(g.adj)
	e := &eliminator{
		work: work, rule: r, stage: stage, adj: make([][]int32, n), degree: make([]int32, n), fill: make([]int64, n),
		gone: make([]bool, n), noise: make([]float64, n), marks: make([]int64, n), stale: make([]bool, n), queue: minheap.New(n),
	}
	// Scanning a hub's neighbours for each of them would take quadratic time, so
	// hubs are set aside, to be branched on first.
	out := &elimination{above: make([][]int32, n), cost: math.Inf(-1)}
	for v, adj := range g.adj {
		if e.gone[v] = len(adj) > 2000 && len(adj) > 20*int(math.Sqrt(float64(n))); e.gone[v] {
			out.hubs = append(out.hubs, int32(v))
		}
	}
	for v, adj := range g.adj {
		e.adj[v] = slices.Clone(adj)
		e.degree[v], e.noise[v] = int32(len(e.neighbours(int32(v)))), random.Float64()
		if r == minDegree { // The quick rule, for huge graphs: ties go by number, which keeps it in the processor's cache.
			e.noise[v] = float64(v) / float64(n)
		}
	}
	if r != minDegree {
		e.countFill()
	}
	for v := range int32(n) {
		if !e.gone[v] {
			e.queue.Set(v, e.key(v))
		}
	}
	for e.queue.Len() > 0 && !work.Over() {
		v := e.queue.Pop()
		// What is left is about to be a clique, or too wide for its order to matter.
		if d := int(e.degree[v]); d == e.queue.Len() && d > 8 || d > hopelessWidth {
			e.queue.Set(v, e.key(v))
			break
		}
		out.add(v, e.remove(v))
		if out.cost > bound {
			return nil
		}
	}
	rest := slices.SortedFunc(e.queue.All, func(a, b int32) int { return cmp.Compare(e.degree[a], e.degree[b]) })
	out.rest = len(rest)
	for i, v := range rest {
		out.add(v, rest[i+1:])
	}
	if out.cost > bound {
		return nil
	}
	return out
}

func (e *eliminator) key(v int32) float64 {
	var key float64
	switch e.rule {
	case minDegree:
		key = float64(e.degree[v]) + e.noise[v]
	case minFill:
		key = float64(e.fill[v]) + e.noise[v]
	case fillPerNeighbour:
		key = (float64(e.fill[v]) + e.noise[v]) / float64(e.degree[v]+1)
	}
	if e.stage != nil {
		key += float64(e.stage[v]) * 1e9
	}
	return key
}

func (e *eliminator) neighbours(v int32) []int32 {
	kept := e.adj[v][:0]
	for _, u := range e.adj[v] {
		if !e.gone[u] {
			kept = append(kept, u)
		}
	}
	e.work.Spend(2 + len(e.adj[v])/2)
	e.adj[v] = kept
	return kept
}

func (e *eliminator) markNeighbours(v int32) {
	e.stamp++
	for _, u := range e.neighbours(v) {
		e.marks[u] = e.stamp
	}
}

// countFill finds each triangle once, from the end of an edge with more neighbours.
func (e *eliminator) countFill() {
	for v := range int32(len(e.adj)) {
		if e.gone[v] || e.work.Over() {
			continue
		}
		d := int64(e.degree[v])
		e.fill[v] += d * (d - 1) / 2
		e.markNeighbours(v)
		for _, u := range e.adj[v] {
			if e.degree[u] > e.degree[v] || e.degree[u] == e.degree[v] && u > v {
				continue
			}
			e.work.Spend(len(e.adj[u]) / 2)
			for _, w := range e.adj[u] {
				if e.marks[w] == e.stamp {
					e.fill[w]--
				}
			}
		}
	}
}

// remove joins v's neighbours, takes v out and returns them.
func (e *eliminator) remove(v int32) []int32 {
	around := e.neighbours(v)
	for i, a := range around {
		if e.rule != minDegree && e.fill[v] == 0 || i == len(around)-1 || e.work.Over() {
			break
		}
		e.markNeighbours(a)
		for _, b := range around[i+1:] {
			if e.marks[b] != e.stamp {
				e.join(a, b)
			}
		}
	}
	e.gone[v] = true
	for _, u := range around {
		e.fill[u] -= int64(e.degree[u] - e.degree[v])
		e.degree[u]--
		e.touch(u)
	}
	for _, u := range e.dirty {
		if e.stale[u] = false; !e.gone[u] {
			e.queue.Set(u, e.key(u))
		}
	}
	e.work.Spend(20 + 4*len(e.dirty))
	e.dirty = e.dirty[:0]
	return around
}

// join adds an edge, given that a's neighbours are marked.
func (e *eliminator) join(a, b int32) {
	if e.rule != minDegree {
		common := int32(0)
		e.work.Spend(2 + len(e.adj[b]))
		for _, w := range e.adj[b] {
			if e.marks[w] == e.stamp {
				common++
				e.fill[w]--
				e.touch(w)
			}
		}
		e.fill[a] += int64(e.degree[a] - common)
		e.fill[b] += int64(e.degree[b] - common)
	}
	e.adj[a], e.adj[b], e.marks[b] = append(e.adj[a], b), append(e.adj[b], a), e.stamp
	e.degree[a]++
	e.degree[b]++
}

func (e *eliminator) touch(v int32) {
	if !e.stale[v] {
		e.stale[v], e.dirty = true, append(e.dirty, v)
	}
}
