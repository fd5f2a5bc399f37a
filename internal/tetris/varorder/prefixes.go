package varorder

import (
	"cmp"
	"maps"
	"math/bits"
	"slices"

	"github.com/geosat-solver/geosat/internal/tetris"
)

const (
	maxPrefixVars = 256
	maxSupports   = 2048 // the most frequent are compared pairwise
	maxSampled    = 100_000
)

// support is the set of a clause's variables, by their place among the constrained.
type support [maxPrefixVars / 64]uint64

func (s support) has(i int) bool { return s[i/64]>>(i%64)&1 != 0 }

func (s support) size() (n int) {
	for _, word := range s {
		n += bits.OnesCount64(word)
	}
	return n
}

func (s support) within(other support) bool {
	for i, word := range s {
		if word&^other[i] != 0 {
			return false
		}
	}
	return true
}

// byPrefixes recovers the order of an index from its gaps, however the variables
// are named. The gaps of one index fix longer and longer prefixes of that order,
// so their supports are nested, and what a support adds to the largest one
// inside it comes later. Each clause votes so, and the order follows the votes.
func byPrefixes(p tetris.Formula, vars []int) []int {
	before := votes(p, vars)
	var order []int
	remaining := make([]int, len(vars))
	for i := range remaining {
		remaining[i] = i
	}
	against := func(v int) (n int) {
		for _, u := range remaining {
			n += before[u][v]
		}
		return n
	}
	for len(remaining) > 0 {
		next := slices.MinFunc(remaining, func(a, b int) int { return against(a) - against(b) })
		order = append(order, vars[next])
		remaining = slices.DeleteFunc(remaining, func(v int) bool { return v == next })
	}
	return order
}

// votes returns how many clauses ask for each variable to come before each other.
func votes(p tetris.Formula, vars []int) [][]int {
	place := make(map[int]int, len(vars))
	for i, v := range vars {
		place[v] = i
	}
	clauses := map[support]int{}
	for c, stride := 0, 1+p.Boxes().Len()/maxSampled; c < p.Boxes().Len(); c += stride {
		var s support
		for _, l := range p.Boxes().At(c) {
			i := place[l.Var()]
			s[i/64] |= 1 << (i % 64)
		}
		clauses[s]++
	}
	supports := slices.SortedFunc(maps.Keys(clauses), func(a, b support) int {
		return cmp.Or(clauses[b]-clauses[a], slices.Compare(a[:], b[:]))
	})
	supports = supports[:min(len(supports), maxSupports)]
	before := make([][]int, len(vars))
	for i := range before {
		before[i] = make([]int, len(vars))
	}
	for _, outer := range supports {
		var inner support
		for _, s := range supports {
			if s != outer && s.within(outer) && s.size() > inner.size() {
				inner = s
			}
		}
		for v := range vars {
			for u := 0; outer.has(v) && !inner.has(v) && u < len(vars); u++ {
				if inner.has(u) {
					before[u][v] += min(clauses[outer], clauses[inner])
				}
			}
		}
	}
	return before
}
