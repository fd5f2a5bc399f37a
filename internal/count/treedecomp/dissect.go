package treedecomp

import (
	"math/rand/v2"

	"github.com/geosat-solver/geosat/internal/base/budget"
)

// dissect cuts the graph by small separators, and the parts again, down to a
// random size. It returns stages that eliminate each part before the separators
// around it; a greedy rule orders what is within a stage.
func (g *Graph) dissect(random *rand.Rand, work *budget.Budget) []int32 {
	n := len(g.adj)
	d := dissection{
		graph: g, random: random, work: work, stage: make([]int32, n), local: make([]int32, n), cut: make([]bool, n),
		smallest: max(n>>(1+random.IntN(6)), 16), balance: 0.1 + 0.3*random.Float64(), attempts: 1 + random.IntN(3),
	}
	all := make([]int32, n)
	for v := range all {
		all[v] = int32(v)
	}
	d.divide(all, maxDissections)
	return d.stage
}

const maxDissections = 40

type dissection struct {
	graph    *Graph
	random   *rand.Rand
	work     *budget.Budget
	stage    []int32
	local    []int32 // by vertex: one more than its place in the part being listed
	cut      []bool
	smallest int
	balance  float64
	attempts int
}

// divide separates each connected part of the uncut vertices given.
func (d *dissection) divide(vertices []int32, stage int32) {
	var parts [][]int32
	for _, v := range vertices {
		d.local[v] = 0
	}
	for _, v := range vertices {
		if !d.cut[v] && d.local[v] == 0 {
			parts = append(parts, d.connected(v))
		}
	}
	for _, part := range parts {
		if len(part) <= d.smallest || stage == 0 || d.work.Over() {
			continue
		}
		separator := d.separate(part)
		for _, i := range separator {
			d.cut[part[i]], d.stage[part[i]] = true, stage
		}
		if len(separator) > 0 {
			d.divide(part, stage-1)
		}
	}
}

func (d *dissection) connected(start int32) []int32 {
	part := []int32{start}
	d.local[start] = 1
	for i := 0; i < len(part); i++ {
		d.work.Spend(len(d.graph.adj[part[i]]))
		for _, u := range d.graph.adj[part[i]] {
			if !d.cut[u] && d.local[u] == 0 {
				part = append(part, u)
				d.local[u] = int32(len(part))
			}
		}
	}
	return part
}

// separate returns the places in part of a separator, or none.
func (d *dissection) separate(part []int32) []int32 {
	adj := make([][]int32, len(part))
	for i, v := range part {
		adj[i] = make([]int32, 0, len(d.graph.adj[v]))
		for _, u := range d.graph.adj[v] {
			if !d.cut[u] {
				adj[i] = append(adj[i], d.local[u]-1)
			}
		}
	}
	var best separator
	for range d.attempts {
		newCutter(adj, d.work).run(d.random, d.balance, &best)
	}
	return best.vertices
}
