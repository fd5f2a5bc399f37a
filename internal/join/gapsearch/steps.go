package gapsearch

import (
	"github.com/geosat-solver/geosat/internal/base/bignum"
	"github.com/geosat-solver/geosat/internal/join/hypergraph"
	"github.com/geosat-solver/geosat/internal/tetris"
)

// role is what a step does for the join.
type role struct {
	stage *stage // nil where a row of the head is complete
	// memo, unless nil, holds the counts below the step.
	memo *table[bignum.Nat]
	// once makes a target that the memo holds count 0: its rows have been found.
	once bool
}

// roots lays out the steps. To count, they follow the forest. To list, or to
// count below a variable that the head drops, they follow a chain instead.
func (k *knowledge) roots() []*tetris.Step {
	f := k.forest
	if k.yield != nil {
		return append(k.gates(f.Roots), k.chain(f.Chain(f.Roots)))
	}
	// No part is counted before all are known to have an answer.
	roots := k.gates(f.Roots)
	for _, v := range f.Roots {
		if !f.Leading.Has(v) {
			continue
		}
		root := k.counting(v)
		roots = append(roots, root)
		if k.options.Threads > 1 && f.Head.Has(v) && len(f.Children[v]) > 0 {
			for _, sg := range k.stages[v] {
				if root.Shared = sg.before+sg.bits <= tetris.MaxSharedBits; root.Shared {
					root = root.Parts[0]
				}
			}
		}
	}
	return roots
}

// steps returns the first step of a variable, whose last has the given parts.
func (k *knowledge) steps(v int, parts []*tetris.Step, like tetris.Step) *tetris.Step {
	for i := len(k.stages[v]) - 1; i >= 0; i-- {
		sg, st := k.stages[v][i], like
		st.Level, st.Bits, st.Parts = sg.level, sg.bits, parts
		parts = []*tetris.Step{k.newStep(st, sg)}
	}
	return parts[0]
}

func (k *knowledge) newStep(st tetris.Step, sg *stage) *tetris.Step {
	st.ID = uint32(len(k.roles))
	k.roles = append(k.roles, role{stage: sg})
	return &st
}

// remembering gives the first step of a variable a memo on its context.
func (k *knowledge) remembering(st *tetris.Step, v int) {
	if !k.options.NoMemo {
		st.Recalls = true
		k.roles[st.ID].memo = &table[bignum.Nat]{key: k.keyOf(hypergraph.NewKey(k.forest.Ancestors[v], k.forest.Context[v]))}
	}
}

// counting returns the step that counts the head's values in a subtree.
func (k *knowledge) counting(v int) (st *tetris.Step) {
	f := k.forest
	switch {
	case !f.Leading.Has(v):
		return k.deciding(v)
	case f.Projects(v):
		st = k.chain(f.Chain([]int{v}))
	default:
		var parts []*tetris.Step
		for _, child := range f.Children[v] {
			parts = append(parts, k.counting(child))
		}
		st = k.steps(v, parts, tetris.Step{})
	}
	if f.CountRecurs(v) {
		k.remembering(st, v)
	}
	return st
}

// deciding returns the step that tells whether a subtree can be given values.
func (k *knowledge) deciding(v int) *tetris.Step {
	if k.deciders[v] == nil {
		var parts []*tetris.Step
		for _, child := range k.forest.Children[v] {
			parts = append(parts, k.deciding(child))
		}
		if k.deciders[v] = k.steps(v, parts, tetris.Step{Hidden: true}); k.forest.Recurs(v) {
			k.remembering(k.deciders[v], v)
		}
	}
	return k.deciders[v]
}

// gates returns the steps that test siblings before any is listed, so that
// listing meets no dead end twice. An only child that leads to the head is its own test.
func (k *knowledge) gates(siblings []int) (gates []*tetris.Step) {
	if len(siblings) == 1 && k.forest.Leading.Has(siblings[0]) {
		return nil
	}
	for _, v := range siblings {
		gates = append(gates, k.deciding(v))
	}
	return gates
}

// chain returns the step that finds each distinct value of a chain's head variables.
func (k *knowledge) chain(links []hypergraph.Link) *tetris.Step {
	var next *tetris.Step
	if k.yield != nil || links[len(links)-1].Seen != nil {
		next = k.newStep(tetris.Step{Recalls: true}, nil)
	}
	for i := len(links) - 1; i >= 0; i-- {
		l := links[i]
		parts := k.gates(k.forest.Children[l.Var])
		if next != nil {
			parts = append(parts, next)
		}
		if l.Seen != nil {
			r := &k.roles[next.ID]
			next.Recalls, r.once, r.memo = true, true, &table[bignum.Nat]{key: k.keyOf(*l.Seen), exact: true}
		}
		next = k.steps(l.Var, parts, tetris.Step{Ordered: true})
	}
	return next
}
