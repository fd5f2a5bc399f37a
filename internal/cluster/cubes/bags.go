package cubes

import (
	"math"
	"slices"

	"github.com/geosat-solver/geosat/internal/sat"
)

const (
	// maxBags bounds the time of a cut. The work of all smaller bags is taken to be
	// repeated in every part.
	maxBags = 2048
	// searchBits is about log2 of the steps of a count that is worth splitting. A bag of
	// more variables does not have all their assignments visited, so each counts for less
	// than a bit.
	searchBits = 24
)

// bags estimates the work of a count as the assignments to the unset variables of each
// bag of a tree decomposition. Cutting on a variable divides the work of the bags that
// hold it. Both halves repeat that of the others, which one count's cache would share.
type bags struct {
	vars    [][]int32 // by bag
	holding [][]int32 // by variable: its bags
	whole   []float64 // by bag: its work with nothing set, the largest's being 1
	bit     float64   // log2 of the factor by which a set variable divides that

	// These describe the cube that was entered last.
	work  []float64 // by bag
	total float64
	share []float64 // by variable: the work of its bags

	set     []int32 // by bag; scratch space for each
	touched []int32
}

func newBags(vars int, all [][]int32) *bags {
	slices.SortStableFunc(all, func(a, b []int32) int { return len(b) - len(a) })
	n := min(len(all), maxBags)
	b := &bags{
		vars: append(all[:n:n], nil), holding: make([][]int32, vars+1), share: make([]float64, vars+1),
		whole: make([]float64, n+1), work: make([]float64, n+1), set: make([]int32, n+1),
	}
	b.bit = min(1, searchBits/float64(max(len(b.vars[0]), 1)))
	for i, bag := range all {
		b.whole[min(i, n)] += math.Exp2(b.bit * float64(len(bag)-len(all[0])))
	}
	for i, bag := range b.vars {
		for _, v := range bag {
			b.holding[v] = append(b.holding[v], int32(i))
		}
	}
	return b
}

// enter takes the literals that a cube sets or implies.
func (b *bags) enter(lits []sat.Lit) {
	copy(b.work, b.whole)
	b.each(lits, func(bag int32, left float64) { b.work[bag] *= left })
	clear(b.share)
	b.total = 0
	for i, work := range b.work {
		b.total += work
		for _, v := range b.vars[i] {
			b.share[v] += work
		}
	}
}

// each calls visit with every bag that holds some of the literals, and the fraction of
// its work that they leave.
func (b *bags) each(lits []sat.Lit, visit func(bag int32, left float64)) {
	b.touched = b.touched[:0]
	for _, l := range lits {
		for _, bag := range b.holding[l.Var()] {
			if b.set[bag]++; b.set[bag] == 1 {
				b.touched = append(b.touched, bag)
			}
		}
	}
	for _, bag := range b.touched {
		visit(bag, math.Exp2(-b.bit*float64(b.set[bag])))
		b.set[bag] = 0
	}
}

// after returns the work that is left if more literals are set.
func (b *bags) after(lits []sat.Lit) float64 {
	work := b.total
	b.each(lits, func(bag int32, left float64) { work -= b.work[bag] * (1 - left) })
	return max(work, b.total*1e-12) // Rounding must not leave 0 or less.
}

// repeated returns the fraction of the work that is done in both halves of a cut. A half
// lists its own literal, and then those that it implies.
func (b *bags) repeated(halves [2][]sat.Lit) float64 {
	twice := slices.Repeat([]float64{1}, len(b.work))
	for _, lits := range halves {
		b.each(lits, func(bag int32, left float64) { twice[bag] -= 1 - left })
	}
	for _, bag := range b.holding[halves[0][0].Var()] {
		twice[bag] = 0
	}
	work := 0.0
	for bag, fraction := range twice {
		work += b.work[bag] * max(fraction, 0)
	}
	return work / b.total
}
