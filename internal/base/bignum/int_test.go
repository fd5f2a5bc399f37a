package bignum

import (
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestIntFollowsBigInt(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var z, x Int
		want := new(big.Int)
		for range 12 {
			operand := new(big.Int).SetUint64(rapid.Uint64().Draw(t, "word"))
			operand.Lsh(operand, rapid.SampledFrom([]uint{0, 0, 0, 70}).Draw(t, "shift"))
			if rapid.IntRange(0, 5).Draw(t, "sign") == 5 {
				operand.Neg(operand)
			}
			x.SetBig(operand)
			switch op := rapid.IntRange(0, 4).Draw(t, "op"); op {
			case 0:
				z.Add(&x)
				want.Add(want, operand)
			case 1:
				z.Mul(&x)
				want.Mul(want, operand)
			case 2:
				n := rapid.IntRange(0, 66).Draw(t, "n")
				z.Shift(n)
				want.Lsh(want, uint(n))
			case 3:
				z.Sub(&x)
				want.Sub(want, operand)
			case 4:
				z.SetBits(operand.Bits(), operand.Sign() < 0)
				want.Set(operand)
			}
			require.Equal(t, want.String(), z.Copy().String())
		}
	})
}
