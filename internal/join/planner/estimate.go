package planner

import (
	"math"
	"math/bits"
	"slices"

	"github.com/geosat-solver/geosat/internal/join/gapsearch"
	"github.com/geosat-solver/geosat/internal/join/query"
	"github.com/geosat-solver/geosat/internal/join/relation"
)

// profile is what the estimates know of a join's data.
type profile struct {
	join     *relation.Join
	distinct [][]float64 // by atom and column; nil for a negated atom
	live     []float64   // by variable: the codes that all its columns and filters allow
}

// cheapest returns the candidate with the least estimate, and how many times less
// that is than the first's.
func cheapest(candidates []gapsearch.Problem) (best gapsearch.Problem, gain float64) {
	if len(candidates) == 1 {
		return candidates[0], 1
	}
	p := newProfile(candidates[0].Join)
	costs, builds := make([]float64, len(candidates)), make([]int, len(candidates))
	for i, c := range candidates {
		costs[i], builds[i] = p.work(c.Order), missing(c)
	}
	for i, rows := range builds {
		costs[i] += buildCost * float64(rows-slices.Min(builds))
	}
	least := slices.Min(costs)
	return candidates[slices.Index(costs, least)], costs[0] / least
}

func newProfile(j *relation.Join) *profile {
	type column struct {
		rows  relation.Rows
		index int
	}
	p := &profile{join: j, distinct: make([][]float64, len(j.Atoms)), live: make([]float64, j.Vars)}
	held, shared := map[column][]uint64{}, make([][]uint64, j.Vars)
	for i, atom := range j.Atoms {
		for index, v := range atom.Vars {
			if atom.Negated {
				break
			}
			c := column{atom.Rows, index}
			if held[c] == nil {
				held[c] = make([]uint64, j.Domain/64+1)
				atom.Rows.Mark(index, held[c])
			}
			if p.distinct[i] = append(p.distinct[i], max(size(held[c]), 1)); shared[v] == nil {
				shared[v] = slices.Clone(held[c])
			}
			for word, codes := range held[c] {
				shared[v][word] &= codes
			}
		}
	}
	for _, f := range j.Filters {
		keep(shared[f.Var], f)
	}
	for v, codes := range shared {
		p.live[v] = size(codes)
	}
	return p
}

func size(codes []uint64) float64 {
	n := 0
	for _, word := range codes {
		n += bits.OnesCount64(word)
	}
	return float64(n)
}

// keep clears the codes that fail a filter.
func keep(codes []uint64, f relation.Filter) {
	word, bit := f.Code/64, uint64(1)<<(f.Code%64)
	if f.Op&query.Less == 0 {
		clear(codes[:word])
		codes[word] &^= bit - 1
	}
	if f.Op&query.Equal == 0 {
		codes[word] &^= bit
	}
	if f.Op&query.Greater == 0 {
		clear(codes[word+1:])
		codes[word] &= bit | (bit - 1)
	}
}

// work estimates the steps of a count in an order, taking columns as independent.
// A variable is searched once for each value of its context that is reached, and
// each search walks its shortest list.
func (p *profile) work(order []int) float64 {
	f := p.join.Graph().Forest(order, p.join.Head)
	bindings, total := make([]float64, len(order)), 1.0
	for place, v := range order {
		visits := 1.0
		if above := f.Ancestors[v]; len(above) > 0 {
			for u := range f.Context[v].All() {
				visits *= min(bindings[u], p.live[u])
			}
			visits = min(visits, bindings[above[len(above)-1]])
		}
		walked, kept := p.list(v, order[:place])
		bindings[v] = visits * kept
		total += visits * (1 + walked)
	}
	return min(total, math.MaxFloat64)
}

// list estimates the length of a variable's shortest list, given the earlier
// variables, and how many of its values the others allow.
func (p *profile) list(v int, earlier []int) (walked, kept float64) {
	walked, kept = p.live[v], p.live[v]
	for i, atom := range p.join.Atoms {
		column := slices.Index(atom.Vars, v)
		if column < 0 || atom.Negated {
			continue
		}
		rows, prefixes := float64(atom.Rows.Len()), 1.0
		for other, u := range atom.Vars {
			if slices.Contains(earlier, u) {
				prefixes *= p.distinct[i][other]
			}
		}
		length := min(max(rows/prefixes, 1), p.distinct[i][column])
		walked, kept = min(walked, length), min(kept, length*p.live[v]/p.distinct[i][column])
	}
	return walked, kept
}
