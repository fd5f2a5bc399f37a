package components

import (
	"math/bits"

	"github.com/geosat-solver/geosat/internal/num"
	"github.com/geosat-solver/geosat/internal/sat"
)

// maxTableVars is the largest part that is counted from its truth table.
const maxTableVars = 10

// table is a truth table, a bit for each assignment: the first six variables
// pick the bit and the others pick the word.
type table struct {
	words [1 << (maxTableVars - 6)]uint64
	size  uint
}

var columns = [6]uint64{
	0xaaaaaaaaaaaaaaaa, 0xcccccccccccccccc, 0xf0f0f0f0f0f0f0f0,
	0xff00ff00ff00ff00, 0xffff0000ffff0000, 0xffffffff00000000,
}

// countDirectly counts a part that needs no search, or returns nil.
func (w *worker) countDirectly(p *part) *num.Int {
	single := p.size() == len(p.vars)+1
	if w.opts.NoTables || len(p.vars) > maxTableVars && !single {
		return nil
	}
	if single {
		return w.countClause(p)
	}
	for i, v := range p.vars {
		if w.formula.hidden[v] || w.formula.weights[v] != nil {
			return nil
		}
		w.finder.cells[v].group = uint32(i) // The split is done with it.
	}
	t := &w.table
	t.size = 1 << max(len(p.vars)-6, 0)
	clear(t.words[:t.size])
	for _, c := range p.pairs {
		w.forbid(c.a, c.b)
	}
	for _, c := range p.triples {
		w.forbid(c.a, c.b, c.c)
	}
	for _, c := range p.longs {
		w.forbid(w.formula.literals[c.start:c.end]...)
	}
	models := 0
	for _, forbidden := range t.words[:t.size] {
		models += bits.OnesCount64(^forbidden)
	}
	return w.pool.Get(uint64(models) >> max(6-len(p.vars), 0))
}

// forbid marks the assignments that falsify a clause.
func (w *worker) forbid(clause ...sat.Lit) {
	t := &w.table
	points, fixed, ones := ^uint64(0), uint(0), uint(0)
	for _, l := range clause {
		if w.finder.value[l] != sat.Unset {
			continue
		}
		if i := w.finder.cells[l.Var()].group; i < 6 {
			points &= columns[i] ^ (uint64(l&1) - 1)
		} else {
			fixed |= 1 << (i - 6)
			ones |= uint(l&1) << (i - 6)
		}
	}
	for i := ones; i < t.size; i = ((i|fixed)+1)&^fixed | ones {
		t.words[i] |= points
	}
}

// countClause counts a part that is one clause: all assignments but one, or all
// if a hidden variable can satisfy it. Search would take quadratic time.
func (w *worker) countClause(p *part) *num.Int {
	var lits []sat.Lit
	switch {
	case len(p.pairs) == 1:
		lits = []sat.Lit{p.pairs[0].a, p.pairs[0].b}
	case len(p.triples) == 1:
		lits = []sat.Lit{p.triples[0].a, p.triples[0].b, p.triples[0].c}
	default:
		lits = w.formula.literals[p.longs[0].start:p.longs[0].end]
	}
	all, falsifying := w.pool.Get(1), w.pool.Get(1)
	doublings := 0
	for _, l := range lits {
		switch weights := w.formula.weights[l.Var()]; {
		case w.finder.value[l] != sat.Unset:
		case w.formula.hidden[l.Var()]:
			falsifying.SetWord(0)
		case weights != nil:
			all.Mul(&weights[bothWeights])
			falsifying.Mul(&weights[l.Not()&1])
		default:
			doublings++
		}
	}
	all.Shift(doublings)
	all.Sub(falsifying)
	w.pool.Put(falsifying)
	return all
}
