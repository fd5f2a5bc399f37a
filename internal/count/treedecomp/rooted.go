package treedecomp

import (
	"slices"

	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/minheap"
)

// Roots is how many roots [Decomposition.Rooted] knows.
const Roots = 3

// Rooted returns an order of the variables that goes through the bags from a root
// outwards, and takes the most used variable of a bag first. Root 0 is at the most used
// variable of all, and 1 and 2 are the two ends of the path with the largest bags.
// The cost is the sum of the bags' sizes.
func (d *Decomposition) Rooted(root int, uses []int, work *budget.Budget) (order []int32) {
	e := d.found
	filled := make([][]int32, len(e.above))
	for v, above := range e.above {
		filled[v] = append(filled[v], above...)
		for _, u := range above {
			filled[u] = append(filled[u], int32(v))
		}
		work.Spend(20 + 6*len(above))
	}
	// A search that takes next the vertex with most neighbours taken keeps to the bags of
	// a filled graph (Tarjan and Yannakakis, SIAM J. Comput. 1984).
	queue, keys := minheap.New(len(filled)), make([]float64, len(filled))
	for v, n := range uses {
		keys[v] = 1/float64(n+2) - 0.5
	}
	if root > 0 {
		for _, v := range e.ends(root) {
			keys[v] = -0.75
		}
	}
	for _, v := range e.hubs {
		keys[v] -= float64(len(filled))
	}
	taken := make([]bool, len(filled))
	for v := 1; v < len(filled); v++ {
		queue.Set(int32(v), keys[v])
	}
	for queue.Len() > 0 {
		v := queue.Pop()
		if taken[v] = true; int(v) < len(uses) {
			order = append(order, v)
		}
		for _, u := range filled[v] {
			if !taken[u] {
				keys[u]--
				queue.Set(u, keys[u])
			}
		}
	}
	return order
}

// ends returns for each tree of bags one end of its heaviest path.
func (e *elimination) ends(which int) (ends []int32) {
	type path struct {
		weight float64
		ends   [2]int32
	}
	parent := e.parents()
	// By vertex, the heaviest path down from it, and the heaviest anywhere under it.
	down, best := make([]path, len(parent)), make([]path, len(parent))
	for _, v := range e.order {
		down[v].ends[0] = v
	}
	for _, v := range e.order {
		size := float64(len(e.above[v]) + 1)
		if down[v].weight += size * size; down[v].weight > best[v].weight {
			best[v] = path{down[v].weight, [2]int32{down[v].ends[0], v}}
		}
		if len(e.above[v]) == 0 {
			ends = append(ends, best[v].ends[which%2])
			continue
		}
		up := parent[v]
		through := path{down[up].weight + down[v].weight, [2]int32{down[up].ends[0], down[v].ends[0]}}
		best[up] = slices.MaxFunc([]path{best[up], best[v], through}, func(a, b path) int { return int(a.weight - b.weight) })
		if down[v].weight > down[up].weight {
			down[up] = down[v]
		}
	}
	return ends
}
