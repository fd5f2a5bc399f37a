package cache

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/internal/num"
	"github.com/geosat-solver/geosat/internal/oracle"
)

func TestForgetsButNeverErrs(t *testing.T) {
	oracle.Seeds(t, 20, func(t *testing.T, r *rand.Rand) {
		limit := int64(1) << (10 + r.IntN(14))
		c, want := New(limit, 1), map[Key]*big.Int{}
		var count num.Int
		for range 3000 {
			value := new(big.Int).SetUint64([]uint64{0, bigFlag - 2, bigFlag - 1, bigFlag, r.Uint64()}[r.IntN(5)])
			if r.IntN(3) == 0 {
				value.Neg(value.Lsh(value, uint(r.IntN(900))))
			}
			key := Key{r.Uint64(), r.Uint64()}
			count.SetBig(value)
			c.Put(key, &count)
			want[key] = value
		}
		found, held := 0, int64(0)
		for key, value := range want {
			if c.Get(key, &count) {
				found++
				require.Zero(t, value.Cmp(count.Big()))
			}
			require.False(t, c.Get(Key{key.A + 1, key.B}, &count))
		}
		for i := range c.shards {
			for _, t := range []*table{&c.shards[i].young, &c.shards[i].old} {
				held += int64(len(t.slots)*slotBytes + cap(t.words)*wordBytes)
			}
		}
		require.LessOrEqual(t, held, limit)
		require.True(t, found == len(want) || limit < 4<<20, "dropped entries with room to spare")
	})
}
