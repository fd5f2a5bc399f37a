package planner

import (
	"math"
	"math/bits"
	"slices"

	"github.com/geosat-solver/geosat/internal/join/gapsearch"
	"github.com/geosat-solver/geosat/internal/join/hypergraph"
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
func cheapest(candidates []gapsearch.Problem, data func() *profile) (best gapsearch.Problem, gain float64) {
	if len(candidates) == 1 {
		return candidates[0], 1
	}
	costs, builds := make([]float64, len(candidates)), make([]int, len(candidates))
	for i, c := range candidates {
		costs[i], builds[i] = total(data().visits(c.Join.Graph(), c.Order)), missing(c)
	}
	for i, rows := range builds {
		costs[i] += buildCost * float64(rows-slices.Min(builds))
	}
	least := slices.Min(costs)
	return candidates[slices.Index(costs, least)], costs[0] / least
}

// pruning returns how many times less work Tetris should have than the sweep, by
// its resolvents. A comparison or a negated atom puts its variables in the context
// on which the sweep caches, but the proof that a value leads nowhere seldom needs
// them. So Tetris meets each dead end about once, and then follows only the paths
// that reach an answer.
func pruning(p gapsearch.Problem, data func() *profile) float64 {
	whole := p.Join.Graph()
	atoms := hypergraph.Graph{N: whole.N, Edges: whole.Edges}
	if slices.Equal(whole.Bags(p.Order), atoms.Bags(p.Order)) {
		return 1
	}
	visits, f := data().visits(whole, p.Order), whole.Forest(p.Order, p.Join.Head)
	swept := total(visits)
	for _, v := range p.Order {
		for _, above := range f.Ancestors[v] {
			visits[above].searches = min(visits[above].searches, visits[v].bindings)
		}
		visits[v].searches = min(visits[v].searches, visits[v].bindings)
		visits[v].walked = min(visits[v].walked, float64(p.Join.Domain/64+1)) // Stored dead ends close a word at a time.
	}
	return swept / (stepCost * (total(data().visits(atoms, p.Order)) + total(visits)))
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

// visit estimates the work at one variable: how often it is searched, the values
// that each search walks, and how many it takes in all.
type visit struct{ searches, walked, bindings float64 }

func total(visits []visit) float64 {
	sum := 1.0
	for _, v := range visits {
		sum += v.searches * (1 + v.walked)
	}
	return min(sum, math.MaxFloat64)
}

// visits estimates a count in an order, by variable, taking columns as independent.
// A variable is searched once for each value of its context that is reached, and
// each search walks its shortest list.
func (p *profile) visits(g hypergraph.Graph, order []int) []visit {
	f, visits := g.Forest(order, p.join.Head), make([]visit, len(order))
	for place, v := range order {
		searches := 1.0
		if above := f.Ancestors[v]; len(above) > 0 {
			for u := range f.Context[v].All() {
				searches *= min(visits[u].bindings, p.live[u])
			}
			searches = min(searches, visits[above[len(above)-1]].bindings)
		}
		walked, kept := p.list(v, order[:place])
		visits[v] = visit{searches, walked, searches * kept}
	}
	return visits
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
