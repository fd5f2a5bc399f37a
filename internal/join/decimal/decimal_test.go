package decimal

import (
	"math/big"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/internal/base/wide"
	"github.com/geosat-solver/geosat/internal/testkit"
)

func randomNumber(t *testing.T, r *rand.Rand) (Number, *big.Rat) {
	texts := []string{"0", "1", "007", "9223372036854775807", "9223372036854775808", "4611686018427387904", "3037000500", ".5", "2.50", "999999999999999999"}
	text := []string{"", "-", "+"}[r.IntN(3)] + texts[r.IntN(len(texts))]
	if r.IntN(2) == 0 {
		text += "e" + strconv.Itoa(r.IntN(50)-25)
	}
	x, ok := Parse(text)
	require.True(t, ok, text)
	exact, _ := new(big.Rat).SetString(text)
	return x, exact
}

func TestArithmeticIsThatOfFractions(t *testing.T) {
	testkit.Seeds(t, 300, func(t *testing.T, r *rand.Rand) {
		x, want := randomNumber(t, r)
		for range 6 {
			switch y, other := randomNumber(t, r); r.IntN(4) {
			case 0:
				x, want = x.Mul(y), want.Mul(want, other)
			case 1:
				x, want = x.Complement(), want.Sub(big.NewRat(1, 1), want)
			default:
				x, want = x.Add(y), want.Add(want, other)
			}
			digits, _ := want.FloatPrec()
			require.Equal(t, want.FloatString(digits), x.String())
			require.Equal(t, wide.FromRat(want), x.Float())
			back, ends := OfRat(x.Rat())
			require.True(t, ends)
			require.Equal(t, x.String(), back.String())
		}
	})
}

func TestWhatIsNoDecimal(t *testing.T) {
	for _, text := range []string{"", "1/3", "NaN", "0x10", "1e", "50%"} {
		_, ok := Parse(text)
		require.False(t, ok, text)
	}
	for _, bottom := range []int64{3, 7, 15, 24, 126} {
		_, ends := OfRat(big.NewRat(1, bottom))
		require.False(t, ends, bottom)
	}
}
