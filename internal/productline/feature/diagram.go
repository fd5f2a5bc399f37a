package feature

import (
	"math"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
)

// diagram is the reduced decision diagram of an inequality. A node of layer i says that
// the terms from i on reach a bound. It serves the whole interval of bounds that give
// the same function (Abío and others, "A New Look at BDDs for Pseudo-Boolean
// Constraints", JAIR 2012).
type diagram struct {
	inequality
	rests  []int64
	layers [][]span // each ascending
	nodes  []node   // children first, after the two constants
	root   int32
	wide   bool // a layer has passed the limit
}

type span struct {
	from, to int64
	node     int32
}

type node struct {
	lit       cnf.Lit
	high, low int32
}

const (
	falseNode = 0
	trueNode  = 1
)

// newDiagram reports false if the diagram is too wide.
func newDiagram(q inequality) (*diagram, bool) {
	rests, ok := q.rests()
	if !ok {
		return nil, false
	}
	d := &diagram{inequality: q, rests: rests, layers: make([][]span, len(q.terms)), nodes: make([]node, 2)}
	d.root = d.reach(0, q.bound.Int64()).node
	return d, !d.wide
}

func (d *diagram) reach(layer int, bound int64) span {
	const far = math.MaxInt64 / 2
	switch {
	case bound <= 0:
		return span{-far, 0, trueNode}
	case bound > d.rests[layer] || d.wide:
		return span{d.rests[layer] + 1, far, falseNode}
	}
	at, found := slices.BinarySearchFunc(d.layers[layer], bound, func(s span, bound int64) int {
		if s.to < bound {
			return -1
		}
		return int(min(max(s.from-bound, 0), 1))
	})
	if found {
		return d.layers[layer][at]
	}
	t := d.terms[layer]
	weight := t.weight.Int64()
	high, low := d.reach(layer+1, bound-weight), d.reach(layer+1, bound)
	s := span{max(high.from+weight, low.from), min(high.to+weight, low.to), low.node}
	if high.node != low.node {
		s.node, d.nodes = int32(len(d.nodes)), append(d.nodes, node{t.lit, high.node, low.node})
	}
	d.layers[layer] = slices.Insert(d.layers[layer], at, s)
	d.wide = d.wide || len(d.layers[layer]) > maxDiagramWidth
	return s
}

// encode makes a gate of each node, and returns the root's.
func (d *diagram) encode(enc *encoder) cnf.Lit {
	outs := make([]cnf.Lit, len(d.nodes))
	for i := trueNode + 1; i < len(outs); i++ {
		switch n := d.nodes[i]; {
		case n.high == trueNode && n.low == falseNode:
			outs[i] = n.lit
		case n.high == trueNode:
			outs[i] = enc.or([]cnf.Lit{n.lit, outs[n.low]})
		case n.low == falseNode:
			outs[i] = enc.and(n.lit, outs[n.high])
		default:
			outs[i] = enc.step(n.lit, outs[n.high], outs[n.low])
		}
	}
	// A higher bound implies a lower one. Saying so spares a search the impossible cases.
	for _, layer := range d.layers {
		for i := 1; i < len(layer); i++ {
			if lower, higher := outs[layer[i-1].node], outs[layer[i].node]; lower != higher {
				enc.emit(-higher, lower)
			}
		}
	}
	return outs[d.root]
}
