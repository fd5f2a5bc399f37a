package feature

import (
	"math/big"

	"github.com/geosat-solver/geosat/cnf"
)

// Op is the kind of an expression.
type Op uint8

// The kinds of expression.
const (
	Literal Op = iota // Lit
	Not               // the one argument is false
	And               // true without arguments
	Or                // false without arguments
	Iff               // the two arguments are equal
	Sum               // the weights of the true arguments add up to at least a bound
)

// Expr is a Boolean expression.
type Expr struct {
	Op    Op
	Lit   cnf.Lit
	depth int32
	size  int32 // literals once equivalences are written out, up to about maxSize
	Args  []*Expr
	sum   *sum
}

type sum struct {
	weights []*big.Int
	bound   *big.Int
}

const maxSize = 1 << 20

// Lit returns the expression of one literal.
func Lit(l cnf.Lit) *Expr { return &Expr{Lit: l, size: 1} }

// Apply returns Not, And, Or or Iff of the arguments.
func Apply(op Op, args ...*Expr) *Expr {
	e := &Expr{Op: op, Args: args}
	for _, arg := range args {
		e.depth, e.size = max(e.depth, arg.depth+1), min(e.size+arg.size, maxSize)
	}
	if op == Iff {
		e.size *= 2
	}
	return e
}

// Implies returns the expression "if a then b".
func Implies(a, b *Expr) *Expr {
	e := Apply(Or, Apply(Not, a), b)
	e.depth = max(a.depth, b.depth) + 1
	return e
}

// Weighted says that the weights of the true arguments add up to at least bound.
func Weighted(args []*Expr, weights []*big.Int, bound *big.Int) *Expr {
	e := Apply(Sum, args...)
	e.sum, e.size = &sum{weights, bound}, maxSize
	return e
}

// AtLeastOf says that at least k of the arguments are true.
func AtLeastOf(k int, args []*Expr) *Expr {
	one, weights := big.NewInt(1), make([]*big.Int, len(args))
	for i := range weights {
		weights[i] = one
	}
	return Weighted(args, weights, big.NewInt(int64(k)))
}

// AtMostOf says that at most k of the arguments are true.
func AtMostOf(k int, args []*Expr) *Expr { return Apply(Not, AtLeastOf(k+1, args)) }

// Depth returns how many operators lie above the deepest literal.
func (e *Expr) Depth() int { return int(e.depth) }
