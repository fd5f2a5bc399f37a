package treedecomp

import "slices"

// Bags returns the variables of each bag that lies within no other.
func (d *Decomposition) Bags() [][]int32 {
	bags := d.found.tree(d.found.parents()).bags
	for i, bag := range bags {
		bags[i] = slices.DeleteFunc(append(bag, d.found.hubs...), func(v int32) bool { return v == 0 || int(v) > d.graph.vars })
	}
	return bags
}
