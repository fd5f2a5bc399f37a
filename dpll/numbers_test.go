package dpll_test

import (
	"cmp"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/base/ratio"
	"github.com/geosat-solver/geosat/internal/testkit"
)

func TestFloatsAreWithinTheirBound(t *testing.T) {
	inexact := 0
	testkit.Seeds(t, 120, func(t *testing.T, r *rand.Rand) {
		f := testkit.SmallCase(r).Formula
		for v := 1; v <= f.Vars && r.IntN(40) > 0; v++ {
			draw := func() *big.Rat {
				return ratio.New(big.NewInt(r.Int64N(1<<60)*int64(min(r.IntN(9), 1))), ratio.Pow(10, r.IntN(2)*r.IntN(200)))
			}
			if r.IntN(3) > 0 {
				f.Weigh(v, draw(), draw())
			}
		}
		opts := dpll.Options{Engine: dpll.Components, Threads: 1 + r.IntN(2), Disable: [][]string{nil, {"shortcuts"}, {"elimination", "cache"}}[r.IntN(3)]}
		want, err := dpll.Count(t.Context(), f, opts)
		require.NoError(t, err)
		opts.Numbers = dpll.Float
		got, err := dpll.Count(t.Context(), f, opts)
		require.NoError(t, err)
		require.True(t, got.Rounded && got.Error < 1e-13 && got.Satisfiable == want.Satisfiable)
		require.True(t, testkit.Within(got.Value, want.Value, got.Error), testkit.Text{Formula: f})
		if !testkit.Within(got.Value, want.Value, 0x1p-53) {
			inexact++
		}
	})
	require.Positive(t, inexact, "some counts were made in floats")
}

func complexByBruteForce(f *cnf.Formula) (re, im *big.Rat) {
	re, im = new(big.Rat), new(big.Rat)
	mul := func(a, b *big.Rat) *big.Rat { return new(big.Rat).Mul(a, b) }
	for _, model := range testkit.Models(f) {
		x, y := cmp.Or(f.Multiplier, big.NewRat(1, 1)), f.Imaginary.Multiplier
		for _, v := range testkit.Shown(f) {
			a, b := f.Weights[v].Neg, f.Imaginary.Weights[v].Neg
			if model>>v&1 == 1 {
				a, b = f.Weights[v].Pos, f.Imaginary.Weights[v].Pos
			}
			a, b = cmp.Or(a, big.NewRat(1, 1)), cmp.Or(b, new(big.Rat))
			x, y = new(big.Rat).Sub(mul(x, a), mul(y, b)), new(big.Rat).Add(mul(x, b), mul(y, a))
		}
		re.Add(re, x)
		im.Add(im, y)
	}
	return re, im
}

func TestComplexCountsEqualBruteForce(t *testing.T) {
	testkit.Seeds(t, 200, func(t *testing.T, r *rand.Rand) {
		f := testkit.WithTask(r, testkit.Clauses(r, 1+r.IntN(8), 3+r.IntN(6)))
		draw := func() *big.Rat { return big.NewRat(r.Int64N(7)-3, 1+r.Int64N(3)) }
		f.Weigh(1, draw(), draw())
		f.Imaginary = &cnf.Imaginary{Weights: map[int]cnf.Weight{}, Multiplier: draw()}
		for range r.IntN(f.Vars + 1) {
			f.Imaginary.Weights[1+r.IntN(f.Vars)] = cnf.Weight{Pos: draw(), Neg: draw()}
		}
		re, im := complexByBruteForce(f)
		got, err := dpll.CountComplex(t.Context(), f, dpll.Options{})
		require.NoError(t, err)
		require.Equal(t, []string{re.String(), im.String()}, []string{got.Value.String(), got.Imaginary.String()}, testkit.Text{Formula: f})
		require.Equal(t, len(testkit.Models(f)) > 0, got.Satisfiable)

		got, err = dpll.CountComplex(t.Context(), f, dpll.Options{Numbers: dpll.Float})
		require.NoError(t, err)
		square := func(a, b *big.Rat) *big.Rat { return new(big.Rat).Add(new(big.Rat).Mul(a, a), new(big.Rat).Mul(b, b)) }
		gap, allowed := square(new(big.Rat).Sub(re, got.Value), new(big.Rat).Sub(im, got.Imaginary)), square(re, im)
		require.True(t, got.Error <= 1e-9 && gap.Cmp(allowed.Mul(allowed, new(big.Rat).SetFloat64(got.Error*got.Error))) <= 0)

		_, err = dpll.Count(t.Context(), f, dpll.Options{})
		require.ErrorContains(t, err, "complex")
	})
}
