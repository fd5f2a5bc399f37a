// Package unary encodes boxes with a variable for each value of each attribute,
// as in the paper's sec:enc-issues.
package unary

import (
	"context"
	"fmt"
	"math/big"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/geores"
)

// Limits on the encoding, which is exponential in the widths.
const (
	MaxVars    = 1 << 22
	MaxClauses = 1 << 23
)

// CNF returns a formula that is satisfiable exactly if the boxes leave a point
// uncovered. The variables are the values of the first attribute from 0 up, then
// those of the next. Each attribute has a clause that demands some value, and a
// box has a clause against each combination of values in its non-λ intervals.
//
// Nothing forbids two values for one attribute, so the number of models is not
// the number of points.
func CNF(ctx context.Context, space geores.Space, boxes []geores.Box) (*cnf.Formula, error) {
	if err := checkSize(space, boxes); err != nil {
		return nil, err
	}
	f := &cnf.Formula{}
	first := make([]cnf.Lit, len(space))
	for attr, width := range space {
		first[attr] = cnf.Lit(f.Vars + 1)
		domain := make([]cnf.Lit, 1<<width)
		for value := range domain {
			domain[value] = first[attr] + cnf.Lit(value)
		}
		f.Add(domain...)
	}
	var forbid func(b geores.Box, attr int, clause []cnf.Lit)
	forbid = func(b geores.Box, attr int, clause []cnf.Lit) {
		for attr < len(b) && b[attr].Len == 0 {
			attr++
		}
		if attr == len(b) {
			f.Add(clause...)
			return
		}
		for value, high := b[attr].Bounds(space[attr]); value <= high; value++ {
			forbid(b, attr+1, append(clause, -first[attr]-cnf.Lit(value)))
		}
	}
	clause := make([]cnf.Lit, 0, len(space))
	for _, b := range boxes {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		forbid(b, 0, clause)
	}
	return f, nil
}

func checkSize(space geores.Space, boxes []geores.Box) error {
	vars, clauses, power := new(big.Int), big.NewInt(int64(len(space))), new(big.Int)
	one := big.NewInt(1)
	for _, width := range space {
		vars.Add(vars, power.Lsh(one, uint(width)))
	}
	for _, b := range boxes {
		open := 0
		for attr, x := range b {
			if x.Len > 0 {
				open += space[attr] - x.Len
			}
		}
		clauses.Add(clauses, power.Lsh(one, uint(open)))
	}
	if vars.Cmp(big.NewInt(MaxVars)) > 0 || clauses.Cmp(big.NewInt(MaxClauses)) > 0 {
		return fmt.Errorf("in unary, these %d boxes take %v variables and %v clauses; the limits are %d and %d",
			len(boxes), vars, clauses, MaxVars, MaxClauses)
	}
	return nil
}
