// Package algebra has what a counting method emits into. A method splits the models
// into disjoint cases and independent parts, and an algebra says what a sum of cases
// and a product of parts are: an integer, a float, or a node of a circuit.
package algebra

import (
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/bignum"
	"github.com/geosat-solver/geosat/internal/count/problem"
)

// Value is an element of some algebra, as one word or several. A method stores, caches
// and hands over values without knowing what they mean, with two exceptions: in every
// algebra the word 0 is the sum of no cases, and the word 1 the product of no parts.
type Value = bignum.Int

// Family makes the algebra of a problem. By variable, names holds what each was
// called before the problem was reduced; nil keeps the numbers.
type Family func(p *problem.Problem, names []cnf.Lit) Algebra

// Algebra gives values to the sets of models of one problem. Threads can share it.
type Algebra interface {
	Traits() Traits
	// Pen returns one thread's means to compute. Values may pass between pens.
	Pen() Pen
	// Fresh returns an algebra with the same meaning that shares no storage with this
	// one, and so no values either.
	Fresh() Algebra
	// Lease sets the bytes that stored values may take.
	Lease(bytes int64)
	// Full reports that they take more, and that methods should stop making them.
	Full() bool
}

// Traits tell a method which shortcuts it may take.
type Traits struct {
	// Counts says that a value is the weighted count itself, so that a method may use
	// arithmetic of its own, and subtract.
	Counts bool
	// Rounds says that a value is the weighted count or a float near it. A method may hand over
	// a count that it has worked out by itself, but must leave all other arithmetic to the pen.
	Rounds bool
	// Weighs says that a literal of weight 0 makes a product 0.
	Weighs bool
	// Literals says that products depend on their set literals.
	Literals bool
	// Stores says that each value is a word that names storage. Making one twice is a
	// waste, so even the smallest parts are worth remembering.
	Stores bool
}

// TakesCounts reports that a count which a method has worked out by itself is a value.
func (t Traits) TakesCounts() bool { return t.Counts || t.Rounds }

// Pen computes in an algebra. Its operations use up the values that they are given.
type Pen interface {
	// Zero returns a value that is 0, and may be overwritten.
	Zero() *Value
	// Product returns the value of the models that have the set literals, either value
	// of the free variables, and a model of each part. It ignores hidden variables.
	Product(set, free []cnf.Lit, parts []*Value) *Value
	// Sum returns the value of two sets of models that have none in common.
	Sum(a, b *Value) *Value
	// Drop gives back a value that is not needed.
	Drop(x *Value)
	// Size returns about how many models a value stands for, if none has a weight.
	Size(x *Value) float64
}

// pool is the part of a pen that lends values.
type pool struct{ bignum.Pool }

func (p *pool) Zero() *Value { return p.Get(0) }

func (p *pool) Drop(x *Value) { p.Put(x) }

// Words computes with bare words, in an algebra whose values each fit one.
type Words struct {
	Pen   Pen
	parts []*Value
}

func (w *Words) value(word uint64) *Value {
	x := w.Pen.Zero()
	x.SetWord(word)
	return x
}

func (w *Words) word(x *Value) uint64 {
	word, _ := x.Word()
	w.Pen.Drop(x)
	return word
}

// Product is [Pen.Product].
func (w *Words) Product(set, free []cnf.Lit, parts ...uint64) uint64 {
	w.parts = w.parts[:0]
	for _, part := range parts {
		w.parts = append(w.parts, w.value(part))
	}
	return w.word(w.Pen.Product(set, free, w.parts))
}

// Sum is [Pen.Sum].
func (w *Words) Sum(a, b uint64) uint64 { return w.word(w.Pen.Sum(w.value(a), w.value(b))) }

// AllBut returns the value of all assignments to some shown variables but the given one,
// without subtracting: a chain of decisions, in which the first variable to differ
// leaves the later ones free.
func AllBut(pen Pen, lits []cnf.Lit) *Value {
	const listed = 8 // free variables in one product; longer lists share their ends
	differing, beyond := pen.Zero(), pen.Product(nil, nil, nil)
	var free []cnf.Lit
	for i, l := range slices.Backward(lits) {
		if len(free) == listed {
			beyond, free = pen.Product(nil, free, []*Value{beyond}), free[:0]
		}
		twin := pen.Zero()
		twin.Add(beyond)
		here := pen.Product([]cnf.Lit{-l}, free, []*Value{twin})
		differing, free = pen.Sum(here, pen.Product(lits[i:i+1], nil, []*Value{differing})), append(free, cnf.Lit(l.Var()))
	}
	pen.Drop(beyond)
	return differing
}
