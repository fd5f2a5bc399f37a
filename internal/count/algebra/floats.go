package algebra

import (
	"math"
	"math/big"
	"math/bits"
	"sync"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/bignum"
	"github.com/geosat-solver/geosat/internal/base/wide"
	"github.com/geosat-solver/geosat/internal/count/problem"
)

// Rounded is a number that is not negative, with the roundings that it has met. They give
// its error by [wide.Bound].
type Rounded struct {
	wide.Float
	Roundings int64
}

// Round returns an integer as a float.
func Round(n *big.Int) Rounded {
	if n.IsUint64() {
		return roundWord(n.Uint64())
	}
	return Rounded{wide.FromInt(n), 1}
}

func roundWord(word uint64) Rounded { return Rounded{wide.New(float64(word)), int64(min(word>>53, 1))} }

// Times returns the product.
func (x Rounded) Times(y Rounded) Rounded {
	return Rounded{x.Mul(y.Float), x.Roundings + y.Roundings + 1}
}

// Plus returns the sum.
func (x Rounded) Plus(y Rounded) Rounded {
	return Rounded{x.Add(y.Float), max(x.Roundings, y.Roundings) + 1}
}

// Floats is the family in which a value is the weighted count, rounded once it outgrows a
// word. No weight may be negative.
//
// So a value that is not negative is an exact count. A negative one holds a [Rounded] in 128
// bits: 52 of its fraction, 40 of its roundings and 36 of its exponent, which is positive
// since the weights are integers.
func Floats(p *problem.Problem, _ []cnf.Lit) Algebra {
	return &floats{p, sync.OnceValue(func() [][3]Rounded {
		weights := make([][3]Rounded, p.Vars+1)
		for v, w := range p.Weights {
			weights[v] = [3]Rounded{bignum.IfFalse: Round(w[0]), bignum.IfFree: Round(w.Sum()), bignum.IfTrue: Round(w[1])}
		}
		return weights
	})}
}

type floats struct {
	problem *problem.Problem
	table   func() [][3]Rounded // by variable and state; all 0 for one without weights
}

func (a *floats) Traits() Traits {
	return Traits{Rounds: true, Weighs: true, Literals: len(a.problem.Weights) > 0}
}

func (a *floats) Pen() Pen {
	p := &floatPen{hidden: a.problem.Hidden, weights: a.table(), weighted: make([]bool, a.problem.Vars+1)}
	for v := range a.problem.Weights {
		p.weighted[v] = true
	}
	return p
}

func (a *floats) Fresh() Algebra { return a }
func (a *floats) Lease(int64)    {}
func (a *floats) Full() bool     { return false }

type floatPen struct {
	pool
	hidden, weighted []bool // by variable; the first is nil if none is
	weights          [][3]Rounded
}

const (
	fractionBits, exponentBits = 52, 36
	mostRoundings              = 1<<(128-fractionBits-exponentBits) - 1
	wordsInHalf                = 64 / bits.UintSize
)

// Unpack returns a value of [Floats].
func Unpack(x *Value) Rounded {
	if word, ok := x.Word(); ok {
		return roundWord(word)
	}
	if x.Big().Sign() >= 0 {
		return Round(x.Big())
	}
	var halves [2]uint64
	for i, word := range x.Big().Bits() {
		halves[i/wordsInHalf] |= uint64(word) << (i % wordsInHalf * 32)
	}
	low, high := halves[0], halves[1]
	frac := math.Float64frombits(low&(1<<fractionBits-1) | 1022<<fractionBits)
	roundings := int64(low>>fractionBits | high>>exponentBits<<(64-fractionBits))
	if roundings == mostRoundings { // The count has overflowed, so there is no bound.
		roundings = 1 << 53
	}
	return Rounded{wide.Ldexp(frac, int64(high&(1<<exponentBits-1))), roundings}
}

// pack sets z to x.
func pack(z *Value, x Rounded) *Value {
	frac, exp := x.Frexp()
	if frac == 0 {
		z.SetWord(0)
		return z
	}
	roundings := uint64(min(x.Roundings, mostRoundings))
	halves := [2]uint64{math.Float64bits(frac)&(1<<fractionBits-1) | roundings<<fractionBits, uint64(exp) | roundings>>(64-fractionBits)<<exponentBits}
	var words [2 * wordsInHalf]big.Word
	for i := range words {
		words[i] = big.Word(halves[i/wordsInHalf] >> (i % wordsInHalf * 32))
	}
	z.SetBits(words[:], true)
	return z
}

func (p *floatPen) Product(set, free []cnf.Lit, parts []*Value) *Value {
	// Fractions are no less than 1/2, so their product needs a new exponent only now and then.
	word, frac, exp, roundings, inexact := uint64(1), 1.0, int64(0), int64(0), false
	times := func(x Rounded) {
		f, e := x.Frexp()
		if frac, exp, roundings, inexact = frac*f, exp+e, roundings+x.Roundings+1, true; frac < 0x1p-900 {
			frac, exp = wide.Ldexp(frac, exp).Frexp()
		}
	}
	for _, part := range parts {
		own, small := part.Word()
		if high, low := bits.Mul64(word, own); small && high == 0 {
			word = low
		} else {
			times(Unpack(part))
		}
		p.Put(part)
	}
	for _, l := range set {
		if p.weighted[l.Var()] {
			times(p.weights[l.Var()][bignum.IfFree+(l>>31|1)])
		}
	}
	doublings := 0
	for _, v := range free {
		if p.weighted[v] {
			times(p.weights[v][bignum.IfFree])
		} else if p.hidden == nil || !p.hidden[v] {
			doublings++
		}
	}
	if !inexact && doublings <= bits.LeadingZeros64(word) {
		return p.Get(word << doublings)
	}
	times(roundWord(word))
	return pack(p.Zero(), Rounded{wide.Ldexp(frac, exp+int64(doublings)), roundings})
}

func (p *floatPen) Sum(a, b *Value) *Value {
	x, aSmall := a.Word()
	y, bSmall := b.Word()
	switch {
	case aSmall && bSmall && x+y >= x:
		a.SetWord(x + y)
	case aSmall && x == 0:
		a, b = b, a
	case !bSmall || y != 0:
		pack(a, Unpack(a).Plus(Unpack(b)))
	}
	p.Put(b)
	return a
}

func (p *floatPen) Size(x *Value) float64 { return Unpack(x).Float64() }
