package cnf

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"

	"github.com/geosat-solver/geosat/internal/base/ratio"
)

// Limits on one network.
const (
	MaxStates    = 1 << 16 // of one variable
	MaxAllStates = 1 << 24 // of all variables together
	MaxEntries   = 1 << 28 // of all tables together
)

// Network is a Bayesian or Markov network. An assignment gives each variable one of its
// states, and weighs the product of the entries that it picks from the tables.
//
// As literals, the states are numbered from 1, variable by variable. Assuming a state
// observes it, and assuming its negation rules it out.
type Network struct {
	Variables []Variable
	Tables    []Table
	// Bayesian says that each table gives the probabilities of its last variable. Published ones
	// are rounded, so a variable with no observed descendant is then taken to sum to exactly 1,
	// unless a row of its table misses that by more than [RowTolerance]. That bears on the probability
	// of evidence, on posteriors and on samples. The heaviest assignment and [Network.Formula]
	// take each entry as it is.
	Bayesian bool
}

// RowTolerance is by how much a row of probabilities may miss 1 through rounding.
const RowTolerance = 1e-5

// Variable is a variable of a network.
type Variable struct {
	Name   string
	States []string
}

// Table has an entry for each assignment of some variables.
type Table struct {
	// Scope lists distinct variables by their places in the network, from 0. For a
	// conditional probability the parents come first.
	Scope []int
	// Entries are in counting order: the last variable of Scope changes fastest. None is
	// negative. Each stands for the shortest decimal that rounds to it, so 0.1 is 1/10.
	Entries []float64
	// Exact overrules the entries for which no float64 stands, by their places.
	Exact map[int]*big.Rat
}

// Entry returns an entry exactly. The number must not be changed.
func (t *Table) Entry(i int) *big.Rat {
	if exact, ok := t.Exact[i]; ok {
		return exact
	}
	value, _ := ratio.Parse(strconv.FormatFloat(t.Entries[i], 'e', -1, 64)) // A valid entry is finite.
	return value
}

// IsZero reports that an entry is 0.
func (t *Table) IsZero(i int) bool {
	if exact, ok := t.Exact[i]; ok {
		return exact.Sign() == 0
	}
	return t.Entries[i] == 0
}

// Miss returns the greatest distance from 1 of the sum of a row, for rows of some length.
func (t *Table) Miss(length int) (miss float64) {
	for row := range slices.Chunk(t.Entries, length) {
		sum := 0.0
		for _, x := range row {
			sum += x
		}
		miss = max(miss, math.Abs(sum-1))
	}
	return miss
}

// FirstStates returns the literal of each variable's first state, and at the end one
// more than the last state's.
func (n *Network) FirstStates() []Lit {
	first := make([]Lit, len(n.Variables)+1)
	first[0] = 1
	for v, variable := range n.Variables {
		first[v+1] = first[v] + Lit(len(variable.States))
	}
	return first
}

// State returns the literal of a variable's state.
func (n *Network) State(variable, state string) (Lit, error) {
	v := slices.IndexFunc(n.Variables, func(v Variable) bool { return v.Name == variable })
	if v < 0 {
		return 0, fmt.Errorf("no variable is called %s", quote(variable))
	}
	s := slices.Index(n.Variables[v].States, state)
	if s < 0 {
		return 0, fmt.Errorf("%s has no state %s", quote(variable), quote(state))
	}
	return n.FirstStates()[v] + Lit(s), nil
}

// Task returns a formula without clauses whose variables are the states, named VARIABLE=STATE.
func (n *Network) Task() *Formula {
	f := &Formula{Task: WMC, Names: make(map[int]string, 2*len(n.Variables))}
	for _, variable := range n.Variables {
		for _, state := range variable.States {
			f.Vars++
			f.Names[f.Vars] = variable.Name + "=" + state
		}
	}
	return f
}

// Validate reports the first thing that makes a network built in code meaningless or too large.
func (n *Network) Validate() error {
	states, entries := 0, 0
	for _, v := range n.Variables {
		if states += len(v.States); len(v.States) < 1 || len(v.States) > MaxStates || states > MaxAllStates {
			return fmt.Errorf("variable %s has %d states: the range is 1 to %d, and to %d for all together", quote(v.Name), len(v.States), MaxStates, MaxAllStates)
		}
	}
	last := make([]int, len(n.Variables)) // by variable: one more than the last table that has it
	for i := range n.Tables {
		t, size := &n.Tables[i], 1.0
		for _, v := range t.Scope {
			if v < 0 || v >= len(last) || last[v] > i {
				return fmt.Errorf("table %d has variable %d twice, or it is outside 0 to %d", i, v, len(last)-1)
			}
			last[v], size = i+1, size*float64(len(n.Variables[v].States))
		}
		if entries += len(t.Entries); float64(len(t.Entries)) != size || entries > MaxEntries {
			return fmt.Errorf("table %d has %d entries: it needs %.0f, and the limit for all together is %d", i, len(t.Entries), size, MaxEntries)
		}
		if at := t.firstInvalid(); at != len(t.Entries) {
			return fmt.Errorf("entry %d of table %d is negative, or no number, or outside the table", at, i)
		}
	}
	return nil
}

// firstInvalid returns the number of entries if all are valid.
func (t *Table) firstInvalid() int {
	for at, exact := range t.Exact {
		if exact == nil || exact.Sign() < 0 || at < 0 || at >= len(t.Entries) {
			return min(at, len(t.Entries)-1)
		}
	}
	for at, x := range t.Entries {
		if !(x >= 0 && x <= math.MaxFloat64) && t.Exact[at] == nil {
			return at
		}
	}
	return len(t.Entries)
}
