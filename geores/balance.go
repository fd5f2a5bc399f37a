package geores

// Partition cuts one attribute into disjoint dyadic intervals, its layers. The
// zero value has the one layer λ.
type Partition struct {
	// nodes is a trie of the intervals seen; the root is node 0, and a child of 0 is absent.
	nodes []layerNode
}

type layerNode struct {
	child  [2]int
	inside int  // intervals seen that lie strictly within this one
	split  bool // this interval was heavy once, so the layers lie below it
}

// BalancedPartition cuts an attribute so that no layer strictly contains the
// intervals of more than √len(boxes) boxes.
func BalancedPartition(boxes []Box, attr int) *Partition {
	p := new(Partition)
	for _, b := range boxes {
		p.add(b[attr], len(boxes))
	}
	return p
}

// add counts an interval of one of total boxes, splits the layers that this
// makes heavy, and reports whether there were any. Layers never merge again.
func (p *Partition) add(x Interval, total int) (changed bool) {
	if p.nodes == nil {
		p.nodes = make([]layerNode, 1)
	}
	at := 0
	for i := range x.Len {
		n := &p.nodes[at]
		if n.inside++; !n.split && n.inside > total/n.inside {
			n.split, changed = true, true
		}
		if at = n.child[x.bit(i)]; at == 0 {
			at = len(p.nodes)
			n.child[x.bit(i)] = at
			p.nodes = append(p.nodes, layerNode{})
		}
	}
	return changed
}

// layerLen returns the length of the layer that contains x, or x.Len+1 if x
// spans several layers.
func (p *Partition) layerLen(x Interval) int {
	if p.nodes == nil {
		return 0
	}
	at := 0
	for i := range x.Len {
		if !p.nodes[at].split {
			return i
		}
		if at = p.nodes[at].child[x.bit(i)]; at == 0 {
			return i + 1
		}
	}
	if p.nodes[at].split {
		return x.Len + 1
	}
	return x.Len
}

// Balance is the paper's load-balancing map. It cuts each of the first k
// intervals of b into its layer A′ and the remaining bits A″, where k is the
// number of partitions and at most len(b), and returns
//
//	A1′ … Ak′, An … Ak+1, Ak″ … A1″.
//
// The map is one to one and keeps containment. So the search stores and reports
// boxes in their original attributes and only splits targets in this order, and
// a partition can grow without a stored box being rewritten.
func Balance(b Box, partitions []*Partition) Box {
	k := len(partitions)
	lifted := make(Box, len(b)+k)
	for i, x := range b {
		if i >= k {
			lifted[len(b)-1-i+k] = x
			continue
		}
		lifted[i] = x.prefix(min(x.Len, partitions[i].layerLen(x)))
		rest := x.Len - lifted[i].Len
		lifted[len(lifted)-1-i] = Interval{x.Bits & (1<<rest - 1), rest}
	}
	return lifted
}
