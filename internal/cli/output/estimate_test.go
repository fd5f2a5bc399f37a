package output

import (
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestEstimatesKeepTheirDigits(t *testing.T) {
	for _, c := range []struct {
		value, decimal string
		log            float64
	}{
		{"1.000000001", "1.000000001", 4.342944816861046e-10},
		{"-0.999999999", "-0.999999999", -4.342944821203991e-10},
		{"1.000000000000000000000000000001", "1", 4.342944819032518e-31},
		{"1e-10000", "1e-10000", -10000},
		{"-9.99999999999999e5000", "-9.99999999999999e+5000", 5001},
	} {
		value, _ := new(big.Rat).SetString(c.value)
		require.InEpsilon(t, c.log, log10(value), 1e-15, c.value)
		require.Equal(t, c.decimal, decimal(value))
	}
}
