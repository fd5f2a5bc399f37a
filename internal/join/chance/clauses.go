package chance

import (
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/join/decimal"
)

const (
	// A conjunction is multiplied out unless that makes over growth times its operands'
	// terms, or an operand has more than mostTerms. Then they get gates instead.
	growth    = 2
	mostTerms = 1 << 10
)

// count asks the counter for the probability that a formula fails.
func (s *solver) count(f *formula) decimal.Number {
	e := encoder{lineages: s.lineages, number: map[int]cnf.Lit{}, expanded: map[*formula][]term{}, gates: map[*formula]cnf.Lit{}}
	for _, t := range e.terms(f) {
		e.out.Add(t.negated()...)
	}
	failing, err := s.Count(s.ctx, &e.out)
	if err != nil {
		s.err = err
		return decimal.Number{}
	}
	p, _ := decimal.OfRat(failing) // It is made of decimals by sums and products.
	return p.Complement()
}

// term is a conjunction of literals in ascending order.
type term []cnf.Lit

func (t term) negated() (clause []cnf.Lit) {
	for _, lit := range t {
		clause = append(clause, -lit)
	}
	return clause
}

// encoder writes a formula as a disjunction of terms, over its own variables and gates.
type encoder struct {
	*lineages
	out      cnf.Formula
	number   map[int]cnf.Lit // in out, of the lineage's variables
	expanded map[*formula][]term
	gates    map[*formula]cnf.Lit
}

func (e *encoder) fresh() cnf.Lit {
	e.out.Vars++
	return cnf.Lit(e.out.Vars)
}

func (e *encoder) terms(f *formula) (terms []term) {
	if terms, done := e.expanded[f]; done {
		return terms
	}
	switch {
	case f.lit != 0:
		terms = []term{{e.renumber(f.lit)}}
	case f.or:
		for _, g := range f.operands() {
			terms = append(terms, e.terms(g)...)
		}
	default:
		terms = e.product(f.a, f.b)
	}
	slices.SortFunc(terms, slices.Compare)
	e.expanded[f] = slices.CompactFunc(terms, slices.Equal)
	return e.expanded[f]
}

func (e *encoder) renumber(lit cnf.Lit) cnf.Lit {
	v := lit.Var()
	if e.number[v] == 0 {
		e.number[v] = e.fresh()
		e.out.Weigh(e.out.Vars, e.odds[v].Rat(), e.odds[v].Complement().Rat())
	}
	if lit < 0 {
		return -e.number[v]
	}
	return e.number[v]
}

func (e *encoder) product(f, g *formula) (terms []term) {
	left, right := e.terms(f), e.terms(g)
	tooMany := len(left)*len(right) > growth*(len(left)+len(right))
	if tooMany || len(left) > mostTerms {
		left = []term{{e.gate(f)}}
	}
	if tooMany || len(right) > mostTerms {
		right = []term{{e.gate(g)}}
	}
	for _, a := range left {
		for _, b := range right {
			if t := slices.Concat(a, b); !slices.ContainsFunc(a, func(lit cnf.Lit) bool { return slices.Contains(b, -lit) }) {
				slices.Sort(t)
				terms = append(terms, slices.Compact(t))
			}
		}
	}
	return terms
}

// gate returns a variable that is defined as a formula, and so changes no count.
func (e *encoder) gate(f *formula) cnf.Lit {
	if e.gates[f] == 0 {
		var none term
		for _, t := range e.terms(f) {
			none = append(none, -e.conjunction(t))
		}
		e.gates[f] = -e.conjunction(none)
	}
	return e.gates[f]
}

func (e *encoder) conjunction(t term) cnf.Lit {
	if len(t) == 1 {
		return t[0]
	}
	all := e.fresh()
	for _, lit := range t {
		e.out.Add(-all, lit)
	}
	e.out.Add(append(t.negated(), all)...)
	return all
}
