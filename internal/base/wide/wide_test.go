package wide

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEachOperationRoundsOnceToTheNearest(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 1000 {
		base := random.Int64N(6000) - 3000
		draw := func() Float { return Ldexp(float64(random.IntN(5)-2)*random.Float64(), base+random.Int64N(80)) }
		x, y := draw(), draw()
		a, b := x.Rat(), y.Rat()
		require.Equal(t, FromRat(new(big.Rat).Add(a, b)), x.Add(y))
		require.Equal(t, FromRat(new(big.Rat).Sub(a, b)), x.Sub(y))
		require.Equal(t, FromRat(new(big.Rat).Mul(a, b)), x.Mul(y))
		require.Equal(t, a.Cmp(b), x.Cmp(y))
		if y.Sign() != 0 {
			require.Equal(t, FromRat(new(big.Rat).Quo(a, b)), x.Quo(y))
		}
		printed, ok := new(big.Rat).SetString(x.String())
		require.True(t, ok, x.String())
		require.Equal(t, x, FromRat(printed))
	}
}

func TestFarEnds(t *testing.T) {
	assert.Equal(t, "0e+00", Float{}.String())
	assert.Equal(t, "2.5e-01", New(0.25).String())
	assert.Equal(t, 5e-324, New(5e-324).Float64())
	assert.Equal(t, One, FromInt(big.NewInt(1)))
	assert.InDelta(t, 3010299956.639812, Ldexp(1, 1e10).Log10(), 1e-5)
	assert.Regexp(t, `^4\.36326863455624\d*e\+3010299956$`, Ldexp(1, 1e10).String())
}
