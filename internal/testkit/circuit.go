package testkit

import (
	"math/rand/v2"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
)

// Bounds on a circuit.
const (
	MinInputs = 8
	MaxInputs = 20
	MaxGates  = 200

	maxWeighted = 10 // variables; the simulation tallies each assignment to them
)

type operator int

const (
	and        operator = iota // of any number of arguments; of one it is a wire
	xor                        // of two
	ifThenElse                 // of three
	majority                   // of three
)

// gate makes the literal out equal to a function of earlier literals.
type gate struct {
	operator
	out  cnf.Lit
	args []cnf.Lit
}

// circuit is gates over inputs, with clauses that its signals must satisfy. The
// inputs fix every gate, so it can be answered by trying those alone, however
// many variables its formula has.
type circuit struct {
	formula     *cnf.Formula
	inputs      []int
	gates       []gate // each after its arguments
	constraints [][]cnf.Lit
}

// Circuit returns the Tseitin encoding of a random circuit, with a random task.
// Variables are numbered at random, and gates as well as inputs may be shown or
// weighted. The gates repeat each other and their arguments now and then, which
// gives constants and equivalences that only reasoning reveals.
func Circuit(r *rand.Rand, inputs, gates int) Case {
	c := &circuit{formula: &cnf.Formula{Vars: inputs + gates}}
	var signals []cnf.Lit
	reach := 4 << r.IntN(7) // A short one makes the circuit deep and narrow.
	pick := func(n int) []cnf.Lit {
		lits := make([]cnf.Lit, n)
		for i := range lits {
			from := signals[max(len(signals)-reach, 0):]
			if r.IntN(3) == 0 {
				from = signals[:inputs]
			}
			lits[i] = from[r.IntN(len(from))] * cnf.Lit(1-2*r.IntN(2))
		}
		return lits
	}
	for i, v := range r.Perm(inputs + gates) {
		out := cnf.Lit(v+1) * cnf.Lit(1-2*r.IntN(2))
		if i < inputs {
			c.inputs = append(c.inputs, v+1)
		} else {
			c.addGate(r, out, pick)
		}
		signals = append(signals, out)
	}
	reach = len(signals)
	for range r.IntN(1 + inputs<<r.IntN(3)/2) {
		clause := pick([]int{1, 2, 2, 2, 3, 3, 3, 3, 3, 3, 4, 4, 5, 7}[r.IntN(14)])
		c.constraints = append(c.constraints, clause)
		c.formula.Add(clause...)
	}
	c.chooseTask(r)
	return Case{c.formula, c.count}
}

// AnyCircuit returns a circuit of any size within the bounds. Most are small,
// since those cost least and show most faults.
func AnyCircuit(r *rand.Rand) Case {
	if r.IntN(50) == 0 {
		return Circuit(r, MinInputs+r.IntN(MaxInputs-MinInputs+1), r.IntN(MaxGates+1))
	}
	return SmallCircuit(r)
}

// SmallCircuit returns a circuit that is counted in about a millisecond.
func SmallCircuit(r *rand.Rand) Case { return Circuit(r, MinInputs+r.IntN(3), 4+r.IntN(37)) }

func (c *circuit) addGate(r *rand.Rand, out cnf.Lit, pick func(n int) []cnf.Lit) {
	g := gate{out: out}
	switch kind := r.IntN(20); {
	case kind == 0 && len(c.gates) > 0:
		twin := c.gates[r.IntN(len(c.gates))]
		g.operator, g.args = twin.operator, twin.args
	case kind < 9:
		g.args = pick(2)
	case kind < 12:
		g.args = pick(1 + r.IntN(8))
	case kind < 16:
		g.operator, g.args = xor, pick(2)
	case kind < 18:
		g.operator, g.args = ifThenElse, pick(3)
	default:
		g.operator, g.args = majority, pick(3)
	}
	c.gates = append(c.gates, g)
	g.encode(c.formula)
}

func (g gate) encode(f *cnf.Formula) {
	x := g.args
	if g.operator == and {
		all := []cnf.Lit{g.out}
		for _, l := range x {
			f.Add(-g.out, l)
			all = append(all, -l)
		}
		f.Add(all...)
		return
	}
	for _, s := range []cnf.Lit{1, -1} {
		switch g.operator {
		case xor:
			f.Add(s*g.out, x[0], -s*x[1])
			f.Add(s*g.out, -x[0], s*x[1])
		case ifThenElse:
			f.Add(s*g.out, -x[0], -s*x[1])
			f.Add(s*g.out, x[0], -s*x[2])
		default:
			for i := range x {
				f.Add(s*g.out, -s*x[i], -s*x[(i+1)%3])
			}
		}
	}
}

// chooseTask shows any variables, some of the inputs, or all inputs and more.
func (c *circuit) chooseTask(r *rand.Rand) {
	f := WithTask(r, c.formula)
	switch r.IntN(6) {
	case 0:
		f.Shown = slices.Clone(c.inputs[:1+r.IntN(len(c.inputs))])
	case 1:
		f.Shown = append(f.Shown, c.inputs...)
	}
	slices.Sort(f.Shown)
	f.Shown = slices.Compact(f.Shown)
	for _, v := range r.Perm(f.Vars) {
		if len(f.Weights) > maxWeighted {
			delete(f.Weights, v+1)
		}
	}
}
