package hypergraph

import "slices"

// Forest is the elimination forest of an order: a vertex's parent is the last of
// the earlier ones in its bag. Once a vertex and its ancestors have values, its
// children's subtrees are independent. Its slices are by vertex.
type Forest struct {
	Roots     []int
	Children  [][]int // like Roots, those that do not lead to the head come first
	Ancestors [][]int // from the root down
	Context   []Set   // the ancestors on which the subtree depends
	Head      Set
	Leading   Set // the vertices with one of the head in their subtree
}

// Forest returns the forest of an order.
func (g Graph) Forest(order []int, head Set) *Forest {
	f := &Forest{Children: make([][]int, g.N), Ancestors: make([][]int, g.N), Context: g.Bags(order), Head: head, Leading: head}
	for i, v := range slices.Backward(order) {
		f.Context[v] &^= 1 << v
		siblings := &f.Roots
		for _, parent := range slices.Backward(order[:i]) {
			if f.Context[v].Has(parent) {
				if siblings = &f.Children[parent]; f.Leading.Has(v) {
					f.Leading |= 1 << parent
				}
				break
			}
		}
		at := 0
		for f.Leading.Has(v) && at < len(*siblings) && !f.Leading.Has((*siblings)[at]) {
			at++
		}
		*siblings = slices.Insert(*siblings, at, v)
	}
	for _, v := range order {
		for _, child := range f.Children[v] {
			f.Ancestors[child] = append(slices.Clip(f.Ancestors[v]), v)
		}
	}
	return f
}

// Preorder returns the vertices of some subtrees, each before its children.
func (f *Forest) Preorder(tops []int) []int {
	var vertices []int
	for _, v := range tops {
		vertices = append(append(vertices, v), f.Preorder(f.Children[v])...)
	}
	return vertices
}

// Projects reports a vertex that is not in the head, above one that is.
func (f *Forest) Projects(v int) bool { return f.Leading.Has(v) && !f.Head.Has(v) }

// Recurs reports a subtree that ignores one of its ancestors, and so is met
// again with the same context.
func (f *Forest) Recurs(v int) bool { return f.Context[v].Len() < len(f.Ancestors[v]) }

// CountRecurs reports a subtree whose count is asked for again although counts
// above it are remembered. One that depends on its parent's whole bag is not.
func (f *Forest) CountRecurs(v int) bool {
	if !f.Recurs(v) {
		return false
	}
	parent := f.Ancestors[v][len(f.Ancestors[v])-1]
	return f.Context[v] != f.Context[parent]|1<<parent
}

// Key says by which vertices' values a memo is indexed.
type Key struct {
	// Scope is the last of the leading vertices that all belong to the key, or -1.
	// Their values never return, so the memo is emptied when this one changes, and
	// only Vars are looked up.
	Scope int
	Vars  []int
}

// NewKey indexes a memo by some of the vertices that have values, which are in order.
func NewKey(bound []int, by Set) Key {
	k := Key{Scope: -1}
	for ; len(bound) > 0 && by.Has(bound[0]); bound = bound[1:] {
		k.Scope = bound[0]
	}
	k.Vars = slices.DeleteFunc(slices.Clone(bound), func(v int) bool { return !by.Has(v) })
	return k
}

// Link is one step in listing the head's values.
type Link struct {
	Var int
	// Seen is set where a vertex stops mattering. It holds the values of those that
	// still do, so that what follows runs once for each.
	Seen *Key
	Live Set // those vertices, with the ones above the chain
}

// Chain lines up, in preorder, the vertices below some siblings that lead to the head.
func (f *Forest) Chain(tops []int) []Link {
	vars := slices.DeleteFunc(f.Preorder(tops), func(v int) bool { return !f.Leading.Has(v) })
	if len(vars) == 0 {
		return nil
	}
	chain, bound := make([]Link, len(vars)), slices.Clip(f.Ancestors[vars[0]])
	above := SetOf(bound...)
	var live Set
	for i, v := range vars {
		bound, live, chain[i].Var = append(bound, v), live|1<<v, v
		needed := f.Head
		for _, later := range vars[i+1:] {
			needed |= f.Context[later]
		}
		if live&^needed != 0 {
			live &= needed
			chain[i].Seen, chain[i].Live = new(NewKey(bound, above|live)), above|live
		}
	}
	return chain
}
