package dpll

import (
	"errors"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
)

// Plain returns a formula of clauses alone that has the models of f in which the literals
// are true, for programs that read neither terms nor XOR rows. The variables that it adds are
// auxiliary. It shares storage with f.
func Plain(f *cnf.Formula, assume ...cnf.Lit) (*cnf.Formula, error) {
	if err := errors.Join(f.Validate(), checkLiterals(f, assume)); err != nil {
		return nil, err
	}
	p, _ := problem.Lower(&cnf.Formula{Vars: f.Vars, Clauses: f.Clauses, DNF: f.DNF, XORs: f.XORs})
	return withClauses(f, p.Assuming(assume))
}

// Plain returns the circuit's task with clauses that have its models, as [Plain] does.
func (c *Circuit) Plain(assume ...cnf.Lit) (*cnf.Formula, error) {
	if err := c.checkAssumptions(assume); err != nil {
		return nil, err
	}
	f, err := withClauses(c.Task(), c.nodes.Clauses(c.task.Vars).Assuming(assume))
	if err == nil && !f.Task.Projected() { // The variables of the nodes need not be defined.
		shown := make([]int, c.task.Vars)
		for i := range shown {
			shown[i] = i + 1
		}
		f.Project(shown...)
	}
	return f, err
}

func withClauses(f *cnf.Formula, p *problem.Problem) (*cnf.Formula, error) {
	plain := *f
	plain.Vars, plain.Auxiliary, plain.Clauses, plain.DNF, plain.XORs = p.Vars, p.Vars-f.Own(), p.Clauses, false, cnf.Rows{}
	return &plain, plain.Validate()
}
