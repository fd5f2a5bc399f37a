// Package puzzles makes formulas whose counts are known by other means.
package puzzles

import (
	"math/big"

	"github.com/geosat-solver/geosat/cnf"
)

// Puzzle is a formula and its number of models.
type Puzzle struct {
	Name    string
	Formula *cnf.Formula
	Count   *big.Int
}

// Counted returns puzzles of different shapes that take up to a few seconds.
func Counted() []Puzzle {
	return []Puzzle{
		{"queens-10", Queens(10), big.NewInt(724)}, // OEIS A000170
		{"permutations-12", permutations(12), new(big.Int).MulRange(1, 12)},
		independentSets(), colourings(),
	}
}

func atMostOne(f *cnf.Formula, lits []cnf.Lit) {
	for i, a := range lits {
		for _, b := range lits[:i] {
			f.Add(-a, -b)
		}
	}
}

// lines groups the cells of an n by n board by a key.
func lines(n int, key func(row, column int) int) [][]cnf.Lit {
	groups := make([][]cnf.Lit, 2*n)
	for cell := range n * n {
		k := key(cell/n, cell%n)
		groups[k] = append(groups[k], cnf.Lit(cell+1))
	}
	return groups
}

func permutations(n int) *cnf.Formula {
	f := &cnf.Formula{}
	rows, columns := lines(n, func(r, _ int) int { return r }), lines(n, func(_, c int) int { return c })
	for _, line := range append(rows[:n], columns[:n]...) {
		f.Add(line...)
		atMostOne(f, line)
	}
	return f
}

// Queens places n queens on an n by n board so that none attacks another.
func Queens(n int) *cnf.Formula {
	f := permutations(n)
	for _, line := range append(lines(n, func(r, c int) int { return r + c }), lines(n, func(r, c int) int { return r - c + n })...) {
		atMostOne(f, line)
	}
	return f
}

// independentSets is those of a grid, counted row by row with a transfer matrix.
func independentSets() Puzzle {
	const width, height = 12, 40
	f := &cnf.Formula{}
	for v := cnf.Lit(1); v <= width*height; v++ {
		if v%width != 0 {
			f.Add(-v, -(v + 1))
		}
		if v > width {
			f.Add(-v, -(v - width))
		}
	}
	ways := map[int]*big.Int{0: big.NewInt(1)}
	for range height + 1 { // The empty row after the last gathers all the ways.
		next := map[int]*big.Int{}
		for row := range 1 << width {
			if row&(row>>1) != 0 {
				continue
			}
			next[row] = new(big.Int)
			for above, n := range ways {
				if row&above == 0 {
					next[row].Add(next[row], n)
				}
			}
		}
		ways = next
	}
	return Puzzle{"grid-12x40", f, ways[0]}
}

// colourings is those of a cycle of n vertices in k colours: (k-1)^n + k-1 for even n.
func colourings() Puzzle {
	const n, k = 2000, 4
	f := &cnf.Formula{}
	for vertex := range cnf.Lit(n) {
		var colours []cnf.Lit
		for colour := cnf.Lit(1); colour <= k; colour++ {
			colours = append(colours, vertex*k+colour)
			f.Add(-(vertex*k + colour), -((vertex+1)%n*k + colour))
		}
		f.Add(colours...)
		atMostOne(f, colours)
	}
	count := new(big.Int).Exp(big.NewInt(k-1), big.NewInt(n), nil)
	return Puzzle{"cycle-colourings", f, count.Add(count, big.NewInt(k-1))}
}
