package treedecomp

import "math"

// elimination is an order of the vertices with each one's later neighbours. A
// vertex and those form a bag, and the bags form a tree decomposition.
type elimination struct {
	order []int32
	above [][]int32 // by vertex
	hubs  []int32   // in no bag, and counted as if in all
	// rest is how many vertices at the end of order form one bag. Their lists in above
	// share storage, and to read them all would take quadratic time.
	rest  int
	width int
	cost  float64 // log2 of the sum of 2^size over the bags
}

func (e *elimination) add(v int32, above []int32) {
	e.order, e.above[v] = append(e.order, v), above
	e.width = max(e.width, len(above)+len(e.hubs))
	size := float64(len(above))
	e.cost = max(e.cost, size) + math.Log2(1+math.Exp2(-math.Abs(e.cost-size)))
}

func (e *elimination) gains() []float64 {
	gain := make([]float64, len(e.above))
	earlier := 0.0 // the shares of the last bag's vertices so far
	for i, v := range e.order {
		share := math.Exp2(float64(len(e.above[v])) - e.cost)
		if i >= len(e.order)-e.rest {
			earlier += share
			gain[v] += earlier
			continue
		}
		gain[v] += share
		for _, u := range e.above[v] {
			gain[u] += share
		}
	}
	for _, v := range e.hubs {
		gain[v] = 1
	}
	return gain
}

// parents returns by vertex the first of its later neighbours to be eliminated,
// if it has any.
func (e *elimination) parents() []int32 {
	position, parent := make([]int, len(e.above)), make([]int32, len(e.above))
	for i, v := range e.order {
		position[v] = i
	}
	for i, v := range e.order {
		first := len(e.order)
		for _, u := range e.above[v] {
			if position[u] < first {
				first, parent[v] = position[u], u
			}
			if first == i+1 {
				break
			}
		}
	}
	return parent
}

// tree is a tree decomposition, or a forest of them, with maximal bags.
type tree struct {
	bags  [][]int32
	links [][]int32

	cut    []bool // bags that have been made roots
	parent []int32
	weight []int
	depth  []int32 // by vertex; -1 until a bag has placed it
}

func (e *elimination) tree(parent []int32) *tree {
	n := len(e.above)
	t := &tree{depth: make([]int32, n)}
	bagOf, children := make([]int32, n), make([][]int32, n)
	for _, v := range e.order {
		t.depth[v] = -1
	}
	for _, v := range e.order {
		bagOf[v] = -1
		for _, child := range children[v] {
			if len(e.above[child]) == len(e.above[v])+1 { // The child's bag holds all of v's.
				bagOf[v] = bagOf[child]
			}
		}
		if bagOf[v] < 0 {
			bagOf[v] = int32(len(t.bags))
			t.bags, t.links = append(t.bags, append([]int32{v}, e.above[v]...)), append(t.links, nil)
		}
		for _, child := range children[v] {
			if a, b := bagOf[v], bagOf[child]; a != b {
				t.links[a], t.links[b] = append(t.links[a], b), append(t.links[b], a)
			}
		}
		if len(e.above[v]) > 0 {
			children[parent[v]] = append(children[parent[v]], v)
		}
	}
	t.cut, t.parent, t.weight = make([]bool, len(t.bags)), make([]int32, len(t.bags)), make([]int, len(t.bags))
	return t
}

// depths gives each vertex the depth of the first bag that holds it, with each
// tree rooted at its centroid (Korhonen and Järvisalo, CP 2021).
func (t *tree) depths() []int32 {
	for bag := range int32(len(t.bags)) {
		if !t.cut[bag] {
			t.root(bag, 1)
		}
	}
	return t.depth
}

// root places the vertices of the uncut subtree around start, from depth on.
func (t *tree) root(start, depth int32) {
	bags := t.walk(start)
	width := 0
	for i := len(bags) - 1; i >= 0; i-- {
		if width = max(width, len(t.bags[bags[i]])); i > 0 {
			t.weight[t.parent[bags[i]]] += t.weight[bags[i]]
		}
	}
	centroid := start
	for _, bag := range bags {
		if 2*t.weight[bag] > t.weight[start] {
			centroid = bag
		}
	}
	// Each step down a long thin tree costs a pass over all that is left. Cutting
	// the parts at their centroids too avoids that, for twice the width.
	if width < 20 && len(bags) > 16<<width {
		next := t.place(centroid, depth)
		for _, bag := range t.links[centroid] {
			if !t.cut[bag] {
				t.root(bag, next)
			}
		}
		return
	}
	for i, bag := range t.walk(centroid) {
		if i > 0 {
			depth = int32(t.weight[t.parent[bag]])
		}
		t.weight[bag] = int(t.place(bag, depth))
	}
}

// place gives a bag's new vertices their depth and returns its children's.
func (t *tree) place(bag, depth int32) int32 {
	t.cut[bag] = true
	next := depth
	for _, v := range t.bags[bag] {
		if t.depth[v] < 0 {
			t.depth[v], next = depth, depth+1
		}
	}
	return next
}

// walk lists the uncut bags around start, parents first, each with weight 1.
func (t *tree) walk(start int32) []int32 {
	bags := []int32{start}
	t.parent[start] = -1
	for i := 0; i < len(bags); i++ {
		bag := bags[i]
		t.weight[bag] = 1
		for _, next := range t.links[bag] {
			if !t.cut[next] && next != t.parent[bag] {
				t.parent[next], bags = bag, append(bags, next)
			}
		}
	}
	return bags
}
