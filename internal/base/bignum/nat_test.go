package bignum

import (
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestNatFollowsBigInt(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		got, want := Nat{}, new(big.Int)
		for _, x := range rapid.SliceOf(rapid.Uint64()).Draw(t, "operands") {
			operand := new(big.Int).SetUint64(x)
			switch op := rapid.IntRange(0, 2).Draw(t, "op"); {
			case op == 0:
				got, want = got.Mul(NatOf(x)), want.Mul(want, operand)
			case op == 1 && want.Cmp(operand) >= 0:
				got, want = got.Sub(NatOf(x)), want.Sub(want, operand)
			default:
				got, want = NatOf(x).Add(got), want.Add(want, operand)
			}
			_, fits := got.Word()
			require.Equal(t, want.String(), got.Int().String())
			require.Equal(t, want.IsUint64(), fits)
			require.Equal(t, want.Sign() == 0, got.IsZero())
			require.True(t, got.Sub(got).IsZero())
		}
	})
}
