package output

import (
	"math/big"
	"strconv"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/base/wide"
)

// NewResult is [NewAnswer] for a count that may be rounded or complex.
func NewResult(task cnf.Task, r dpll.Result) Answer {
	if !r.Rounded && r.Imaginary == nil {
		return NewAnswer(task, r.Satisfiable, r.Value)
	}
	a := Answer{Status: satisfiability(r.Satisfiable), Type: task.String(), Count: new(Count(r))}
	size, root := r.Value, 1.0
	if r.Imaginary != nil {
		re, im := wide.FromRat(r.Value), wide.FromRat(r.Imaginary)
		a.Type, size, root = complexTask, re.Mul(re).Add(im.Mul(im)).Rat(), 2
	}
	if size.Sign() != 0 {
		a.Log10 = new(log10(size) / root)
	}
	if r.Rounded {
		a.ErrorBound = new(errorBound(r))
	} else {
		a.Decimal = complexText(r, decimal)
	}
	return a
}

const complexTask = "amc-complex"

// Count returns the text of a count: an integer or a fraction, or a float, or two of those as RE+IMi.
func Count(r dpll.Result) string {
	if r.Rounded {
		return complexText(r, scientific)
	}
	return complexText(r, (*big.Rat).RatString)
}

func scientific(value *big.Rat) string { return wide.FromRat(value).String() }

func complexText(r dpll.Result, part func(*big.Rat) string) string {
	switch {
	case r.Imaginary == nil:
		return part(r.Value)
	case r.Imaginary.Sign() < 0:
		return part(r.Value) + part(r.Imaginary) + "i"
	}
	return part(r.Value) + "+" + part(r.Imaginary) + "i"
}

// errorBound returns a result's, to two digits and rounded up, with room for the printing of its numbers.
func errorBound(r dpll.Result) float64 {
	const printing, up = 8 * wide.Unit, 1.06
	bound, _ := strconv.ParseFloat(strconv.FormatFloat(min(up*(r.Error+printing), 1e300), 'e', 1, 64), 64) // It has just been written.
	return bound
}
