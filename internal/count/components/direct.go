package components

import (
	"math/big"

	"github.com/geosat-solver/geosat/internal/base/bignum"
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

// maxRunningProduct is the longest clause whose weights are multiplied one by one,
// which allocates nothing but takes quadratic time.
const maxRunningProduct = 32

// countDirectly counts a part by a shortcut, or returns nil if none applies.
func (w *worker) countDirectly(p *part) *bignum.Int {
	switch {
	case w.opts.NoShortcuts:
		return nil
	case p.size() == len(p.vars)+1:
		return w.countClause(p)
	case len(p.vars) > wordsized.MaxVars || w.exactKeys != nil:
		return nil
	case w.opts.Threads > 1 && len(w.frames) < sharedDepth && len(p.vars) >= minSharedVars:
		return nil
	}
	return w.countNarrow(p)
}

// countNarrow hands a part without weights to the counter that works in words.
func (w *worker) countNarrow(p *part) *bignum.Int {
	f, n, cells := w.formula, &w.narrow, w.finder.cells
	activity, unit := w.solver.Activity()
	needsLearning := len(p.vars) > maxNarrowProjected && w.decisions < calmDecisions*(w.solver.Stats.Conflicts+1)
	n.Reset()
	n.Pure, n.Choices = !w.opts.NoPure, w.finishesChoices()
	for i, v := range p.vars {
		if f.weights[v] != nil || f.hidden[v] && needsLearning {
			return nil
		}
		cells[v].group = uint32(i) // The split is done with it.
		n.Names[i] = int32(v)
		n.SetVar(uint32(i), f.varKeys[v], w.priority[v]+activityWeight/unit*activity[v], !f.hidden[v])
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
	return w.pool.Get(n.Count(len(p.vars)))
}

// countClause counts a part that is one clause: all assignments but one, or all
// if a hidden variable can satisfy it. Search would take quadratic time.
func (w *worker) countClause(p *part) *bignum.Int {
	var lits []sat.Lit
	switch {
	case len(p.pairs) == 1:
		lits = []sat.Lit{p.pairs[0].a, p.pairs[0].b}
	case len(p.triples) == 1:
		lits = []sat.Lit{p.triples[0].a, p.triples[0].b, p.triples[0].c}
	default:
		lits = w.formula.literals[p.longs[0].start:p.longs[0].end]
	}
	if w.pen != nil {
		return w.pool.Get(w.recordClause(lits))
	}
	all, falsifying := w.pool.Get(1), w.pool.Get(1)
	var sums, falses []*big.Int // of a long clause, to be multiplied pairwise
	doublings := 0
	for _, l := range lits {
		ifFalse := bignum.IfTrue * (l & 1) // A negative literal is false if its variable is true.
		switch weights := w.formula.weights[l.Var()]; {
		case w.finder.value[l] != sat.Unset:
		case w.formula.hidden[l.Var()]:
			falsifying.SetWord(0)
		case weights == nil:
			doublings++
		case len(lits) > maxRunningProduct:
			given := w.problem.Weights[int(l.Var())]
			sums, falses = append(sums, given.Sum()), append(falses, given.Of(l.Not().DIMACS()))
		default:
			all.Mul(&weights[bignum.IfFree])
			falsifying.Mul(&weights[ifFalse])
		}
	}
	if sums != nil {
		all.SetBig(bignum.Product(sums))
		if word, _ := falsifying.Word(); word != 0 {
			falsifying.SetBig(bignum.Product(falses))
		}
	}
	all.Shift(doublings)
	all.Sub(falsifying)
	w.pool.Put(falsifying)
	return all
}

// recordClause is countClause for a worker that builds nodes.
func (w *worker) recordClause(lits []sat.Lit) uint64 {
	shown, satisfiable := make([]int32, 0, 16), false
	for _, l := range lits {
		switch {
		case w.finder.value[l] != sat.Unset:
		case w.formula.hidden[l.Var()]:
			satisfiable = true
		default:
			shown = append(shown, int32(l.DIMACS()))
		}
	}
	if !satisfiable {
		return w.pen.Clause(shown)
	}
	mark := w.pen.Begin()
	for _, l := range shown {
		w.pen.Free(max(l, -l))
	}
	return w.pen.Product(mark)
}
