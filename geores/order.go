package geores

import "slices"

// step is one place in the splitting attribute order. With layers it stands for
// A′ and ends at a layer; without, it runs to the attribute's last bit.
type step struct {
	attr   int
	layers *Partition
}

// splittingOrder returns the order in which targets are halved.
func splittingOrder(p Problem, order []int, balancing Balancing) []step {
	var steps []step
	switch balancing {
	case Balanced:
		steps = balancedOrder(order)
	case BlockBalanced:
		for _, block := range blocks(adjacency(p), order) {
			steps = append(steps, balancedOrder(block)...)
		}
	default:
		for _, attr := range order {
			steps = append(steps, step{attr: attr})
		}
	}
	return steps
}

// balancedOrder returns A1′ … An−2′, An, An−1, An−2″ … A1″.
func balancedOrder(attrs []int) []step {
	var steps []step
	for _, attr := range attrs[:max(len(attrs)-2, 0)] {
		steps = append(steps, step{attr, new(Partition)})
	}
	for _, attr := range slices.Backward(attrs) {
		steps = append(steps, step{attr: attr})
	}
	return steps
}

// adjacency says which attributes share the support of a box.
func adjacency(p Problem) [][]bool {
	adjacent := make([][]bool, len(p.Space))
	for i := range adjacent {
		adjacent[i] = make([]bool, len(p.Space))
	}
	connect := func(support []int) {
		for _, a := range support {
			for _, b := range support {
				adjacent[a][b] = true
			}
		}
	}
	for _, support := range p.Supports {
		connect(support)
	}
	var support []int
	for _, b := range p.Boxes {
		support = support[:0]
		for attr, x := range b {
			if x.Len > 0 {
				support = append(support, attr)
			}
		}
		connect(support)
	}
	return adjacent
}

// blocks returns the graph's biconnected components, each after its parent in
// the block tree and without the attribute it shares with that parent. It is
// Hopcroft and Tarjan's depth-first search.
func blocks(adjacent [][]bool, order []int) [][]int {
	var (
		all, found [][]int
		stack      []int
		visit      func(v, depth int) (low int)
	)
	depths := make([]int, len(order))
	visit = func(v, depth int) int {
		depths[v] = depth
		low := depth
		stack = append(stack, v)
		for _, u := range order {
			if !adjacent[v][u] {
				continue
			}
			if depths[u] > 0 {
				low = min(low, depths[u])
				continue
			}
			start := len(stack)
			reach := visit(u, depth+1)
			if reach >= depth {
				found = append(found, slices.Clone(stack[start:]))
				stack = stack[:start]
			}
			low = min(low, reach)
		}
		return low
	}
	for _, root := range order {
		if depths[root] > 0 {
			continue
		}
		found = nil
		visit(root, 1)
		if len(found) == 0 {
			found = [][]int{nil}
		}
		slices.Reverse(found)
		found[0] = append([]int{root}, found[0]...)
		all = append(all, found...)
	}
	return all
}
