package check

import (
	"errors"
	"fmt"
	"slices"
)

// hinted checks LRAT, where each lemma lists the clauses that become unit, in
// order, once its literals are assumed false.
type hinted struct {
	trail
	ids table
}

func newHinted(g *graph) *hinted {
	h := &hinted{trail: trail{graph: g}}
	for c := range g.inputs {
		h.ids.set(int64(c)+1, int32(c))
	}
	return h
}

// live returns the clause that has this number now, or none.
func (h *hinted) live(id int64) ref {
	if c := ref(h.ids.get(id)); c != none && !h.clauses[c].deleted {
		return c
	}
	return none
}

func (h *hinted) apply(s *step) error {
	if s.deletion {
		for _, id := range s.hints {
			if c := h.live(id); c != none {
				h.clauses[c].deleted = true
			}
		}
		return nil
	}
	if h.live(s.id) != none {
		return fmt.Errorf("clause number %d is already in use; is this a proof of another formula?", s.id)
	}
	for _, id := range s.hints {
		if id = max(id, -id); h.live(id) == none {
			return fmt.Errorf("clause %d names clause %d, which does not exist or was deleted", s.id, id)
		}
	}
	lemma := h.intern(s.lits)
	h.grow()
	h.used = h.used[:0]
	defer h.undo(0)

	units, rest := splitHints(s.hints)
	implied, err := h.follow(lemma, noLit, units)
	if err == nil && !implied {
		err = h.checkRAT(lemma, rest)
	}
	if err != nil {
		return fmt.Errorf("clause %d does not follow: %w", s.id, err)
	}
	h.ids.set(s.id, int32(h.addLemma(lemma, h.used, !implied)))
	return nil
}

// splitHints cuts hints before the first negative one.
func splitHints(hints []int64) (units, rest []int64) {
	if i := slices.IndexFunc(hints, func(id int64) bool { return id < 0 }); i >= 0 {
		return hints[:i], hints[i:]
	}
	return hints, nil
}

// follow assumes lits but except false, propagates the hinted clauses and
// reports whether that ends in a conflict.
func (h *hinted) follow(lits []lit, except lit, hints []int64) (bool, error) {
	if h.falsify(lits, except) {
		return true, nil
	}
	for _, id := range hints {
		c, open := h.live(id), noLit
		for _, l := range h.literals(c) {
			if h.truth[l] < 0 {
				continue
			}
			if open != noLit {
				return false, fmt.Errorf("hint %d is neither unit nor false", id)
			}
			open = l
		}
		if open == noLit {
			h.explain(c, nil)
			return true, nil
		}
		if h.truth[open] == 0 {
			h.assign(open, c)
		}
	}
	return false, nil
}

// checkRAT requires a conflict for each resolvent of lemma on its first
// literal. A negative hint names the other clause; the hints after it give the
// conflict.
func (h *hinted) checkRAT(lemma []lit, hints []int64) error {
	errOpen := errors.New("its hints reach no conflict")
	if len(lemma) == 0 {
		return errOpen
	}
	groups := map[ref][]int64{}
	for len(hints) > 0 {
		c := h.live(-hints[0])
		groups[c], hints = splitHints(hints[1:])
	}
	clash, size := lemma[0].not(), len(h.order)
	for _, c := range h.containing(clash) {
		conflict, err := h.follow(h.literals(c), clash, groups[c])
		if err != nil {
			return err
		}
		if !conflict {
			return errOpen
		}
		h.undo(size)
	}
	return nil
}
