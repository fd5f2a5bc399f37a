package cache

import (
	"math/big"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/internal/base/bignum"
	"github.com/geosat-solver/geosat/internal/testkit"
)

func TestForgetsButNeverErrs(t *testing.T) {
	testkit.Seeds(t, 20, func(t *testing.T, r *rand.Rand) {
		limit := int64(1) << (10 + r.IntN(14))
		c, want := New(limit, 1+r.IntN(2)), map[Key]*big.Int{}
		var count bignum.Int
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
			for _, t := range []*table{c.shards[i].young.Load(), c.shards[i].old.Load()} {
				held += int64(len(t.slots)*slotBytes + cap(t.words)*wordBytes)
			}
		}
		require.LessOrEqual(t, held, limit)
		require.True(t, found == len(want) || limit < 4<<20, "dropped entries with room to spare")
	})
}

// The keys crowd into one run of slots and the cache is small, so reads meet
// writes, growth and eviction all the time.
func TestThreadsReadOnlyWholeEntries(t *testing.T) {
	testkit.Seeds(t, 12, func(t *testing.T, r *rand.Rand) {
		const threads = 4
		keys, counts := make([]Key, 100), make([]*big.Int, 100)
		for i := range keys {
			keys[i], counts[i] = Key{r.Uint64N(4), r.Uint64()}, new(big.Int).SetUint64(r.Uint64())
			if r.IntN(2) == 0 {
				counts[i].Neg(counts[i].Lsh(counts[i], uint(r.IntN(900))))
			}
		}
		var hits, wrong atomic.Int64
		for range 20 {
			c := New(1<<(11+r.IntN(6)), threads)
			var running sync.WaitGroup
			for range threads {
				own := rand.New(rand.NewPCG(r.Uint64(), 0))
				running.Go(func() {
					var count bignum.Int
					for range 500 {
						if i := own.IntN(len(keys)); !c.Get(keys[i], &count) {
							count.SetBig(counts[i])
							c.Put(keys[i], &count)
						} else if hits.Add(1); counts[i].Cmp(count.Big()) != 0 {
							wrong.Add(1)
						}
					}
				})
			}
			running.Wait()
		}
		require.Zero(t, wrong.Load())
		require.Positive(t, hits.Load())
	})
}
