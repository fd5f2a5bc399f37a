package ddnnf

import "slices"

// MaxBytes bounds a Builder, whose offsets have 32 bits. Whoever adds nodes must
// stop once Bytes has passed it.
const MaxBytes = 1 << 33

// Builder appends nodes to a circuit. It copies its arguments, checks nothing,
// and is not safe for concurrent use.
type Builder struct{ store }

// NewBuilder returns a Builder that holds only None.
func NewBuilder() *Builder {
	return &Builder{store{heads: []head{{set: isSum}, {}}}}
}

// Bytes returns the memory that the nodes take.
func (b *Builder) Bytes() int64 { return 12*int64(cap(b.heads)) + 4*int64(cap(b.items)) }

// Product returns the node that sets the DIMACS literals, leaves the variables
// free, and joins the children. With none of these it is the constant true.
func (b *Builder) Product(set, free []int32, children []Node) Node {
	switch {
	case slices.Contains(children, None):
		return None
	case len(set)+len(free) == 0 && len(children) == 1:
		return children[0]
	}
	b.items = append(append(append(b.items, set...), free...), children...)
	return b.close(int32(len(set)), int32(len(free)))
}

// Sum returns the union of the children, leaving out None. Other tools expect a
// decision: two products, of which one sets a literal and one its negation.
func (b *Builder) Sum(children ...Node) Node {
	from := len(b.items)
	for _, child := range children {
		if child != None {
			b.items = append(b.items, child)
		}
	}
	switch len(b.items) - from {
	case 0:
		return None
	case 1:
		only := b.items[from]
		b.items = b.items[:from]
		return only
	}
	return b.close(isSum, 0)
}

// Copy adds the nodes of a circuit and returns its root. It has each product made by
// the given function, which may change its list of children.
func (b *Builder) Copy(c *Circuit, product func(set, free []int32, children []Node) Node) Node {
	renamed := make([]Node, c.Len())
	var parts []Node
	for n := None + 1; n <= c.Root(); n++ {
		set, free, children := c.Parts(n)
		parts = parts[:0]
		for _, child := range children {
			parts = append(parts, renamed[child])
		}
		if c.IsSum(n) {
			renamed[n] = b.Sum(parts...)
		} else {
			renamed[n] = product(set, free, parts)
		}
	}
	return renamed[c.Root()]
}

// close makes a node of the items added since the last one.
func (b *Builder) close(set, free int32) Node {
	n := len(b.heads) - 1
	b.heads[n].set, b.heads[n].free = set, free
	b.heads = append(b.heads, head{at: uint32(len(b.items))})
	return Node(n)
}

// Finish returns a copy of the nodes that root reaches. The Builder stays usable.
func (b *Builder) Finish(root Node) *Circuit {
	const reached = 1
	renamed, nodes, items := make([]Node, root+1), 0, 0
	renamed[root] = reached
	for n := root; n > None; n-- {
		if renamed[n] == reached {
			nodes, items = nodes+1, items+int(b.heads[n+1].at-b.heads[n].at)
			for _, child := range b.Children(n) {
				renamed[child] = reached
			}
		}
	}
	kept := NewBuilder()
	kept.heads, kept.items = slices.Grow(kept.heads, nodes), make([]int32, 0, items)
	for n := None + 1; n <= root; n++ {
		if renamed[n] != reached {
			continue
		}
		h := b.heads[n]
		kept.items = append(kept.items, b.items[h.at:b.heads[n+1].at]...)
		renamed[n] = kept.close(h.set, h.free)
		children := kept.Children(renamed[n])
		for i, child := range children {
			children[i] = renamed[child]
		}
	}
	return &Circuit{store: kept.store}
}
