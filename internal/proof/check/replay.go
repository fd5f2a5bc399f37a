package check

import (
	"errors"
	"slices"
)

// replay checks RUP, where a lemma comes without hints and unit propagation
// must find them.
//
// Between steps the trail holds what the clauses force with no assumption. The
// reason of each such literal is a unit clause, derived on the spot if need be,
// so that its derivation counts once however many lemmas use it.
type replay struct {
	trail
	watches [][]watch // by literal: the clauses that have it first or second
	head    int       // trail entries already propagated
	byHash  map[uint64][]ref
}

// watch names a clause and one of its literals; while that is true the clause
// need not be looked at.
type watch struct {
	clause  ref
	blocker lit
}

func newReplay(g *graph) *replay {
	r := &replay{trail: trail{graph: g}, byHash: map[uint64][]ref{}}
	r.makeRoom()
	for c := ref(0); int(c) < g.inputs && g.empty == none; c++ {
		r.attach(c)
	}
	return r
}

func (r *replay) makeRoom() {
	r.grow()
	for len(r.watches) < len(r.truth) {
		r.watches = append(r.watches, nil)
	}
}

func (r *replay) apply(s *step) error {
	lemma := r.intern(s.lits)
	r.makeRoom()
	if s.deletion {
		r.remove(lemma)
		return nil
	}
	r.used = r.used[:0]
	root := len(r.order)
	implied := r.conflicts(lemma, noLit)
	valid := implied || r.isRAT(lemma)
	r.backtrack(root)
	if !valid {
		return errors.New("the clause does not follow by unit propagation")
	}
	r.attach(r.addLemma(lemma, r.used, !implied))
	return nil
}

// conflicts reports whether assuming lits but except false ends in a conflict.
func (r *replay) conflicts(lits []lit, except lit) bool {
	if r.falsify(lits, except) {
		return true
	}
	conflict := r.propagate()
	if conflict != none {
		r.explain(conflict, lits)
	}
	return conflict != none
}

// isRAT reports whether each resolvent of lemma on its first literal gives a
// conflict. The trail holds the lemma's negation, propagated.
func (r *replay) isRAT(lemma []lit) bool {
	if len(lemma) == 0 {
		return false
	}
	clash, size := lemma[0].not(), len(r.order)
	for _, c := range r.containing(clash) {
		// Propagation reorders a clause in place, hence the copy.
		if !r.conflicts(slices.Clone(r.literals(c)), clash) {
			return false
		}
		r.backtrack(size)
	}
	return true
}

func (r *replay) backtrack(size int) {
	r.undo(size)
	r.head = size
}

// attach makes c take part in propagation and draws what it forces outright.
func (r *replay) attach(c ref) {
	lits := r.literals(c)
	open := 0
	for i, l := range lits {
		if r.truth[l] >= 0 {
			lits[i], lits[open] = lits[open], l
			open++
		}
	}
	if len(lits) > 1 {
		key := hash(lits)
		r.byHash[key] = append(r.byHash[key], c)
		r.watches[lits[0]] = append(r.watches[lits[0]], watch{c, lits[1]})
		r.watches[lits[1]] = append(r.watches[lits[1]], watch{c, lits[0]})
	}
	conflict := none
	switch {
	case open == 0:
		conflict = c
	case open == 1 && r.truth[lits[0]] == 0:
		root := len(r.order)
		r.assign(lits[0], c)
		conflict = r.propagate()
		for _, l := range r.order[root:] {
			if reason := r.reason[l.variable()]; r.clauses[reason].size > 1 {
				r.reason[l.variable()] = r.derive([]lit{l}, reason)
			}
		}
	}
	if conflict != none {
		r.derive(nil, conflict)
	}
}

// derive adds lits, which is what remains of c without its false literals.
func (r *replay) derive(lits []lit, c ref) ref {
	r.used = r.used[:0]
	r.explain(c, nil)
	return r.add(lits, r.used)
}

// remove deletes one clause with these literals. Unit clauses stay, as they do
// in other checkers, and so does a deletion that names no clause: keeping a
// clause can never make a wrong proof pass.
func (r *replay) remove(lits []lit) {
	key := hash(lits)
	slices.Sort(lits)
	bucket := r.byHash[key]
	for i, c := range bucket {
		if slices.Equal(lits, slices.Sorted(slices.Values(r.literals(c)))) {
			r.clauses[c].deleted = true
			if r.byHash[key] = slices.Delete(bucket, i, i+1); len(bucket) == 1 {
				delete(r.byHash, key)
			}
			return
		}
	}
}

// hash does not depend on the order of lits.
func hash(lits []lit) uint64 {
	var sum uint64
	for _, l := range lits {
		x := (uint64(l) + 1) * 0x9e3779b97f4a7c15
		x = (x ^ x>>29) * 0xbf58476d1ce4e5b9
		sum += x ^ x>>32
	}
	return sum
}

// propagate assigns forced literals and returns a false clause, or none.
// Afterwards, unless there is a conflict, a clause with a false watch has a
// true literal that was assigned no later.
func (r *replay) propagate() ref {
	truth := r.truth
	for ; r.head < len(r.order); r.head++ {
		falsified := r.order[r.head].not()
		list := r.watches[falsified]
		kept := list[:0]
	clauses:
		for i, w := range list {
			if truth[w.blocker] > 0 {
				kept = append(kept, w)
				continue
			}
			if r.clauses[w.clause].deleted {
				continue
			}
			lits := r.literals(w.clause)
			other := lits[0] ^ lits[1] ^ falsified
			if truth[other] > 0 {
				kept = append(kept, watch{w.clause, other})
				continue
			}
			for j := 2; j < len(lits); j++ {
				switch l := lits[j]; truth[l] {
				case 1:
					kept = append(kept, watch{w.clause, l})
					continue clauses
				case 0:
					lits[0], lits[1], lits[j] = other, l, falsified
					r.watches[l] = append(r.watches[l], watch{w.clause, other})
					continue clauses
				}
			}
			if truth[other] < 0 {
				r.watches[falsified] = append(kept, list[i:]...)
				return w.clause
			}
			kept = append(kept, w)
			r.assign(other, w.clause)
		}
		r.watches[falsified] = kept
	}
	return none
}
