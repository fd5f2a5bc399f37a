package encode

import (
	"fmt"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/geores"
)

// AppendTerm appends the literals that hold exactly inside a box of the space.
func AppendTerm(lits []cnf.Lit, space geores.Space, b geores.Box) []cnf.Lit {
	first := 1
	for attr, x := range b {
		for i := range x.Len {
			lit := cnf.Lit(first + i)
			if x.Bits>>(x.Len-1-i)&1 == 0 {
				lit = -lit
			}
			lits = append(lits, lit)
		}
		first += space[attr]
	}
	return lits
}

// AppendClause appends the clause that holds exactly outside a box of the space.
func AppendClause(lits []cnf.Lit, space geores.Space, b geores.Box) []cnf.Lit {
	start := len(lits)
	lits = AppendTerm(lits, space, b)
	for i := start; i < len(lits); i++ {
		lits[i] = -lits[i]
	}
	return lits
}

// CNF returns the formula whose models are the points that no box covers. It
// has a clause for each box, in their order.
func CNF(space geores.Space, boxes []geores.Box) (*cnf.Formula, error) {
	return formula(space, boxes, false, AppendClause)
}

// DNF returns the formula whose models are the points that some box covers. It
// has a term for each box, in their order.
func DNF(space geores.Space, boxes []geores.Box) (*cnf.Formula, error) {
	return formula(space, boxes, true, AppendTerm)
}

func formula(space geores.Space, boxes []geores.Box, dnf bool, row func([]cnf.Lit, geores.Space, geores.Box) []cnf.Lit) (*cnf.Formula, error) {
	if err := space.Validate(boxes...); err != nil {
		return nil, err
	}
	f := &cnf.Formula{Vars: space.Bits(), DNF: dnf}
	var lits []cnf.Lit
	for _, b := range boxes {
		lits = row(lits[:0], space, b)
		if err := add(f, lits...); err != nil {
			return nil, err
		}
	}
	return f, nil
}

// add appends a row unless that would pass the limits on a formula.
func add(f *cnf.Formula, lits ...cnf.Lit) error {
	if f.Clauses.Len() == cnf.MaxClauses || f.Clauses.Literals()+len(lits) > cnf.MaxLiterals {
		return fmt.Errorf("the formula would pass the limit of %d clauses or %d literals", cnf.MaxClauses, cnf.MaxLiterals)
	}
	f.Clauses.Add(lits...)
	return nil
}

// Point returns the point of the space that a model spells. The literals may
// come in any order, and those of later variables are ignored.
func Point(space geores.Space, model []cnf.Lit) ([]uint64, error) {
	if err := space.Validate(); err != nil {
		return nil, err
	}
	values := make([]cnf.Lit, space.Bits()+1)
	for _, lit := range model {
		if v := lit.Var(); v < len(values) {
			if values[v] == -lit && lit != 0 {
				return nil, fmt.Errorf("the model makes variable %d both true and false", v)
			}
			values[v] = lit
		}
	}
	point := make([]uint64, len(space))
	v := 1
	for attr, width := range space {
		for range width {
			if values[v] == 0 {
				return nil, fmt.Errorf("the model gives variable %d no value", v)
			}
			if point[attr] <<= 1; values[v] > 0 {
				point[attr] |= 1
			}
			v++
		}
	}
	return point, nil
}
