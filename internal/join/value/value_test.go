package value

import (
	"cmp"
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestOrder(t *testing.T) {
	groups := [][]string{
		{"-1e999"}, {"-10"}, {"-1.5", "-15e-1"}, {"0", "-0", "0.00", ".0"}, {"0E0"}, {"0E8"}, {"1e-999"},
		{"7", "7.0", "+7", "7."}, {"007"}, {"07"}, {"9"}, {"100", "1e2", "1.0E2", "1E+2"}, {"1E2"},
		{"9007199254740992"}, {"9007199254740993"}, {"1e999"}, {"2e999"},
		{""}, {"-"}, {"."}, {"0x10"}, {"1,5"}, {"1_0"}, {"1e"}, {"Inf"}, {"NaN"}, {"a"},
	}
	for i, left := range groups {
		for j, right := range groups {
			for _, a := range left {
				for _, b := range right {
					require.Equal(t, cmp.Compare(i, j), Compare(Parse(a), Parse(b)), "%q and %q", a, b)
					require.Contains(t, []int{0, cmp.Compare(i, j)}, cmp.Compare(Parse(a).Rank(), Parse(b).Rank()), "%q and %q", a, b)
				}
			}
		}
	}
}

func TestNumbersCompareAsRationals(t *testing.T) {
	number := rapid.StringMatching(`-?(0|1[01]{0,2}|1000000000000000000[01])(\.[01]{1,3})?(e-?[0-2])?`)
	rapid.Check(t, func(t *rapid.T) {
		a, b := number.Draw(t, "a"), number.Draw(t, "b")
		x, _ := new(big.Rat).SetString(a)
		y, _ := new(big.Rat).SetString(b)
		require.Equal(t, x.Cmp(y), Compare(Parse(a), Parse(b)))
	})
}
