package testkit

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/geosat-solver/geosat/cnf"
)

// Network returns a network with so many variables of one to three states. Its tables are
// conditional probabilities, or any numbers with or without zeros, or far beyond a float64's range.
func Network(r *rand.Rand, vars int) *cnf.Network {
	n, kind := &cnf.Network{}, r.IntN(4)
	n.Bayesian = kind == 0 && r.IntN(2) == 0
	for v := range vars {
		states := []string{"a", "b", "c"}[:1+min(r.IntN(5), 1)+r.IntN(2)]
		n.Variables = append(n.Variables, cnf.Variable{Name: "x" + strconv.Itoa(v), States: states})
	}
	for v := range vars + r.IntN(2*vars+1)*min(kind, 1) {
		t, size := cnf.Table{Scope: r.Perm(vars)[:r.IntN(min(vars, 3)+1)], Exact: map[int]*big.Rat{}}, 1
		if kind == 0 {
			t.Scope = append(r.Perm(v)[:r.IntN(min(v, 3)+1)], v)
		}
		for _, u := range t.Scope {
			size *= len(n.Variables[u].States)
		}
		for at := range size {
			x := float64(r.IntN(12)+kind%2) / 10
			if kind == 3 && r.IntN(3) == 0 {
				x = math.Pow10(r.IntN(100) - 50)
			}
			if t.Entries = append(t.Entries, x); kind == 3 && r.IntN(20) == 0 {
				t.Exact[at] = new(big.Rat).SetFrac(big.NewInt(1), new(big.Int).Lsh(big.NewInt(3), uint(r.IntN(1200))))
			}
		}
		if kind == 0 {
			normalise(r, t.Entries, len(n.Variables[v].States))
		}
		n.Tables = append(n.Tables, t)
	}
	return n
}

// normalise makes each row some tenths that sum to 1.
func normalise(r *rand.Rand, entries []float64, length int) {
	for row := range slices.Chunk(entries, length) {
		tenths := make([]float64, length)
		for range 10 {
			tenths[min(r.IntN(length), r.IntN(length))]++
		}
		for i := range row {
			row[i] = tenths[i] / 10
		}
	}
}

// Assignment is a state of each variable, as literals, with its weight.
type Assignment struct {
	States []cnf.Lit
	Weight *big.Rat
}

// Assignments lists those that fit the evidence and weigh anything, by brute force.
func Assignments(n *cnf.Network, evidence ...cnf.Lit) (all []Assignment) {
	first, states := n.FirstStates(), make([]int, len(n.Variables))
	for {
		a, top, bottom := Assignment{States: []cnf.Lit{}}, big.NewInt(1), big.NewInt(1)
		for v, s := range states {
			a.States = append(a.States, first[v]+cnf.Lit(s))
		}
		for _, t := range n.Tables {
			at := 0
			for _, v := range t.Scope {
				at = at*len(n.Variables[v].States) + states[v]
			}
			entry := t.Entry(at)
			top.Mul(top, entry.Num())
			bottom.Mul(bottom, entry.Denom())
		}
		denied := func(l cnf.Lit) bool { return slices.Contains(a.States, cnf.Lit(l.Var())) != (l > 0) }
		if top.Sign() != 0 && !slices.ContainsFunc(evidence, denied) {
			a.Weight = new(big.Rat).SetFrac(top, bottom)
			all = append(all, a)
		}
		v := 0
		for ; v < len(states) && states[v] == len(n.Variables[v].States)-1; v++ {
			states[v] = 0
		}
		if v == len(states) {
			return all
		}
		states[v]++
	}
}

// Within reports that a number differs from the truth by no more than a part of that.
func Within(got, truth *big.Rat, part float64) bool {
	gap, allowed := new(big.Rat).Sub(got, truth), new(big.Rat).Mul(truth, new(big.Rat).SetFloat64(part))
	return gap.Abs(gap).Cmp(allowed.Abs(allowed)) <= 0
}
