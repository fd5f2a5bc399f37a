package chance

import (
	"context"
	"math/big"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/dpll"
	"github.com/geosat-solver/geosat/internal/join/decimal"
	"github.com/geosat-solver/geosat/internal/testkit"
)

// truthTable has a bit for each world, in which variable v is true if the world's bit v−1 is.
func truthTable(f *formula, variables int, known map[*formula]*big.Int) *big.Int {
	if known[f] != nil {
		return known[f]
	}
	table := new(big.Int)
	switch {
	case f.lit != 0:
		for world := range 1 << variables {
			if (world>>(f.lit.Var()-1)&1 != 0) == (f.lit > 0) {
				table.SetBit(table, world, 1)
			}
		}
	case f.or:
		table.Or(truthTable(f.a, variables, known), truthTable(f.b, variables, known))
	default:
		table.And(truthTable(f.a, variables, known), truthTable(f.b, variables, known))
	}
	known[f] = table
	return table
}

func TestSharedFormulasMatchAllWorlds(t *testing.T) {
	const variables = fewVariables + 2
	testkit.Seeds(t, 60, func(t *testing.T, r *rand.Rand) {
		l := &lineages{odds: make([]decimal.Number, 1), Request: &Request{Count: func(ctx context.Context, f *cnf.Formula) (*big.Rat, error) {
			result, err := dpll.Count(ctx, f, dpll.Options{Threads: 1})
			return result.Value, err
		}}}
		var layer []*formula
		weights := []int64{1} // by world, over 10^variables
		for v := range cnf.Lit(variables) {
			tenths := 1 + r.Int64N(9)
			p, _ := decimal.Parse("0." + strconv.FormatInt(tenths, 10))
			l.odds, layer = append(l.odds, p), append(layer, &formula{lit: v + 1}, &formula{lit: -v - 1})
			for world := range weights {
				weights = append(weights, weights[world]*tenths)
				weights[world] *= 10 - tenths
			}
		}
		for depth := range 3 + r.IntN(3) {
			next := make([]*formula, len(layer))
			for i := range next {
				operands := make([]*formula, 2+r.IntN(1+4*(1-depth%2)))
				for k := range operands {
					operands[k] = layer[r.IntN(len(layer))]
				}
				next[i] = connectAll(depth%2 == 0, operands)
			}
			layer = next
		}
		f, want := layer[0], int64(0)
		table := truthTable(f, variables, map[*formula]*big.Int{})
		for world, weight := range weights {
			want += int64(table.Bit(world)) * weight
		}
		s := solver{lineages: l, ctx: t.Context()}
		for _, got := range []decimal.Number{s.probability(f), s.count(f)} {
			require.NoError(t, s.err)
			require.Equal(t, big.NewRat(want, 1e12).String(), got.Rat().String())
		}
	})
}
