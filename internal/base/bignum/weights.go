package bignum

import "math/big"

// Weights holds the factor that a variable contributes in each of its states.
type Weights [3]Int

// The states of a variable. They are the SAT kernel's values of its positive
// literal, so that those index Weights as they are.
const (
	IfFalse = iota
	IfFree  // the sum of the other two
	IfTrue
)

// NewWeights returns the table for two weights: when false, then when true.
func NewWeights(pair [2]*big.Int) *Weights {
	w := new(Weights)
	w[IfFalse].SetBig(pair[0])
	w[IfFree].SetBig(new(big.Int).Add(pair[0], pair[1]))
	w[IfTrue].SetBig(pair[1])
	return w
}
