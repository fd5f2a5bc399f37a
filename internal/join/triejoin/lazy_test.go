package triejoin

import (
	"errors"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/geosat-solver/geosat/internal/join/query"
	"github.com/geosat-solver/geosat/internal/join/relation"
	"github.com/geosat-solver/geosat/internal/testkit"
)

var errDamaged = errors.New("damaged")

// stored is rows whose trie must be verified, cell by cell, before it is trusted.
type stored struct {
	*relation.Relation
	trie     relation.Trie
	verified atomic.Int64
}

func newStored(arity int, cells []uint32) *stored {
	s := &stored{Relation: relation.New(arity, cells)}
	s.trie = *s.Relation.Trie([]int{0, 1}[:arity])
	for _, arrays := range [][]relation.Array{s.trie.Values, s.trie.Starts} {
		for i := range arrays {
			a, written := &arrays[i], slices.Clone(arrays[i].Cells)
			a.Verify = func(from, to uint32) {
				if s.verified.Add(int64(to - from)); from > to || int(to) > len(written) || !slices.Equal(a.Cells[from:to], written[from:to]) {
					panic(relation.Damage{Err: errDamaged})
				}
			}
		}
	}
	return s
}

func (s *stored) Trie([]int) *relation.Trie { return &s.trie }

// runs returns the codes below a domain that lie in some random stretches.
func runs(r *rand.Rand, domain int) (codes []uint32) {
	for code := 0; code < domain; code += r.IntN(1 << r.IntN(11)) {
		for end := min(code+1+r.IntN(1<<r.IntN(12)), domain); code < end; code++ {
			codes = append(codes, uint32(code))
		}
	}
	return codes
}

// The join is R(a,b), S(b), !T(b), b >= low, with lists many blocks long.
func TestLongListsAreRightOrKnownToBeDamaged(t *testing.T) {
	const domain = 12_000
	var right, caught atomic.Int64
	testkit.Seeds(t, 50, func(t *testing.T, r *rand.Rand) {
		inS, inT, low := runs(r, domain), runs(r, domain), uint32(r.IntN(domain/2))
		var pairs []uint32
		var want int64
		for a := range uint32(3) {
			for _, b := range runs(r, domain) {
				_, kept := slices.BinarySearch(inS, b)
				if _, barred := slices.BinarySearch(inT, b); kept && !barred && b >= low {
					want++
				}
				pairs = append(pairs, a, b)
			}
		}
		tables := []*stored{newStored(2, pairs), newStored(1, inS), newStored(1, inT)}
		j := &relation.Join{Vars: 2, Domain: domain, Head: 3, Filters: []relation.Filter{{Var: 1, Op: query.GreaterOrEqual, Code: low}}, Atoms: []relation.Atom{
			{Vars: []int{0, 1}, Rows: tables[0]}, {Vars: []int{1}, Rows: tables[1]}, {Vars: []int{1}, Rows: tables[2], Negated: true},
		}}
		for round := range 6 {
			levels := tables[r.IntN(3)].trie.Values
			cells := levels[len(levels)-1].Cells
			at := []int{r.IntN(len(cells)), len(cells) / 2, len(cells)/2 - 1}[r.IntN(3)]
			intact := cells[at]
			if round > 0 {
				cells[at] ^= 1 << r.IntN(16)
			}
			if err := relation.Guard(func() error {
				count, err := Count(t.Context(), j, []int{0, 1}, Options{Threads: 1 + r.IntN(2), NoBitmaps: r.IntN(2) == 0})
				require.NoError(t, err)
				require.Equal(t, want, count.Int64())
				return nil
			}); err != nil {
				require.Positive(t, round)
				caught.Add(1)
			} else {
				right.Add(1)
			}
			cells[at] = intact
		}
	})
	t.Cleanup(func() { require.True(t, right.Load() > 0 && caught.Load() > 0) })
}

func TestLeapsReadLittleOfAStoredIndex(t *testing.T) {
	const rows, stretch = 400_000, 100_000
	var cells [2][]uint32
	for i := range uint32(2 * rows) {
		cells[i/stretch%2] = append(cells[i/stretch%2], i, i)
	}
	r, s := newStored(2, cells[0]), newStored(2, cells[1])
	j := &relation.Join{Vars: 3, Domain: 2 * rows, Head: 7, Atoms: []relation.Atom{{Vars: []int{0, 1}, Rows: r}, {Vars: []int{0, 2}, Rows: s}}}
	for threads := range 3 {
		count, err := Count(t.Context(), j, []int{0, 1, 2}, Options{Threads: threads})
		require.NoError(t, err)
		require.Zero(t, count.Sign())
	}
	require.Less(t, r.verified.Load()+s.verified.Load(), int64(rows/20))
}
