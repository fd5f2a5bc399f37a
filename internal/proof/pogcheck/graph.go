package pogcheck

import (
	"cmp"
	"slices"
)

// maxDepth keeps the walks over a graph within a goroutine's stack.
const maxDepth = 1 << 20

// graph is the part of a certificate's nodes that its root reaches.
type graph struct {
	*checker
	order []int32 // those nodes, each after its arguments; the root is the last one's only argument
	// rank numbers the variables that occur, from 1, in the order that a walk from
	// the root meets them. Variables that occur together so get numbers that are close.
	rank   []int32
	ranked []int32 // by rank: the variable
}

// reach finds the graph, and checks that hidden variables keep to Skolem nodes.
func (c *checker) reach() (*graph, error) {
	g := &graph{checker: c, rank: make([]int32, c.vars+1), ranked: []int32{0}}
	c.nodes = append(c.nodes, node{args: c.args.store([]int32{c.root}), kind: product, parents: 1})
	for i, n := range c.nodes {
		if n.kind != 0 {
			g.order = append(g.order, c.vars+1+int32(i))
		}
	}
	defined := g.order[:len(g.order)-1]
	slices.SortFunc(defined, func(a, b int32) int { return cmp.Compare(c.node(a).line, c.node(b).line) })
	depth := make([]int32, len(c.nodes))
	for _, v := range slices.Backward(g.order) {
		if n := c.node(v); n.parents > 0 {
			if err := g.descend(n, depth[v-c.vars-1], depth); err != nil {
				return nil, err
			}
		}
	}
	g.order = slices.DeleteFunc(g.order, func(v int32) bool { return c.node(v).parents == 0 })
	return g, nil
}

// descend notes the arguments of a node that the root reaches, at the given depth.
func (g *graph) descend(n *node, own int32, depth []int32) error {
	if own > maxDepth {
		return reject(n.line, "the graph is more than %d nodes deep, which is this checker's limit", maxDepth)
	}
	for _, l := range g.args.at(n.args) {
		switch v, child := abs(l), g.node(l); {
		case child != nil && l < 0 && g.hasSkolem:
			return reject(n.line, "node %d is negated, which a certificate with Skolem nodes does not allow", v)
		case child != nil:
			child.parents = min(child.parents+1, manyParents)
			depth[v-g.vars-1] = max(depth[v-g.vars-1], own+1)
		case g.hidden[v] && n.kind != skolem:
			return reject(n.line, "the hidden variable %d is counted; is the formula's projection the one that was certified?", v)
		case g.rank[v] == 0:
			g.rank[v], g.ranked = int32(len(g.ranked)), append(g.ranked, v)
		}
	}
	return nil
}

// manyParents is where the count of a node's parents stops.
const manyParents = 1 << 30
