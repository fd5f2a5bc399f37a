package factors

import (
	"math"
	"math/big"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/wide"
)

// cell is what a table can hold.
type cell interface {
	float64 | wide.Float | *big.Int
}

// semiring computes with a block of cells at a time, so that choosing it costs nothing.
// Offsets say where each cell of a block lies in a table; nil says that they lie in a row.
type semiring[T cell] interface {
	zero() T
	one() T
	times(a, b T) T
	sum(block []T) T
	// multiply sets out to a block times a table's cells.
	multiply(out, block, cells []T, offsets []int32)
	// add adds a block, times a factor, to a table's cells.
	add(cells []T, offsets []int32, block []T, factor T)
	// divide divides cells by others. Where those are 0 the cells are too, and stay so.
	divide(cells, by []T)
	// load fills a table with some entries, and reports false if they are out of its range.
	load(t *table[T], from *cnf.Table, places []int32) bool
	// settle readies a table whose cells are complete.
	settle(t *table[T])
}

// floats are plain sums and products. A table has one exponent for all its cells, which keeps the
// largest near 1, and knows its least cell, by which a product that might underflow is seen beforehand.
type floats struct{}

// reach bounds the exponents of all products of floats.
const reach = 900

func (floats) zero() float64              { return 0 }
func (floats) one() float64               { return 1 }
func (floats) times(a, b float64) float64 { return a * b }

func (floats) sum(block []float64) (sum float64) {
	var other float64
	for ; len(block) > 1; block = block[2:] {
		sum, other = sum+block[0], other+block[1]
	}
	for _, x := range block {
		sum += x
	}
	return sum + other
}

func (floats) multiply(out, block, cells []float64, offsets []int32) {
	if block = block[:len(out)]; offsets == nil {
		for i, x := range cells[:len(out)] {
			out[i] = block[i] * x
		}
		return
	}
	for i, at := range offsets[:len(out)] {
		out[i] = block[i] * cells[at]
	}
}

// The conversions keep a compiler from fusing two roundings into one on some machines only.
func (floats) add(cells []float64, offsets []int32, block []float64, factor float64) {
	if offsets == nil {
		cells = cells[:len(block)]
		for i, x := range block {
			cells[i] += float64(x * factor)
		}
		return
	}
	for i, at := range offsets[:len(block)] {
		cells[at] += float64(block[i] * factor)
	}
}

func (floats) divide(cells, by []float64) {
	for i, x := range by[:len(cells)] {
		cells[i] /= math.Float64frombits(max(math.Float64bits(x), 1<<52))
	}
}

func (f floats) load(t *table[float64], from *cnf.Table, places []int32) bool {
	least, most := int64(math.MaxInt32), int64(math.MinInt32)
	for _, at := range places {
		if frac, exp := rounded(from, at).Frexp(); frac != 0 {
			least, most = min(least, exp), max(most, exp)
		}
	}
	for i, at := range places {
		frac, exp := rounded(from, at).Frexp()
		t.cells[i] = frac * math.Float64frombits(uint64(1023+min(max(exp-most, -reach), 0))<<52)
	}
	if least <= most {
		t.exp = most
	}
	f.settle(t)
	return most-least < reach
}

func (floats) settle(t *table[float64]) {
	// Floats that are not negative are in the order of their bits, and 0 less 1 is the greatest.
	least, most := ^uint64(0), uint64(0)
	for _, x := range t.cells {
		bits := math.Float64bits(x)
		least, most = min(least, bits-1), max(most, bits)
	}
	if t.least, t.most = int(least>>52)-1023, int(most>>52)-1022; most == 0 {
		t.least, t.most = 0, 0
	}
	if shift := t.most; shift > 16 || shift < -16 {
		factor := math.Ldexp(1, -shift)
		for i := range t.cells {
			t.cells[i] *= factor
		}
		t.exp, t.least, t.most = t.exp+int64(shift), t.least-shift, 0
	}
}

// logs are logarithms, where a sum is the greatest of its terms.
type logs struct{}

func (logs) zero() float64              { return math.Inf(-1) }
func (logs) one() float64               { return 0 }
func (logs) times(a, b float64) float64 { return a + b }
func (logs) settle(*table[float64])     {}

func (l logs) sum(block []float64) float64 {
	most := l.zero()
	for _, x := range block {
		if x > most {
			most = x
		}
	}
	return most
}

func (logs) multiply(out, block, cells []float64, offsets []int32) {
	if block = block[:len(out)]; offsets == nil {
		for i, x := range cells[:len(out)] {
			out[i] = block[i] + x
		}
		return
	}
	for i, at := range offsets[:len(out)] {
		out[i] = block[i] + cells[at]
	}
}

func (logs) add(cells []float64, offsets []int32, block []float64, factor float64) {
	if offsets == nil {
		cells = cells[:len(block)]
		for i, x := range block {
			cells[i] = max(cells[i], x+factor)
		}
		return
	}
	for i, at := range offsets[:len(block)] {
		cells[at] = max(cells[at], block[i]+factor)
	}
}

func (l logs) divide(cells, by []float64) {
	for i, x := range by {
		if x != l.zero() {
			cells[i] -= x
		}
	}
}

func (logs) load(t *table[float64], from *cnf.Table, places []int32) bool {
	for i, at := range places {
		t.cells[i] = rounded(from, at).Log10()
	}
	return true
}
