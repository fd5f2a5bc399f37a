package components

import (
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/cache"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/sat"
)

// Clauses of two and three literals are held inline, so that a pass over a part
// reads memory in order. An id indexes formula.clauseKeys.
type (
	pair   struct{ a, b sat.Lit }
	triple struct {
		a, b, c sat.Lit
		id      uint32
	}
	long struct{ start, end, id uint32 } // in formula.literals
)

// part is a set of variables with the clauses over them. Splitting permutes a
// part's slices in place and cuts its children out of them, so the whole search
// needs one copy of the formula.
type part struct {
	vars    []sat.Var
	pairs   []pair
	triples []triple
	longs   []long
	key     cache.Key
}

func (p *part) size() int { return len(p.vars) + len(p.pairs) + len(p.triples) + len(p.longs) }

// copyFrom makes p a copy of other, reusing p's storage.
func (p *part) copyFrom(other *part) {
	p.vars, p.pairs = append(p.vars[:0], other.vars...), append(p.pairs[:0], other.pairs...)
	p.triples, p.longs = append(p.triples[:0], other.triples...), append(p.longs[:0], other.longs...)
}

// formula is what all threads share and none changes.
type formula struct {
	whole    part
	literals []sat.Lit
	hidden   []bool        // by variable
	holding  [][][]sat.Lit // by literal of a hidden variable: its clauses
	weighted []bool        // by variable
	void     []bool        // by literal: it weighs 0; nil if none does

	// A part's key is the XOR of random keys for its variables and for those of
	// its clauses that have lost a literal; these two sets determine it. Two
	// different parts get one key with probability 2^-128, provided that the
	// keys have no say in which parts are met: no choice may look at them.
	varKeys, clauseKeys []cache.Key
}

func newFormula(p *problem.Problem, seed uint64) *formula {
	f := &formula{hidden: make([]bool, p.Vars+1), weighted: make([]bool, p.Vars+1)}
	for v := 1; v <= p.Vars; v++ {
		f.whole.vars = append(f.whole.vars, sat.Var(v))
		f.hidden[v] = !p.Shown(v)
	}
	for v, w := range p.Weights {
		f.weighted[v] = true
		for _, l := range [2]cnf.Lit{cnf.Lit(v), cnf.Lit(-v)} {
			if w.Of(l).Sign() == 0 {
				f.void = slices.Grow(f.void, 2*p.Vars+2-len(f.void))[:2*p.Vars+2]
				f.void[sat.FromDIMACS(l)] = true
			}
		}
	}
	if p.Hidden != nil {
		f.listHolding(p)
	}
	sat.AddRows(&p.Clauses, func(lits []sat.Lit) {
		id, start := uint32(len(f.whole.triples)+len(f.whole.longs)), uint32(len(f.literals))
		switch len(lits) {
		case 0, 1: // The kernel has settled these before any split.
		case 2:
			f.whole.pairs = append(f.whole.pairs, pair{lits[0], lits[1]})
		case 3:
			f.whole.triples = append(f.whole.triples, triple{lits[0], lits[1], lits[2], id})
		default:
			f.literals = append(f.literals, lits...)
			f.whole.longs = append(f.whole.longs, long{start, uint32(len(f.literals)), id})
		}
	})
	keys := cache.DrawKeys(p, seed, p.Vars+1+len(f.whole.triples)+len(f.whole.longs))
	f.varKeys, f.clauseKeys = keys[:p.Vars+1], keys[p.Vars+1:]
	return f
}

func (f *formula) listHolding(p *problem.Problem) {
	f.holding = make([][][]sat.Lit, 2*p.Vars+2)
	storage := make([]sat.Lit, 0, p.Clauses.Literals())
	sat.AddRows(&p.Clauses, func(lits []sat.Lit) {
		storage = append(storage, lits...)
		for _, l := range lits {
			if f.hidden[l.Var()] {
				f.holding[l] = append(f.holding[l], storage[len(storage)-len(lits):])
			}
		}
	})
}
