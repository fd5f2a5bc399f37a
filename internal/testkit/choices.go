package testkit

import (
	"math/rand/v2"

	"github.com/geosat-solver/geosat/cnf"
)

// Choices returns a grid of literals in which each row has at least one true and
// each column at most one. Some literals and exclusions are left out, and some rows
// reach into others, so that counting pigeons is often just short of valid.
func Choices(r *rand.Rand, rows, columns int) *cnf.Formula {
	f := &cnf.Formula{Vars: rows * columns}
	grid := make([]cnf.Lit, f.Vars)
	for i, v := range r.Perm(f.Vars) {
		grid[i] = cnf.Lit((v + 1) * (1 - 2*r.IntN(2)))
	}
	flaw := func() bool { return r.IntN(2*f.Vars) == 0 }
	for row := range rows {
		var clause []cnf.Lit
		for column := range columns {
			at := row*columns + column
			for above := column; above < at; above += columns {
				if !flaw() {
					f.Add(-grid[above], -grid[at])
				}
			}
			if flaw() {
				at = r.IntN(f.Vars)
			}
			if !flaw() {
				clause = append(clause, grid[at])
			}
		}
		f.Add(clause...)
	}
	for range r.IntN(3) {
		f.Add(Lits(r, f.Vars, 2+r.IntN(2))...)
	}
	return f
}

// An Encoding adds clauses, with new variables, by which at most k of the literals hold.
type Encoding func(f *cnf.Formula, lits []cnf.Lit, k int)

// Exactly returns "k of n" as two such constraints, projected on the n inputs.
func Exactly(r *rand.Rand, atMost Encoding, k, n int) *cnf.Formula {
	f := &cnf.Formula{Vars: n, Task: cnf.PMC}
	var trues, falses []cnf.Lit
	for i, v := range r.Perm(n) {
		f.Shown, trues, falses = append(f.Shown, i+1), append(trues, cnf.Lit(v+1)), append(falses, -cnf.Lit(v+1))
	}
	atMost(f, trues, k)
	atMost(f, falses, n-k)
	return f
}

// SequentialCounter adds one literal at a time to a unary sum (Sinz, CP 2005).
func SequentialCounter(f *cnf.Formula, lits []cnf.Lit, k int) {
	sum := lits[:1]
	for i := 1; i < len(lits); i++ {
		sum = addUnary(f, sum, lits[i:i+1], k+1)
	}
	f.Add(-sum[k])
}

// Totalizer adds the unary sums of two halves (Bailleux and Boufkhad, CP 2003).
func Totalizer(f *cnf.Formula, lits []cnf.Lit, k int) {
	var sum func([]cnf.Lit) []cnf.Lit
	sum = func(lits []cnf.Lit) []cnf.Lit {
		if len(lits) == 1 {
			return lits
		}
		return addUnary(f, sum(lits[:len(lits)/2]), sum(lits[len(lits)/2:]), k+1)
	}
	f.Add(-sum(lits)[k])
}

// addUnary returns up to limit new variables, the i-th of which must hold if i of a and b do.
func addUnary(f *cnf.Formula, a, b []cnf.Lit, limit int) (sum []cnf.Lit) {
	for range min(len(a)+len(b), limit) {
		f.Vars++
		sum = append(sum, cnf.Lit(f.Vars))
	}
	for i := range len(a) + 1 {
		for k := max(1-i, 0); k <= len(b) && i+k <= len(sum); k++ {
			clause := []cnf.Lit{sum[i+k-1]}
			if i > 0 {
				clause = append(clause, -a[i-1])
			}
			if k > 0 {
				clause = append(clause, -b[k-1])
			}
			f.Add(clause...)
		}
	}
	return sum
}
