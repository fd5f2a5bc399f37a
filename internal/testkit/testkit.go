// Package testkit serves tests: it makes seeded random formulas and answers them
// by trying every assignment. It shares no code with the engines.
package testkit

import (
	"math/big"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
)

// Holds reports whether a formula is true when the variables that value accepts are.
func Holds(f *cnf.Formula, value func(v int) bool) bool {
	trueIn := func(row []cnf.Lit) (n int) {
		for _, l := range row {
			if value(l.Var()) == (l > 0) {
				n++
			}
		}
		return n
	}
	for xor := range f.XORs.All() {
		if trueIn(xor)%2 == 0 {
			return false
		}
	}
	for row := range f.Clauses.All() {
		switch n := trueIn(row); {
		case f.DNF && n == len(row):
			return true
		case !f.DNF && n == 0:
			return false
		}
	}
	return !f.DNF
}

// Shown returns the variables that the formula's task counts, ascending.
func Shown(f *cnf.Formula) []int {
	var shown []int
	for v := 1; v <= f.Vars; v++ {
		if !f.Task.Projected() || slices.Contains(f.Shown, v) {
			shown = append(shown, v)
		}
	}
	return shown
}

// Models returns the distinct projected models that agree with the assumptions,
// ascending. Bit v of a model is variable v.
func Models(f *cnf.Formula, assume ...cnf.Lit) []uint64 {
	var mask uint64
	for _, v := range Shown(f) {
		mask |= 1 << v
	}
	var models []uint64
	for m := uint64(0); m < 2<<f.Vars; m += 2 {
		value := func(v int) bool { return m>>v&1 == 1 }
		if !slices.ContainsFunc(assume, func(l cnf.Lit) bool { return value(l.Var()) != (l > 0) }) && Holds(f, value) {
			models = append(models, m&mask)
		}
	}
	slices.Sort(models)
	return slices.Compact(models)
}

// Count returns the formula's value under its task, and whether it has a model.
func Count(f *cnf.Formula, assume ...cnf.Lit) (*big.Rat, bool) {
	models, shown := Models(f, assume...), Shown(f)
	total := big.NewRat(int64(len(models)), 1)
	if f.Task.Weighted() {
		total = weigh(f, models, shown)
	}
	if f.Multiplier != nil {
		total.Mul(total, f.Multiplier)
	}
	return total, len(models) > 0
}

// weigh sums the weights of sorted models, splitting on the highest variable.
func weigh(f *cnf.Formula, models []uint64, vars []int) *big.Rat {
	if len(models) == 0 || len(vars) == 0 {
		return big.NewRat(int64(len(models)), 1)
	}
	v, rest := vars[len(vars)-1], vars[:len(vars)-1]
	cut, _ := slices.BinarySearch(models, models[0]>>v<<v|1<<v)
	neg, pos := weigh(f, models[:cut], rest), weigh(f, models[cut:], rest)
	if w, ok := f.Weights[v]; ok {
		neg.Mul(neg, w.Neg)
		pos.Mul(pos, w.Pos)
	}
	return neg.Add(neg, pos)
}

// Expand returns the models in a cube over the given variables, as Models writes them.
func Expand(cube []cnf.Lit, vars []int) []uint64 {
	models := []uint64{0}
	for _, v := range vars {
		if slices.Contains(cube, cnf.Lit(-v)) {
			continue
		}
		fixed := slices.Contains(cube, cnf.Lit(v))
		for i, m := range models {
			if models[i] |= 1 << v; !fixed {
				models = append(models, m)
			}
		}
	}
	return models
}
