package question

import (
	"context"
	"math"
	"math/big"

	"github.com/geosat-solver/geosat/internal/base/ratio"
	"github.com/geosat-solver/geosat/internal/base/wide"
	"github.com/geosat-solver/geosat/internal/count/ddnnf"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/schedule"
)

// Complex is a number's real and imaginary part.
type Complex [2]*big.Rat

// ComplexCount is a count with complex weights.
type ComplexCount struct {
	Value       Complex
	Satisfiable bool
	// Error bounds the distance from the true value, as a part of that value's size.
	Error float64
}

// CountComplex returns the count under some weights, when false and when true, times a factor.
// The problem's own weights play no part.
//
// With rounding it tries floats, and bounds their error by the count of the weights' sizes.
// Where so much cancels that the bound is poor, it rounds the exact count instead.
func CountComplex(ctx context.Context, m problem.Mixed, weights map[int][2]Complex, factor Complex, rounding bool, opts schedule.Options) (ComplexCount, schedule.Stats, error) {
	const poorBound = 1e-9
	o, stats, err := newOutline(ctx, m, sortedKeys(weights), opts)
	if err != nil {
		return ComplexCount{}, stats, err
	}
	count := ComplexCount{Satisfiable: o.circuit.Root() != ddnnf.None}
	if rounding {
		z, err := weighOutline(ctx, o, weights, factor, func(all ...Complex) (rough []roughComplex) {
			for _, z := range all {
				rough = append(rough, newRough(z))
			}
			return rough
		})
		if count.Value, count.Error = (Complex{z.re.Rat(), z.im.Rat()}), z.bound(); err != nil || count.Error <= poorBound {
			return count, stats, err
		}
	}
	var scale ratio.Product
	z, err := weighOutline(ctx, o, weights, factor, func(all ...Complex) []gaussian { return overCommonDenominator(all, &scale) })
	if err != nil {
		return count, stats, err
	}
	bottom := scale.Int()
	if rounding {
		count.Value, count.Error = Complex{wide.FromQuo(z.re, bottom).Rat(), wide.FromQuo(z.im, bottom).Rat()}, wide.Bound(1)
	} else {
		count.Value = Complex{ratio.New(z.re, bottom), ratio.New(z.im, bottom)}
	}
	return count, stats, nil
}

// ring is a kind of number that never changes.
type ring[T any] interface {
	plus(T) T
	times(T) T
	whole(int64) T
}

// weighOutline evaluates a circuit. convert is called once for each pair of weights, and for the factor.
func weighOutline[T ring[T]](ctx context.Context, o *outline, weights map[int][2]Complex, factor Complex, convert func(...Complex) []T) (total T, err error) {
	converted := make(map[int][2]T, len(weights))
	for v, pair := range weights {
		converted[v] = [2]T(convert(pair[:]...))
	}
	pairs, constants := handOver(o, converted, T.times)
	values, two := make([]T, o.circuit.Len()), total.whole(2)
	var parts []T
	for n := range ddnnf.Node(len(values)) {
		if n%256 == 0 && ctx.Err() != nil {
			return total, context.Cause(ctx)
		}
		set, free, children := o.circuit.Parts(n)
		parts = parts[:0]
		for _, child := range children {
			parts = append(parts, values[child])
		}
		for _, l := range set {
			if pair, ok := pairs[int(max(l, -l))]; ok {
				parts = append(parts, pair[1+l>>31])
			}
		}
		for _, v := range free {
			if pair, ok := pairs[int(v)]; ok {
				parts = append(parts, pair[0].plus(pair[1]))
			} else {
				parts = append(parts, two)
			}
		}
		if o.circuit.IsSum(n) {
			values[n] = pairwise(parts, 0, T.plus)
		} else {
			values[n] = pairwise(parts, 1, T.times)
		}
	}
	return pairwise(append(constants, values[o.circuit.Root()], convert(factor)[0]), 1, T.times), nil
}

// pairwise joins halves, which keeps long products quick. Of no parts it returns the neutral number.
func pairwise[T ring[T]](parts []T, neutral int64, join func(a, b T) T) (none T) {
	switch half := len(parts) / 2; len(parts) {
	case 0:
		return none.whole(neutral)
	case 1:
		return parts[0]
	default:
		return join(pairwise(parts[:half], neutral, join), pairwise(parts[half:], neutral, join))
	}
}

// gaussian is a complex integer.
type gaussian struct{ re, im *big.Int }

// overCommonDenominator returns the numerators, and multiplies the scale by the denominator.
func overCommonDenominator(all []Complex, scale *ratio.Product) (tops []gaussian) {
	common := big.NewInt(1)
	for _, z := range all {
		common = ratio.LCM(ratio.LCM(common, z[0].Denom()), z[1].Denom())
	}
	for _, z := range all {
		tops = append(tops, gaussian{ratio.Scaled(z[0], common), ratio.Scaled(z[1], common)})
	}
	scale.Mul(common)
	return tops
}

func (gaussian) whole(n int64) gaussian { return gaussian{big.NewInt(n), new(big.Int)} }

func (z gaussian) plus(w gaussian) gaussian {
	return gaussian{new(big.Int).Add(z.re, w.re), new(big.Int).Add(z.im, w.im)}
}

func (z gaussian) times(w gaussian) gaussian {
	re, im, other := new(big.Int).Mul(z.re, w.re), new(big.Int).Mul(z.re, w.im), new(big.Int)
	re.Sub(re, other.Mul(z.im, w.im))
	return gaussian{re, im.Add(im, other.Mul(z.im, w.re))}
}

// roughComplex is a complex float. It is off by no more than size times the [wide.Bound] of its
// roundings, where size is what it would be with each weight replaced by its absolute value.
type roughComplex struct {
	re, im, size wide.Float
	roundings    int64
}

func newRough(z Complex) roughComplex {
	re, im := wide.FromRat(z[0]), wide.FromRat(z[1])
	return roughComplex{re, im, modulus(re, im), 1}
}

func modulus(re, im wide.Float) wide.Float {
	frac, exp := re.Mul(re).Add(im.Mul(im)).Frexp()
	return wide.Ldexp(math.Sqrt(math.Ldexp(frac, int(exp&1))), exp>>1)
}

func (roughComplex) whole(n int64) roughComplex {
	return roughComplex{re: wide.New(float64(n)), size: wide.New(float64(n))}
}

func (z roughComplex) plus(w roughComplex) roughComplex {
	return roughComplex{z.re.Add(w.re), z.im.Add(w.im), z.size.Add(w.size), max(z.roundings, w.roundings) + 1}
}

// times errs by less than three roundings (Higham, lemma 3.5).
func (z roughComplex) times(w roughComplex) roughComplex {
	return roughComplex{z.re.Mul(w.re).Sub(z.im.Mul(w.im)), z.re.Mul(w.im).Add(z.im.Mul(w.re)), z.size.Mul(w.size), z.roundings + w.roundings + 3}
}

// bound returns the relative error, with room for that of the sizes themselves.
func (z roughComplex) bound() float64 {
	switch own := modulus(z.re, z.im); {
	case z.size.Sign() == 0:
		return 0
	case own.Sign() == 0:
		return math.Inf(1)
	default:
		return 1.001 * wide.Bound(z.roundings) * z.size.Quo(own).Float64()
	}
}
