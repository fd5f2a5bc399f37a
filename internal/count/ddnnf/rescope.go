package ddnnf

import (
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
)

// Use says what a circuit does with a variable.
type Use uint8

// The uses.
const (
	Unused   Use = iota // outside the root's scope
	OnlyFree            // free in every model
	Set                 // in a literal
)

// Uses returns the use of each variable up to vars, which none may exceed.
func (c *Circuit) Uses(vars int) []Use {
	uses := make([]Use, vars+1)
	for n := range Node(c.Len()) {
		set, free, _ := c.Parts(n)
		for _, l := range set {
			uses[variable(l)] = Set
		}
		for _, v := range free {
			uses[v] = max(uses[v], OnlyFree)
		}
	}
	return uses
}

// Rescope returns the circuit with more variables that are free in every model,
// and without those of them that drop accepts.
func (c *Circuit) Rescope(more []int32, drop func(v int32) bool) *Circuit {
	b := NewBuilder()
	var kept []int32
	root := b.Copy(c, func(set, free []int32, children []Node) Node {
		kept = slices.DeleteFunc(append(kept[:0], free...), drop)
		return b.Product(set, kept, children)
	})
	return b.Finish(b.Product(nil, more, []Node{root}))
}

// Clauses returns a problem whose models, projected on the variables up to vars,
// are the circuit's. Node n is the variable vars+n, which implies the node.
func (c *Circuit) Clauses(vars int) *problem.Problem {
	p := &problem.Problem{Vars: vars + int(c.Root())}
	if c.Root() == None {
		p.Clauses.Add()
		return p
	}
	holds := func(n Node) cnf.Lit { return cnf.Lit(vars) + cnf.Lit(n) }
	p.Clauses.Add(holds(c.Root()))
	for n := None + 1; n <= c.Root(); n++ {
		set, _, children := c.Parts(n)
		if c.IsSum(n) {
			clause := []cnf.Lit{-holds(n)}
			for _, child := range children {
				clause = append(clause, holds(child))
			}
			p.Clauses.Add(clause...)
			continue
		}
		for _, l := range set {
			p.Clauses.Add(-holds(n), cnf.Lit(l))
		}
		for _, child := range children {
			p.Clauses.Add(-holds(n), holds(child))
		}
	}
	return p
}
