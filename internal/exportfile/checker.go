package exportfile

import (
	"context"
	"errors"
	"fmt"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/budget"
	"github.com/geosat-solver/geosat/internal/sat"
)

var errNoModel = errors.New("the clauses rule this model out, so it is not a model of this export")

// checker decides whether assignments extend to models of a formula. A solver
// that lists projected models prints only the shown variables, so that can take
// a search. Listed models tend to begin alike, and what one shares with the last
// stays on the trail.
type checker struct {
	solver   *sat.Solver
	declared int    // the formula's variables
	given    []bool // by literal: the model being read has it
	model    []sat.Lit
	last     []step
}

// step is a literal of a model, and the level that was open before it.
type step struct {
	lit   sat.Lit
	level int
}

func newChecker(ctx context.Context, f *cnf.Formula) *checker {
	used := 0 // A header may declare far more.
	for clause := range f.Clauses.All() {
		for _, l := range clause {
			used = max(used, l.Var())
		}
	}
	c := &checker{solver: sat.New(used+1, budget.New(ctx, budget.Unlimited)), declared: f.Vars, given: make([]bool, 2*used+2)}
	sat.AddRows(&f.Clauses, c.solver.Add)
	return c
}

// add takes the next literal of a model.
func (c *checker) add(lit int) error {
	if lit > c.declared || lit < -c.declared {
		return fmt.Errorf("the model has the literal %d, but the formula has %d variables, so it is not a model of this export", lit, c.declared)
	}
	if l := sat.FromDIMACS(cnf.Lit(lit)); int(l) < len(c.given) && !c.given[l] {
		if c.given[l.Not()] {
			return errBothSigns(lit)
		}
		c.given[l], c.model = true, append(c.model, l)
	}
	return nil
}

// end judges the model. After an error the checker is of no more use.
func (c *checker) end() error {
	s, model := c.solver, c.model
	for _, l := range model {
		c.given[l] = false
	}
	c.model = model[:0]
	if s.Refuted() {
		return errNoModel
	}
	shared := 0
	for shared < min(len(model), len(c.last)) && model[shared] == c.last[shared].lit {
		shared++
	}
	if shared < len(c.last) {
		s.Backtrack(c.last[shared].level)
		c.last = c.last[:shared]
	}
	for _, l := range model[shared:] {
		c.last = append(c.last, step{l, s.Level()})
		if value := s.Values()[l]; value == sat.False || value == sat.Unset && !s.Assume(l) {
			return errNoModel
		}
	}
	if len(s.Trail()) == len(c.given)/2-1 { // Every variable is set, without a conflict.
		return nil
	}
	switch s.Solve() {
	case sat.Sat:
		return nil
	case sat.Unsat:
		return errNoModel
	default:
		return context.Cause(s.Work.Context())
	}
}
