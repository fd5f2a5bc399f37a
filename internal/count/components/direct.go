package components

import (
	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/algebra"
	"github.com/geosat-solver/geosat/internal/count/components/wordsized"
	"github.com/geosat-solver/geosat/internal/sat"
)

// maxNarrowProjected is the size past which a part with hidden variables stays
// in the general search, where the kernel refutes branches by learning. The
// bound is lifted while that search makes calmDecisions or more a conflict.
const (
	maxNarrowProjected = 30
	calmDecisions      = 50
)

// sharedDepth is how many decisions stay in the general search when there are
// other threads, since only those can be handed over.
const sharedDepth = 6

// countDirectly counts a part by a shortcut, or returns nil if none applies.
func (w *worker) countDirectly(p *part) *algebra.Value {
	switch {
	case w.Off.Has(Shortcuts):
		return nil
	case p.size() == len(p.vars)+1:
		return w.countClause(p)
	case len(p.vars) > wordsized.MaxVars || w.exactKeys != nil || !w.traits.TakesCounts() && !w.traits.Stores:
		return nil
	case w.Threads > 1 && len(w.frames) < sharedDepth && len(p.vars) >= minSharedVars:
		return nil
	}
	return w.countNarrow(p)
}

// countNarrow hands a part to the counter that works in words, if its value will fit one.
func (w *worker) countNarrow(p *part) *algebra.Value {
	f, n, cells := w.formula, &w.narrow, w.finder.cells
	activity, scale := w.activity()
	needsLearning := len(p.vars) > maxNarrowProjected && w.decisions < calmDecisions*(w.solver.Stats.Conflicts+1)
	n.Reset()
	n.Pure, n.Choices = !w.Off.Has(Pure), w.finishesChoices()
	for i, v := range p.vars {
		if f.weighted[v] && w.traits.Weighs || f.hidden[v] && needsLearning {
			return nil
		}
		cells[v].group = uint32(i) // The split is done with it.
		n.Names[i] = cnf.Lit(v)
		n.SetVar(uint32(i), f.varKeys[v], w.priority[v]+scale*activity[v], !f.hidden[v])
	}
	for _, c := range p.pairs {
		n.AddPair(2*cells[c.a.Var()].group|uint32(c.a&1), 2*cells[c.b.Var()].group|uint32(c.b&1))
	}
	add := func(id uint32, lits ...sat.Lit) {
		var sides [2]uint64
		for _, l := range lits {
			if w.finder.value[l] == sat.Unset {
				sides[l&1] |= 1 << cells[l.Var()].group
			} else {
				sides[0] |= wordsized.Lost
			}
		}
		n.AddClause(sides[0], sides[1], id)
	}
	for _, c := range p.triples {
		add(c.id, c.a, c.b, c.c)
	}
	for _, c := range p.longs {
		add(c.id, f.literals[c.start:c.end]...)
	}
	n.Work = w.solver.Work
	count := w.pen.Zero()
	count.SetWord(n.Count(len(p.vars)))
	return count
}

// countClause counts a part that is one clause: all assignments but one, or all
// if a hidden variable can satisfy it. Search would take quadratic time.
func (w *worker) countClause(p *part) *algebra.Value {
	var lits []sat.Lit
	switch {
	case len(p.pairs) == 1:
		lits = []sat.Lit{p.pairs[0].a, p.pairs[0].b}
	case len(p.triples) == 1:
		lits = []sat.Lit{p.triples[0].a, p.triples[0].b, p.triples[0].c}
	default:
		lits = w.formula.literals[p.longs[0].start:p.longs[0].end]
	}
	falsifying, free, satisfiable := w.set[:0], w.free[:0], false
	for _, l := range lits {
		switch {
		case w.finder.value[l] != sat.Unset:
		case w.formula.hidden[l.Var()]:
			satisfiable = true
		default:
			falsifying, free = append(falsifying, l.Not().DIMACS()), append(free, cnf.Lit(l.Var()))
		}
	}
	if w.set, w.free = falsifying, free; !satisfiable && !w.traits.Counts {
		return algebra.AllBut(w.pen, falsifying)
	}
	all := w.pen.Product(nil, free, nil)
	if !satisfiable {
		one := w.pen.Product(falsifying, nil, nil)
		all.Sub(one)
		w.pen.Drop(one)
	}
	return all
}
