package suite

import (
	"iter"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/geosat-solver/geosat/internal/productline/space"
	"github.com/geosat-solver/geosat/internal/sat"
)

// choice is a value of a column: twice the column, plus one for false.
type choice int32

const none choice = -1

// tuple holds choices of distinct columns in descending order, and then none.
type tuple [MaxStrength]choice

func tupleOf(a, b, c choice) tuple {
	high, low := max(a, b, c), min(a, b, c)
	return tuple{high, a + b + c - high - low, low}
}

// bitset is a set of rows or of choices.
type bitset []uint64

func wordsFor(n int) int { return (n + 63) / 64 }

func (b bitset) has(i int) bool { return b[i>>6]>>(i&63)&1 != 0 }
func (b bitset) add(i int)      { b[i>>6] |= 1 << (i & 63) }
func (b bitset) remove(i int)   { b[i>>6] &^= 1 << (i & 63) }

// within yields the members that other has too.
func (b bitset) within(other bitset) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range b {
			for word &= other[i]; word != 0; word &= word - 1 {
				if !yield(64*i + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// intersect makes b the intersection of x and y, and reports whether that has a member.
func (b bitset) intersect(x, y bitset) bool {
	var all uint64
	for i := range b {
		b[i] = x[i] & y[i]
		all |= b[i]
	}
	return all != 0
}

// row is a configuration.
type row struct {
	model  []bool   // by literal of the kernel
	shared bool     // a snapshot has the model, which therefore must not change
	cells  []choice // by column; none while the cell is being changed
}

// table is a suite, by rows and by columns.
type table struct {
	solver   *sat.Solver
	random   *rand.Rand
	strength int       // at most the number of columns
	lits     []sat.Lit // by choice
	choices  []choice  // by literal
	implied  []int     // by choice: the literals that it sets by propagation, with itself
	rows     []row
	live     bitset   // the rows that are in the suite
	holding  []uint64 // by choice, len(live) words: the live rows that have it
}

func newTable(solver *sat.Solver, classes [][]int, strength int, random *rand.Rand) *table {
	t := &table{solver: solver, random: random, strength: min(strength, len(classes)), choices: slices.Repeat([]choice{none}, len(solver.Values()))}
	for _, class := range classes {
		l := sat.Pos(sat.Var(class[0]))
		t.choices[l], t.choices[l.Not()] = choice(len(t.lits)), choice(len(t.lits)+1)
		t.lits = append(t.lits, l, l.Not())
	}
	return t
}

func (t *table) columns() int { return len(t.lits) / 2 }

func (t *table) rowsWith(c choice) bitset { return t.holding[int(c)*len(t.live):][:len(t.live)] }

func (t *table) literalsOf(u tuple) []sat.Lit {
	lits := make([]sat.Lit, 0, MaxStrength)
	for _, c := range u[:t.strength] {
		lits = append(lits, t.lits[c])
	}
	return lits
}

func (t *table) newRow(model []bool) row {
	r := row{model: slices.Clone(model), cells: make([]choice, t.columns())}
	for column := range r.cells {
		if r.cells[column] = choice(2 * column); !model[t.lits[2*column]] {
			r.cells[column]++
		}
	}
	return r
}

// index makes all rows live, and lists them by column.
func (t *table) index() {
	t.live = make(bitset, wordsFor(len(t.rows)))
	t.holding = make([]uint64, len(t.lits)*len(t.live))
	for i, r := range t.rows {
		t.live.add(i)
		for _, c := range r.cells {
			t.rowsWith(c).add(i)
		}
	}
}

func (t *table) snapshot() (models [][]bool) {
	for i := range t.live.within(t.live) {
		t.rows[i].shared, models = true, append(models, t.rows[i].model)
	}
	return models
}

// countTuples returns how many tuples of size variables the rows cover, among the
// surveyed variables. The coefficient of x^k in a polynomial below counts the ways to
// pick k variables: any of the fixed ones, and at least one of each class on the path.
func (t *table) countTuples(survey *space.Survey, size int) *big.Int {
	type polynomial [MaxStrength + 1]uint64
	subsets := func(n int) (p polynomial) {
		for k := range p {
			p[k] = new(big.Int).Binomial(int64(n), int64(k)).Uint64()
		}
		return p
	}
	picks := make([]polynomial, t.columns())
	for i, class := range survey.Classes {
		picks[i] = subsets(len(class))
	}
	var low, high uint64
	count := func(n uint64) {
		var carry uint64
		low, carry = bits.Add64(low, n, 0)
		high += carry
	}
	var visit func(from, depth int, rows bitset, p polynomial)
	visit = func(from, depth int, rows bitset, p polynomial) {
		count(p[size])
		inner := make(bitset, len(rows))
		for c := from; c < len(t.lits) && !t.solver.Work.Over(); c++ {
			if depth+1 == size {
				count(p[depth] * t.sumOver(rows, from, survey.Classes))
				return
			}
			if !inner.intersect(rows, t.rowsWith(choice(c))) {
				continue
			}
			var product polynomial
			for i := range size {
				for j := 1; i+j <= size; j++ {
					product[i+j] += p[i] * picks[c/2][j]
				}
			}
			visit(c|1+1, depth+1, inner, product)
		}
	}
	if size > 0 {
		visit(0, 0, t.live, subsets(len(survey.Core)+len(survey.Dead)))
	}
	total := new(big.Int).SetUint64(high)
	return total.Add(total.Lsh(total, 64), new(big.Int).SetUint64(low))
}

// sumOver adds up the sizes of the classes of the choices, from one on, that some rows have.
func (t *table) sumOver(rows bitset, from int, classes [][]int) (sum uint64) {
	for c := from; c < len(t.lits); c++ {
		for i, word := range t.rowsWith(choice(c)) {
			if word&rows[i] != 0 {
				sum += uint64(len(classes[c/2]))
				break
			}
		}
	}
	return sum
}
