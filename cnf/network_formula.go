package cnf

import (
	"math/big"
	"slices"

	"github.com/geosat-solver/geosat/internal/base/memory"
)

// Formula returns a weighted formula with a model for each assignment of positive weight.
// Its own variables are those of [Network.Task]. Each table is cut into boxes in which
// the entries are equal. A box of zeros is a clause, a box of ones is nothing, and any other
// gets an auxiliary variable that is true inside it and has the entry as its weight.
func (n *Network) Formula() (*Formula, error) {
	if err := n.Validate(); err != nil {
		return nil, err
	}
	e := encoder{Formula: n.Task(), network: n, first: n.FirstStates(), one: big.NewRat(1, 1), numbers: map[float64]*big.Rat{}}
	own := e.Vars
	for v := range n.Variables {
		e.exactlyOne(e.first[v], e.first[v+1])
	}
	for i := range n.Tables {
		const bytesPerEntry = 32 // at the least, unless neighbours are equal
		e.table = &n.Tables[i]
		if err := memory.Reserve(bytesPerEntry * memory.Size(len(e.table.Entries))); err != nil {
			return nil, err
		}
		e.box(nil, e.table.Scope, 0, len(e.table.Entries))
	}
	e.Auxiliary = e.Vars - own
	return e.Formula, e.Validate()
}

type encoder struct {
	*Formula
	network *Network
	first   []Lit
	table   *Table
	one     *big.Rat
	numbers map[float64]*big.Rat
}

// exactlyOne forbids each pair of the variables from first to before end, or if they are
// many, each together with a new variable that is true if an earlier one is.
func (e *encoder) exactlyOne(first, end Lit) {
	const pairwise = 64
	var all, earlier []Lit
	for l := first; l < end; l++ {
		for _, other := range earlier {
			e.Add(-other, -l)
		}
		if all, earlier = append(all, l), append(earlier, l); end-first > pairwise && len(earlier) == 4 {
			earlier = []Lit{-e.conjunction(negated(earlier))}
		}
	}
	e.Add(all...)
}

func negated(lits []Lit) []Lit {
	opposite := make([]Lit, len(lits))
	for i, l := range lits {
		opposite[i] = -l
	}
	return opposite
}

// conjunction returns a new variable that is true exactly if all the literals are.
func (e *encoder) conjunction(lits []Lit) Lit {
	all := Lit(e.Vars + 1)
	for _, l := range lits {
		e.Add(-all, l)
	}
	e.Add(append(negated(lits), all)...)
	return all
}

// box encodes so many entries from a place on. They are those of the states, with any states of the open variables.
func (e *encoder) box(states []Lit, open []int, at, size int) {
	if len(open) == 0 {
		e.entry(states, at)
		return
	}
	v := open[0]
	step := size / len(e.network.Variables[v].States)
	if e.repeats(at, size, step) {
		e.box(states, open[1:], at, step)
		return
	}
	for s := range size / step {
		e.box(append(slices.Clip(states), e.first[v]+Lit(s)), open[1:], at+s*step, step)
	}
}

// repeats reports that some entries repeat after each step.
func (e *encoder) repeats(at, size, step int) bool {
	t := e.table
	for i := at + step; i < at+size; i++ {
		if t.Exact[i] == nil && t.Exact[i-step] == nil && t.Entries[i] != t.Entries[i-step] ||
			(t.Exact[i] != nil || t.Exact[i-step] != nil) && t.Entry(i).Cmp(t.Entry(i-step)) != 0 {
			return false
		}
	}
	return true
}

func (e *encoder) entry(states []Lit, at int) {
	value := e.table.Exact[at]
	if x := e.table.Entries[at]; value == nil {
		if value = e.numbers[x]; value == nil {
			value = e.table.Entry(at)
			e.numbers[x] = value
		}
	}
	switch {
	case value.Sign() == 0:
		e.Add(negated(states)...)
	case value.IsInt() && value.Num().BitLen() == 1:
	case len(states) == 1:
		if earlier, ok := e.Weights[int(states[0])]; ok {
			value = new(big.Rat).Mul(value, earlier.Pos)
		}
		e.Weigh(int(states[0]), value, e.one)
	default:
		e.Weigh(int(e.conjunction(states)), value, e.one)
	}
}
