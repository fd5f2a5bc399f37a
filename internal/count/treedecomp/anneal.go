package treedecomp

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/geosat-solver/geosat/internal/base/budget"
)

// pairing is a binary tree whose leaves are the cliques of a graph. Eliminating each vertex
// where its last cliques meet gives a decomposition, in which a node's bag is what its
// two halves leave open. Turning a node changes two bags only, so the tree can be annealed
// (Kalachev, Panteleev and Yung, arXiv:2108.05665).
type pairing struct {
	halves [][2]int32 // by node past the leaves
	open   [][]int32  // by node: the vertices that it shares with the rest of the tree
	roots  []int32
	marks  []uint8 // by vertex
}

// ticksPerLiteral is the least that annealing needs to get anywhere.
const ticksPerLiteral = 100

// anneals reports that annealing can start from e.
func (e *elimination) anneals() bool { return len(e.hubs) == 0 && e.width <= hopelessWidth/2 }

// anneal returns what so many ticks make of an elimination, or nil if its cost passes the bound.
func (g *Graph) anneal(e *elimination, ticks int64, random *rand.Rand, bound float64, work *budget.Budget) *elimination {
	p := g.pair(e)
	work.Within(ticks, func() { p.cool(random, work) })
	work.Spend(ticksPerLiteral / 4 * g.literals)
	return g.eliminate(minDegree, p.stages(), random, bound, budget.New(work.Context(), budget.Unlimited))
}

// pair returns the tree of an elimination without hubs.
func (g *Graph) pair(e *elimination) *pairing {
	p, leaves := &pairing{marks: make([]uint8, len(g.adj))}, g.cliques()
	position := make([]int, len(g.adj))
	for i, v := range e.order {
		position[v] = i
	}
	// A node waits at its first open vertex.
	waiting := make([][]int32, len(g.adj))
	file := func(open []int32) {
		if node := int32(len(p.open)); len(open) == 0 {
			p.roots = append(p.roots, node)
		} else {
			first := slices.MinFunc(open, func(u, v int32) int { return position[u] - position[v] })
			waiting[first] = append(waiting[first], node)
		}
		p.open = append(p.open, open)
	}
	uses := make([]int32, len(g.adj))
	for _, clique := range leaves {
		for _, v := range clique {
			uses[v]++
		}
	}
	for _, clique := range leaves {
		file(slices.DeleteFunc(slices.Clone(clique), func(v int32) bool { return uses[v] == 1 }))
	}
	for _, v := range e.order {
		nodes := waiting[v]
		slices.SortStableFunc(nodes, func(a, b int32) int { return len(p.open[a]) - len(p.open[b]) })
		for i := 1; i < len(nodes); i++ {
			both := slices.Concat(p.open[nodes[0]], p.open[nodes[i]])
			slices.Sort(both)
			for k := 1; k < len(both); k++ {
				if both[k] == both[k-1] {
					uses[both[k]]--
				}
			}
			both = slices.DeleteFunc(slices.Compact(both), func(v int32) bool { return uses[v] == 1 })
			if p.halves = append(p.halves, [2]int32{nodes[0], nodes[i]}); i < len(nodes)-1 {
				nodes[0], p.open = int32(len(p.open)), append(p.open, both)
			} else {
				file(both)
			}
		}
	}
	return p
}

// The inverse temperature goes from the first of these to the second.
const hot, cold = 1.5, 12

// cool turns nodes until the budget ends, ever less willing to make a turn that costs.
func (p *pairing) cool(random *rand.Rand, work *budget.Budget) {
	var tolerances [256]float64 // factors by which a turn may raise the cost, all equally likely
	total := float64(work.Left() + 1)
	for !work.Over() && len(p.halves) > 1 {
		beta, shift := cold-(cold-hot)*float64(work.Left())/total, 1-random.Float64()
		for i := range tolerances {
			tolerances[i] = math.Exp2(-math.Log((float64(i)+shift)/float64(len(tolerances))) / beta)
		}
		ticks := 8 * len(tolerances)
		for i := range p.halves {
			dice := random.Uint64()
			ticks += p.turn(i, dice&1, dice>>1&1, tolerances[uint8(dice>>2)])
		}
		work.Spend(ticks)
	}
}

// Marks on a vertex during a turn.
const (
	inB = 1 << iota
	inC
	inRest
)

// assignments returns 2 to the power of a bag's size.
func assignments(size int) float64 { return math.Float64frombits(uint64(1023+size) << 52) }

// turn makes ((a, c), b) of a node that is ((a, b), c), unless that raises the cost of the
// two bags by more than a factor. The sides say which half is (a, b), and which of its halves is b.
func (p *pairing) turn(i int, side, innerSide uint64, tolerance float64) (ticks int) {
	node, leaves := &p.halves[i], int32(len(p.open)-len(p.halves))
	if node[side] < leaves {
		if side ^= 1; node[side] < leaves {
			return 1
		}
	}
	inner, marks := &p.halves[node[side]-leaves], p.marks
	a, b, c, rest := p.open[inner[innerSide^1]], p.open[inner[innerSide]], p.open[node[side^1]], p.open[leaves+int32(i)]
	var ab, ac, bc, abc, closed int // the vertices that they share; only a and c have the last
	for _, v := range b {
		marks[v] = inB
	}
	for _, v := range c {
		bc, marks[v] = bc+int(marks[v]), marks[v]|inC
	}
	for _, v := range rest {
		marks[v] |= inRest
	}
	for _, v := range a {
		m := marks[v]
		if ab, ac, abc = ab+int(m&1), ac+int(m>>1&1), abc+int(m&(m>>1)&1); m == inC {
			closed++
		}
	}
	all, first := len(a)+len(b)+len(c)-ab-ac-bc+abc, len(a)+len(b)-ab
	before := assignments(first) + assignments(all-first+len(p.open[node[side]]))
	if after := assignments(len(a)+len(c)-ac) + assignments(all-closed); after < before*tolerance && all < hopelessWidth {
		open := p.open[node[side]][:0]
		for _, half := range [...][]int32{a, c} {
			for _, v := range half {
				if marks[v]&(inB|inRest) != 0 {
					open, marks[v] = append(open, v), 0
				}
			}
		}
		p.open[node[side]], inner[innerSide], node[side^1] = open, node[side^1], inner[innerSide]
	}
	for _, marked := range [...][]int32{b, c, rest} {
		for _, v := range marked {
			marks[v] = 0
		}
	}
	return 8 + all/2
}

// stages returns by vertex the rank of the node at which it is eliminated.
func (p *pairing) stages() []int32 {
	stage, rank := make([]int32, len(p.marks)), int32(len(p.open))
	leaves := len(p.open) - len(p.halves)
	for stack := slices.Clone(p.roots); len(stack) > 0; rank-- {
		node := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; int(node) < leaves {
			continue
		}
		for _, half := range p.halves[int(node)-leaves] {
			for _, v := range p.open[half] {
				stage[v] = max(stage[v], rank)
			}
			stack = append(stack, half)
		}
	}
	return stage
}
