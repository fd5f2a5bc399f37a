package problem

import (
	"context"
	"math/big"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/wide"
)

// Inquiry is a question about a network, for a method that takes its tables as tables.
// It always asks for the total weight, except where it asks for the heaviest assignments.
// An assignment holds each variable's state, by their places in the network.
type Inquiry struct {
	Network *cnf.Network
	States  [][]int // by variable: those that the evidence allows, in ascending order
	Exact   bool

	Wanted []bool // by variable: its posteriors are asked for; nil if none are
	Draws  bool   // assignments are to be drawn
	Top    int    // so many of the heaviest assignments are asked for

	// Improved is told of the heaviest assignments so far, and must not keep the list.
	Improved func(best [][]int)
	// Planned is told how many variables are left, and the width of their order.
	Planned func(vars, width int)
}

// Inference answers an inquiry.
type Inference struct {
	Total *big.Rat
	// Posteriors has those of the wanted variables, by state, unless the total is 0.
	Posteriors [][]*big.Rat
	// Roundings bounds those that the total or any posterior has met.
	Roundings int64
	// Draw returns an assignment with a probability in proportion to its weight, if the total is not 0.
	Draw func(context.Context) ([]int, error)
	// Best has the heaviest assignments that weigh anything, the heaviest first.
	Best [][]int
}

// Place returns where a table has its entry for an assignment.
func Place(n *cnf.Network, t *cnf.Table, states []int) (at int) {
	for _, v := range t.Scope {
		at = at*len(n.Variables[v].States) + states[v]
	}
	return at
}

// RoundedEntry returns an entry of a table after one rounding.
func RoundedEntry(t *cnf.Table, at int) wide.Float {
	if x := t.Entries[at]; (x == 0 || x >= 0x1p-1022) && (t.Exact == nil || t.Exact[at] == nil) {
		return wide.New(x)
	}
	return wide.FromRat(t.Entry(at))
}
