package encode

import (
	"errors"
	"fmt"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/geores"
	"github.com/geosat-solver/geosat/internal/base/gates"
	"github.com/geosat-solver/geosat/internal/box/gapindex"
)

// TupleDNF returns the formula whose models are the given tuples. It has a term
// for each, in their order.
func TupleDNF(space geores.Space, tuples [][]uint64) (*cnf.Formula, error) {
	if err := checkTuples(space, tuples); err != nil {
		return nil, err
	}
	f := &cnf.Formula{Vars: space.Bits(), DNF: true}
	unit := make(geores.Box, len(space))
	var lits []cnf.Lit
	for _, tuple := range tuples {
		for attr, width := range space {
			unit[attr] = geores.Interval{Bits: tuple[attr], Len: width}
		}
		lits = AppendTerm(lits[:0], space, unit)
		if err := add(f, lits...); err != nil {
			return nil, err
		}
	}
	return f, nil
}

// Gaps returns the dyadic gap boxes of a relation sorted by its attributes from
// the first to the last. They are disjoint, and cover all but the tuples.
func Gaps(space geores.Space, tuples [][]uint64) ([]geores.Box, error) {
	if err := checkTuples(space, tuples); err != nil {
		return nil, err
	}
	order := make([]int, len(space))
	for attr := range order {
		order[attr] = attr
	}
	var gaps []geores.Box
	for gap := range gapindex.Sorted(space, tuples, order).Gaps() {
		gaps = append(gaps, append(geores.Box{}, gap...))
	}
	return gaps, nil
}

// GapDNF returns the formula whose models are all points but the given tuples. It
// has a term for each of [Gaps]; [Merge] may shorten it.
func GapDNF(space geores.Space, tuples [][]uint64) (*cnf.Formula, error) {
	gaps, err := Gaps(space, tuples)
	if err != nil {
		return nil, err
	}
	return DNF(space, gaps)
}

func checkTuples(space geores.Space, tuples [][]uint64) error {
	if err := space.Validate(); err != nil {
		return err
	}
	for i, tuple := range tuples {
		if len(tuple) != len(space) {
			return fmt.Errorf("tuple %d has %d values for %d attributes", i+1, len(tuple), len(space))
		}
		for attr, width := range space {
			if tuple[attr]>>width != 0 {
				return fmt.Errorf("tuple %d: %d does not fit in %d bits", i+1, tuple[attr], width)
			}
		}
	}
	return nil
}

// Require adds to a CNF formula the condition that one of the terms holds. Each
// term gets a new variable that is defined to equal it, so the models that meet
// the condition keep their number.
func Require(f *cnf.Formula, terms *cnf.Rows) error {
	if f.DNF {
		return errors.New("gates need a formula of clauses, not one of terms")
	}
	for term := range terms.All() {
		for _, lit := range term {
			f.Vars = max(f.Vars, lit.Var())
		}
	}
	if f.Vars+terms.Len() > cnf.MaxVars {
		return fmt.Errorf("the formula would pass the limit of %d variables", cnf.MaxVars)
	}
	first := cnf.Lit(f.Vars + 1)
	f.Vars += terms.Len()
	for clause := range gates.AnyTerm(terms.All(), first) {
		if err := add(f, clause...); err != nil {
			return err
		}
	}
	return nil
}
