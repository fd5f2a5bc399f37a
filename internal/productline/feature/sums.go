package feature

import (
	"math/big"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
)

// A sum is written in the first of three ways that is small enough: as clauses over its
// own literals, as a decision diagram, or as a binary adder.
const (
	maxPairwise     = 1 << 9 // members of a group that exclude each other two by two
	directPerTerm   = 32     // literals in the longer clauses, for each term
	maxDiagramWidth = 6      // nodes in a layer; a count may try each of their assignments
	maxWordBits     = 61     // of the sum of all weights, for the first two ways
)

// Several adders over the same variables count badly, since their bits add up. Where the
// variables are few, sums with unequal weights therefore get more room for clauses.
const (
	fewVariables  = 24
	spareLiterals = 1 << 23
)

type term struct {
	lit    cnf.Lit
	weight *big.Int
}

// inequality says that the weights of the true literals add up to at least bound. The
// weights are positive, at most bound and descending, and the variables are distinct.
type inequality struct {
	terms        []term
	bound, total *big.Int
}

func (q inequality) always() bool { return q.bound.Sign() <= 0 }

func (q inequality) never() bool { return q.total.Cmp(q.bound) < 0 }

// inequalityOf returns the inequality which says that the Sum e has the given value.
func (enc *encoder) inequalityOf(e *Expr, value bool) inequality {
	q := inequality{terms: make([]term, len(e.Args)), bound: new(big.Int).Set(e.sum.bound), total: new(big.Int)}
	weights := make([]big.Int, len(e.Args))
	for i, arg := range e.Args {
		l := enc.define(arg)
		if q.terms[i] = (term{cnf.Lit(l.Var()), weights[i].Set(e.sum.weights[i])}); l < 0 { // w·¬x is w − w·x.
			q.bound.Sub(q.bound, &weights[i])
			weights[i].Neg(&weights[i])
		}
	}
	slices.SortFunc(q.terms, func(a, b term) int { return int(a.lit - b.lit) })
	for i := 1; i < len(q.terms); i++ {
		if earlier, t := q.terms[i-1], q.terms[i]; earlier.lit == t.lit {
			t.weight.Add(t.weight, earlier.weight)
			earlier.weight.SetInt64(0)
		}
	}
	if !value { // s < k is −s ≥ 1 − k.
		q.bound.Sub(big.NewInt(1), q.bound)
	}
	for i := range q.terms {
		t := &q.terms[i]
		if negative := t.weight.Sign() < 0 == value; negative {
			t.lit = -t.lit
			q.bound.Add(q.bound, t.weight.Abs(t.weight))
		}
		t.weight.Abs(t.weight)
	}
	q.terms = slices.DeleteFunc(q.terms, func(t term) bool { return t.weight.Sign() == 0 })
	for _, t := range q.terms {
		if t.weight.Cmp(q.bound) > 0 {
			t.weight.Set(q.bound)
		}
		q.total.Add(q.total, t.weight)
	}
	slices.SortStableFunc(q.terms, func(a, b term) int { return b.weight.Cmp(a.weight) })
	return q
}

// rests returns, for each i, the weight of the terms from i on, if that fits a word.
func (q inequality) rests() ([]int64, bool) {
	if q.total.BitLen() > maxWordBits {
		return nil, false
	}
	rests := make([]int64, len(q.terms)+1)
	for i, t := range slices.Backward(q.terms) {
		rests[i] = rests[i+1] + t.weight.Int64()
	}
	return rests, true
}

func (enc *encoder) sumClauses(q inequality) []clause {
	switch {
	case q.always():
		return nil
	case q.never():
		return []clause{{}}
	}
	room := directPerTerm * len(q.terms)
	if q.terms[0].weight.Cmp(q.terms[len(q.terms)-1].weight) != 0 {
		room += enc.spare
	}
	clauses, ok := q.primeClauses(room)
	if enc.spare = max(enc.spare-literals(clauses), 0); ok {
		return clauses
	}
	return []clause{{enc.sumGate(q)}}
}

// primeClauses lists the minimal sets of terms without which the sum falls short,
// unless those of three or more have more literals than there is room for.
func (q inequality) primeClauses(room int) (clauses []clause, ok bool) {
	rests, ok := q.rests()
	if !ok {
		return nil, false
	}
	n := len(q.terms)
	pairs := min(n, maxPairwise)*maxPairwise/2 + n
	var chosen []cnf.Lit
	// extend adds terms from the given one on, until they weigh more than slack.
	var extend func(from int, slack int64) bool
	extend = func(from int, slack int64) bool {
		if slack < 0 {
			c, _ := normal(slices.Clone(chosen))
			if clauses = append(clauses, c); len(c) == 2 {
				pairs--
			} else {
				room -= len(c)
			}
			return pairs >= 0 && room >= 0
		}
		for i := from; rests[i] > slack; i++ {
			chosen = append(chosen, q.terms[i].lit)
			if !extend(i+1, slack-q.terms[i].weight.Int64()) {
				return false
			}
			chosen = chosen[:len(chosen)-1]
		}
		return true
	}
	ok = extend(0, rests[0]-q.bound.Int64())
	return clauses, ok
}

// sumGate returns a literal that is true exactly if q holds.
func (enc *encoder) sumGate(q inequality) cnf.Lit {
	if q.always() || q.never() || enc.stopped() {
		return enc.constant(q.always())
	}
	if d, ok := newDiagram(q); ok {
		return d.encode(enc)
	}
	return enc.adder(q)
}
