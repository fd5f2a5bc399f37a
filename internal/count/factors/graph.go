package factors

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/technique"
	"github.com/geosat-solver/geosat/internal/base/wide"
	"github.com/geosat-solver/geosat/internal/count/problem"
)

// Reductions of a network.
var (
	Supports = technique.New("supports") // drop the states to which some table gives only zeros
	Barren   = technique.New("barren")   // drop the variables that sum to a constant, as unobserved leaves do
)

// graph is what is left of a network under its evidence.
type graph struct {
	*cnf.Network
	states  [][]int  // by variable: those that are possible
	factors []factor // by table
	barren  []int    // the tables that sum to a constant, in the order in which they went
	gone    []bool   // by variable: it has been summed out of one of those
	spread  int64    // by how much their sums differ from the constants, in roundings
}

// factor is a table over those of its variables that are open: they have several states and are not gone.
type factor struct {
	*cnf.Table
	open   []int
	summed int // the variable that a barren table has lost, or -1
}

// newGraph returns nil if it sees that no assignment weighs anything.
func newGraph(n *cnf.Network, states [][]int, off technique.Set) *graph {
	g := &graph{Network: n, states: slices.Clone(states), gone: make([]bool, len(states))}
	if slices.ContainsFunc(states, func(s []int) bool { return len(s) == 0 }) || !off.Has(Supports) && !g.keepSupported() {
		return nil
	}
	for i := range n.Tables {
		open := slices.DeleteFunc(slices.Clone(n.Tables[i].Scope), func(v int) bool { return len(g.states[v]) == 1 })
		g.factors = append(g.factors, factor{&n.Tables[i], open, -1})
	}
	return g
}

// places lists where a table has its entries for the possible states of some of its variables, the last of
// them changing fastest. Its other variables are in their first possible states.
func (g *graph) places(t *cnf.Table, vars []int, states [][]int) []int32 {
	strides, base := make(map[int]int, len(t.Scope)), 0
	for i, stride := len(t.Scope)-1, 1; i >= 0; i-- {
		v := t.Scope[i]
		strides[v], base, stride = stride, base+stride*states[v][0], stride*len(g.Variables[v].States)
	}
	places := []int32{int32(base)}
	for _, v := range slices.Backward(vars) {
		block, stride := len(places), strides[v]
		places = slices.Grow(places, block*(len(states[v])-1))
		for _, s := range states[v][1:] {
			for _, at := range places[:block] {
				places = append(places, at+int32((s-states[v][0])*stride))
			}
		}
	}
	return places
}

// occurrences lists the tables of each variable.
func (g *graph) occurrences() [][]int {
	occurs := make([][]int, len(g.states))
	for i, t := range g.Tables {
		for _, v := range t.Scope {
			occurs[v] = append(occurs[v], i)
		}
	}
	return occurs
}

// keepSupported drops states until each has an entry besides 0 in each of its tables, and
// reports whether every variable still has one.
func (g *graph) keepSupported() bool {
	occurs, queue, queued := g.occurrences(), make([]int, len(g.Tables)), slices.Repeat([]bool{true}, len(g.Tables))
	for i := range queue {
		queue[i] = i
	}
	for ; len(queue) > 0; queue = queue[1:] {
		t := &g.Tables[queue[0]]
		if !slices.Contains(t.Entries, 0) {
			continue // It stays marked as queued, since it never has anything to say.
		}
		places := g.places(t, t.Scope, g.states)
		run := len(places) // of places with one state of the variable at hand
		for _, v := range t.Scope {
			states, period := g.states[v], run
			run /= len(states)
			var kept []int
			for i, s := range states {
				for at := i * run; at < len(places); at += period {
					if slices.ContainsFunc(places[at:at+run], func(at int32) bool { return !t.IsZero(int(at)) }) {
						kept = append(kept, s)
						break
					}
				}
			}
			if g.states[v] = kept; len(kept) == 0 {
				return false
			}
			for i := 0; i < len(occurs[v]) && len(kept) < len(states); i++ {
				if other := occurs[v][i]; !queued[other] {
					queue, queued[other] = append(queue, other), true
				}
			}
		}
		queued[queue[0]] = false
	}
	return true
}

// dropBarren sums out each variable that is not wanted, has one table, and leaves of that only a constant.
func (g *graph) dropBarren(wanted []bool, exact bool) {
	occurs, tables := g.occurrences(), make([]int, len(g.states))
	var leaves []int
	for v := range occurs {
		if tables[v] = len(occurs[v]); tables[v] == 1 {
			leaves = append(leaves, v)
		}
	}
	for ; len(leaves) > 0; leaves = leaves[1:] {
		v := leaves[0]
		if tables[v] != 1 || len(g.states[v]) == 1 || wanted != nil && wanted[v] {
			continue
		}
		i := occurs[v][slices.IndexFunc(occurs[v], func(i int) bool { return g.factors[i].summed < 0 })]
		f := &g.factors[i]
		others := slices.DeleteFunc(slices.Clone(f.open), func(u int) bool { return u == v })
		if !g.sumsAgree(f.Table, g.places(f.Table, append(others, v), g.states), len(g.states[v]), exact) {
			continue
		}
		f.open, f.summed, g.gone[v], g.barren, tables[v] = nil, v, true, append(g.barren, i), 0
		for _, u := range others {
			if tables[u]--; tables[u] == 1 {
				leaves = append(leaves, u)
			}
		}
	}
}

// sumsAgree reports that the rows of a table have one sum, which is not 0. Unless that is to be
// exact they may differ by a few roundings, which are then added to the spread.
func (g *graph) sumsAgree(t *cnf.Table, places []int32, length int, exact bool) bool {
	var first wide.Float
	var firstExactly *big.Rat
	allowed := int64(2*length + 2)
	for row := range slices.Chunk(places, length) {
		var sum wide.Float
		for _, at := range row {
			sum = sum.Add(rounded(t, at))
		}
		if first.Sign() == 0 {
			first = sum
		}
		if sum.Sign() == 0 || math.Abs(sum.Quo(first).Float64()-1) > float64(allowed)*wide.Unit {
			return false
		}
		if exact {
			exactly := new(big.Rat)
			for _, at := range row {
				exactly.Add(exactly, t.Entry(int(at)))
			}
			if firstExactly = cmp.Or(firstExactly, exactly); exactly.Cmp(firstExactly) != 0 {
				return false
			}
		}
	}
	g.spread += 2 * allowed // The sums that were compared have been rounded too.
	return true
}

func rounded(t *cnf.Table, at int32) wide.Float { return problem.RoundedEntry(t, int(at)) }
