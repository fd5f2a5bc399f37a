package check

import (
	"slices"

	"github.com/geosat-solver/geosat/cnf"
)

// maxLemmas keeps a ref within 31 bits, with room for a unit for each variable.
const maxLemmas = 1 << 30

// lit is twice a variable's dense number, plus one if negated.
type lit uint32

func (l lit) not() lit      { return l ^ 1 }
func (l lit) variable() int { return int(l >> 1) }

// ref is a clause's position in the graph.
type ref int32

const none ref = -1

// clause locates a clause's literals and its parents, which end where the next
// clause's begin.
type clause struct {
	start   int
	parents int
	size    int32
	lemma   bool // the proof states it, as opposed to the formula or the replay
	rat     bool
	deleted bool
}

// graph is the derivation so far: the formula's clauses, then derived ones,
// each with the earlier clauses that it rests on.
type graph struct {
	clauses []clause
	lits    []lit
	parents []ref
	inputs  int
	empty   ref

	numbers table // DIMACS variable to dense number, so that memory follows the input's size
	vars    int
	inRow   []bool // by literal; all false between calls
	row     []lit

	occurs  [][]ref // by literal: the clauses before indexed that hold it
	indexed ref
}

func newGraph(f *cnf.Formula) *graph {
	g := &graph{inputs: f.Clauses.Len(), empty: none}
	for row := range f.Clauses.All() {
		g.add(g.intern(row), nil)
	}
	return g
}

// intern renumbers a row and drops its repeated literals, keeping the order.
// The result is valid until the next call.
func (g *graph) intern(row []cnf.Lit) []lit {
	g.row = g.row[:0]
	for _, external := range row {
		v := int64(external.Var())
		number := g.numbers.get(v)
		if number < 0 {
			number = int32(g.vars)
			g.numbers.set(v, number)
			g.vars++
			g.inRow = append(g.inRow, false, false)
		}
		l := lit(number) << 1
		if external < 0 {
			l = l.not()
		}
		if !g.inRow[l] {
			g.inRow[l] = true
			g.row = append(g.row, l)
		}
	}
	for _, l := range g.row {
		g.inRow[l] = false
	}
	return g.row
}

func (g *graph) add(lits []lit, parents []ref) ref {
	c := ref(len(g.clauses))
	g.clauses = append(roomy(g.clauses, 1), clause{start: len(g.lits), parents: len(g.parents), size: int32(len(lits))})
	g.lits = append(roomy(g.lits, len(lits)), lits...)
	g.parents = append(roomy(g.parents, len(parents)), parents...)
	if len(lits) == 0 && g.empty == none {
		g.empty = c
	}
	return c
}

func (g *graph) addLemma(lits []lit, parents []ref, rat bool) ref {
	c := g.add(lits, parents)
	g.clauses[c].lemma, g.clauses[c].rat = true, rat
	return c
}

// roomy doubles a full slice; append's gentler growth would copy a long proof
// five times over.
func roomy[T clause | lit | ref](s []T, more int) []T {
	if len(s)+more <= cap(s) {
		return s
	}
	return slices.Grow(s, len(s)+more)
}

func (g *graph) literals(c ref) []lit {
	h := &g.clauses[c]
	return g.lits[h.start : h.start+int(h.size)]
}

func (g *graph) parentsOf(c ref) []ref {
	if int(c)+1 == len(g.clauses) {
		return g.parents[g.clauses[c].parents:]
	}
	return g.parents[g.clauses[c].parents:g.clauses[c+1].parents]
}

// containing lists the live clauses that hold l. Only RAT lemmas ask, so the
// index is brought up to date here and most proofs never pay for it.
func (g *graph) containing(l lit) []ref {
	for len(g.occurs) < 2*g.vars {
		g.occurs = append(g.occurs, nil)
	}
	for ; int(g.indexed) < len(g.clauses); g.indexed++ {
		for _, held := range g.literals(g.indexed) {
			g.occurs[held] = append(g.occurs[held], g.indexed)
		}
	}
	g.occurs[l] = slices.DeleteFunc(g.occurs[l], func(c ref) bool { return g.clauses[c].deleted })
	return g.occurs[l]
}

// measure trims the proof to what the empty clause rests on and counts both.
func (g *graph) measure(format Format) Result {
	result := Result{Format: format}
	needed := make([]bool, len(g.clauses))
	needed[g.empty] = true
	for c := ref(len(g.clauses) - 1); c >= 0; c-- {
		parents := g.parentsOf(c)
		result.Whole.count(g.clauses[c], len(parents))
		if !needed[c] {
			continue
		}
		result.Trimmed.count(g.clauses[c], len(parents))
		if int(c) < g.inputs {
			result.Core++
		}
		for _, p := range parents {
			needed[p] = true
		}
	}
	return result
}

func (s *Size) count(c clause, parents int) {
	s.Resolutions += int64(max(parents-1, 0))
	if c.lemma {
		s.Lemmas++
	}
	if c.rat {
		s.RAT++
	}
}

// table maps positive keys to non-negative values. Keys are usually nearly
// consecutive and go in a slice; one far beyond the others goes in a map.
type table struct {
	dense  []int32 // value+1, or 0 if absent
	sparse map[int64]int32
	stored int64
}

// get returns -1 for an absent key.
func (t *table) get(key int64) int32 {
	if key < int64(len(t.dense)) && t.dense[key] != 0 {
		return t.dense[key] - 1
	}
	return t.sparse[key] - 1
}

func (t *table) set(key int64, value int32) {
	t.stored++
	if missing := key + 1 - int64(len(t.dense)); missing > 0 && key < 4*t.stored+1<<16 {
		t.dense = append(t.dense, make([]int32, missing)...)
	}
	if key < int64(len(t.dense)) {
		t.dense[key] = value + 1
		return
	}
	if t.sparse == nil {
		t.sparse = map[int64]int32{}
	}
	t.sparse[key] = value + 1
}
