package ratio

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

// random returns a number of up to size bytes, often with long runs of equal bits.
func random(r *rand.Rand, size int) *big.Int {
	bytes, runs := make([]byte, r.IntN(size+1)), r.IntN(3) == 0
	for i := range bytes {
		if bytes[i] = byte(r.Uint32()); runs && i > 0 && r.IntN(40) != 0 {
			bytes[i] = -(bytes[i-1] & 1)
		}
	}
	return new(big.Int).SetBytes(bytes)
}

func TestFractionsAgreeWithMathBig(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		common := random(r, 300)
		common.Add(common, big.NewInt(1))
		number := func() *big.Int {
			n := random(r, []int{2, 1500}[r.IntN(2)])
			n.Mul(n, Pow(5, r.IntN(2)*r.IntN(5000))).Lsh(n, r.UintN(2)*r.UintN(5000))
			return n.Mul(n, common).Mul(n, big.NewInt(1-2*r.Int64N(2)))
		}
		a, b := number(), number()
		want := new(big.Int).GCD(nil, nil, a, b)
		require.Zero(t, want.Cmp(GCD(a, b)))
		require.Zero(t, want.Cmp(halvingGCD(new(big.Int).Abs(a), new(big.Int).Abs(b), r.IntN(200))))
		if b.Sign() != 0 {
			fraction := new(big.Rat).SetFrac(a, b)
			require.Equal(t, fraction.RatString(), New(a, b).RatString())
			require.Equal(t, new(big.Rat).Sub(big.NewRat(1, 1), fraction).RatString(), Complement(fraction).RatString())
		}
		require.Zero(t, a.CmpAbs(Digits("00"+new(big.Int).Abs(a).String())))
	}
}

func TestProductKeepsFewParts(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	var p Product
	want := big.NewInt(1)
	for range 3000 {
		x := big.NewInt(r.Int64N(1<<r.IntN(40)) + 1)
		p.Mul(x)
		want.Mul(want, x)
		require.Less(t, len(p.parts), 20)
		require.GreaterOrEqual(t, p.BitLen(), want.BitLen())
	}
	require.Zero(t, want.Cmp(p.Int()))
}

func BenchmarkGCD(b *testing.B) {
	x, y := Pow(3, 1_300_000), Pow(7, 730_000)
	b.Run("halving", func(b *testing.B) {
		for b.Loop() {
			GCD(x, y)
		}
	})
	b.Run("math-big", func(b *testing.B) {
		for b.Loop() {
			new(big.Int).GCD(nil, nil, x, y)
		}
	})
}
