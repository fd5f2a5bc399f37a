package components

import (
	"github.com/geosat-solver/geosat/internal/count/components/record"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
)

// NewCompiler is New for a search that leaves weights aside and builds a circuit
// of the shown variables (Huang and Darwiche, IJCAI 2005). Its counts say only
// whether there is a model. Half of the memory goes to the nodes.
func NewCompiler(p *problem.Problem, hint []bool, opts Options) *Counter {
	unweighted := *p
	unweighted.Weights = nil
	opts.Memory /= 2
	c := New(&unweighted, hint, opts)
	c.sheet = record.NewSheet(opts.Memory)
	return c
}

// Full reports that a compiler's nodes have outgrown their memory, so that no
// search of it will complete.
func (c *Counter) Full() bool { return c.sheet != nil && c.sheet.Full() }

// Circuit returns what a compiler's search has built, once Run or Stop has
// reported that it is complete.
func (s *Search) Circuit() *ddnnf.Circuit { return s.counter.sheet.Circuit(s.count.Value.Uint64()) }
