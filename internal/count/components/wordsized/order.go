package wordsized

import "math/bits"

const (
	maxEntries     = 1 << 17 // of all the tables of a part, which then stay in the processor's cache
	bytesPerEntry  = 64      // with the products on the way, and room to grow
	entriesPerTick = 10
	tooWide        = 1 << 30 // stands for the ticks of more entries
	fillDegree     = 7       // from which it pays to choose among variables of the same degree
)

// plan orders a part by the least degree, the hidden variables first, and returns the
// ticks that its tables would take.
func (c *Counter) plan(vars uint64, from int) int {
	var graph [64]uint64
	for _, cl := range c.clauses[from:] {
		all := (cl.pos | cl.neg) & vars
		for rest := all; rest != 0; rest &= rest - 1 {
			graph[bits.TrailingZeros64(rest)&63] |= all
		}
	}
	var byDegree [128]uint64 // Each variable counts as its own neighbour.
	for rest := vars; rest != 0; rest &= rest - 1 {
		v := bits.TrailingZeros64(rest) & 63
		graph[v] = (graph[v]|c.adjacent[v])&vars | 1<<v
		byDegree[bits.OnesCount64(graph[v])&127] |= 1 << v
	}
	limit := int(min(maxEntries, c.TableBytes/bytesPerEntry))
	entries, ticks := 0, (len(c.clauses)-from)/2
	for left, degree := vars, 1; left != 0; {
		next := left &^ c.shown
		if next == 0 {
			next = left
		}
		for byDegree[degree&127]&next == 0 {
			degree++
		}
		if entries += 1 << min(degree-1, 30); entries > limit {
			c.Work.Spend(ticks)
			return tooWide
		}
		v := leastFill(&graph, byDegree[degree&127]&next, degree)
		left &^= 1 << v
		bag := graph[v&63] & left
		c.turns[v&63], ticks = uint8(bits.OnesCount64(left)), ticks+1+degree/2
		for rest := bag; rest != 0; rest &= rest - 1 {
			u := bits.TrailingZeros64(rest) & 63
			byDegree[bits.OnesCount64(graph[u])&127] &^= 1 << u
			graph[u] = (graph[u] | bag) & left
			byDegree[bits.OnesCount64(graph[u])&127] |= 1 << u
		}
		if degree = max(degree-1, 1); next&left == 0 { // The shown variables are next.
			degree = 1
		}
	}
	c.Work.Spend(ticks)
	return entries/entriesPerTick + 6*bits.OnesCount64(vars) + len(c.clauses) - from
}

// leastFill returns the candidate whose neighbours lack the fewest edges among them.
func leastFill(graph *[64]uint64, candidates uint64, degree int) (best int) {
	if degree < fillDegree || candidates&(candidates-1) == 0 {
		return bits.TrailingZeros64(candidates)
	}
	for least := 1 << 30; candidates != 0 && least > 0; candidates &= candidates - 1 {
		v, missing := bits.TrailingZeros64(candidates)&63, 0
		for rest := graph[v]; rest != 0; rest &= rest - 1 {
			missing += bits.OnesCount64(graph[v] &^ graph[bits.TrailingZeros64(rest)&63])
		}
		if missing < least {
			best, least = v, missing
		}
	}
	return best
}
