package components

import (
	"github.com/geosat-solver/geosat/internal/base/bignum"
	"github.com/geosat-solver/geosat/internal/count/components/record"
	"github.com/geosat-solver/geosat/internal/sat"
)

// The value of a part is its count or, for a worker with a pen, the word of its
// circuit node. This file holds the arithmetic of both.

// product is a branch's value while its factors come in.
type product struct {
	factors   bignum.Factors
	doublings int
	mark      record.Mark
}

func (p *product) rough() float64 {
	return p.factors.Rough() * float64(uint64(1)<<min(p.doublings, 63))
}

// begin starts a product with the values that the trail gives these variables.
func (w *worker) begin(set []sat.Var) product {
	total := product{factors: bignum.NewFactors(w.pool.Get(1))}
	switch {
	case w.pen != nil:
		total.mark = w.pen.Begin()
		for _, v := range set {
			if !w.formula.hidden[v] {
				w.pen.Set(int32(v) * (int32(w.finder.value[sat.Pos(v)]) - int32(sat.Unset)))
			}
		}
	case w.weighted:
		for _, v := range set {
			if weights := w.formula.weights[v]; weights != nil {
				total.factors.Mul(&weights[w.finder.value[sat.Pos(v)]])
			}
		}
	}
	return total
}

// timesFree multiplies in variables that no clause constrains.
func (w *worker) timesFree(total *product, free []sat.Var) {
	for _, v := range free {
		switch weights := w.formula.weights[v]; {
		case w.formula.hidden[v]:
		case w.pen != nil:
			w.pen.Free(int32(v))
		case weights != nil:
			total.factors.Mul(&weights[bignum.IfFree])
		default:
			total.doublings++
		}
	}
}

// times multiplies in the value of a part.
func (w *worker) times(total *product, value *bignum.Int) {
	if w.pen != nil {
		w.pen.Join(node(value))
	} else {
		total.factors.Mul(value)
	}
}

// end returns a product's value.
func (w *worker) end(total *product) *bignum.Int {
	value := total.factors.Product()
	if w.pen != nil {
		value.SetWord(w.pen.Product(total.mark))
	} else {
		value.Shift(total.doublings)
	}
	return value
}

// add adds the value of a decision's second branch to that of its first.
func (w *worker) add(first, second *bignum.Int) {
	if w.pen != nil {
		first.SetWord(w.pen.Sum(node(first), node(second)))
	} else {
		first.Add(second)
	}
}

func node(value *bignum.Int) uint64 {
	word, _ := value.Word()
	return word
}
