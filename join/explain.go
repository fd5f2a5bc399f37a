package join

import "github.com/geosat-solver/geosat/internal/join/hypergraph"

// Explanation describes a plan and the shape of its query. From Acyclic on,
// its fields speak of the atoms that are not negated.
type Explanation struct {
	Order []string // variables that = ties together appear once
	// Engine is the one that answers. WhyOrder and WhyEngine give the planner's
	// reasons, in words that may change.
	Engine              Engine
	WhyOrder, WhyEngine string
	// OrderWidth is the order's fractional hypertree width with comparisons and
	// negated atoms counted in. Counting without a head takes about the input's
	// size to this power.
	OrderWidth float64

	Acyclic                  bool // α-acyclic
	Treewidth                Width
	FractionalHypertreeWidth Width
	CoverWidth               Width
	// Log2AGM is the base-2 logarithm of the AGM bound on the number of answers,
	// from the rows that constants leave. It is −Inf if an atom has none.
	Log2AGM float64
}

// Width is a width of a hypergraph. For a large query it may be only an upper bound.
type Width struct {
	Value float64
	Exact bool
}

// Explain describes the plan without running it.
func (p *Plan) Explain() Explanation {
	whole := p.problem.Join.Graph()
	atoms := hypergraph.Graph{N: whole.N, Edges: whole.Edges}
	var sizes []int
	for _, atom := range p.problem.Join.Atoms {
		if !atom.Negated {
			sizes = append(sizes, atom.Rows.Len())
		}
	}
	e := Explanation{
		Engine:                   p.engine,
		WhyOrder:                 p.whyOrder,
		WhyEngine:                p.whyEngine,
		OrderWidth:               whole.OrderWidth(p.problem.Order),
		Acyclic:                  atoms.Acyclic(),
		Treewidth:                Width(atoms.Treewidth()),
		FractionalHypertreeWidth: Width(atoms.FractionalHypertreeWidth()),
		CoverWidth:               Width(atoms.CoverWidth()),
		Log2AGM:                  atoms.AGM(sizes),
	}
	for _, v := range p.problem.Order {
		e.Order = append(e.Order, p.query.vars.names[v])
	}
	return e
}
