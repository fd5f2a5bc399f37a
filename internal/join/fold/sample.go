package fold

import (
	"context"
	"encoding/binary"
	"math/big"
	"math/rand/v2"
	"slices"
	"sort"

	"github.com/geosat-solver/geosat/internal/base/bignum"
	"github.com/geosat-solver/geosat/internal/join/hypergraph"
	"github.com/geosat-solver/geosat/internal/join/relation"
)

// mostDraws is how many draws go down together, sharing the counts on their way.
const mostDraws = 1 << 16

// draw asks for the answer of a subtree that has some rank among them.
type draw struct {
	rank   bignum.Nat
	values []uint32 // receives it, by variable
}

// Sample yields n independent, uniform values of the head, or none if the join has none.
//
// A draw is a rank below the count. The counts below a variable's values say which
// of them has that rank, and what is left is a rank for each child, in mixed radix.
// So under one order, a seed gives the same rows on any engine and any threads.
func Sample(ctx context.Context, p Problem, n, seed uint64, yield func(values []uint32) bool) error {
	if p.Join.Contradicted {
		return nil
	}
	forest := p.forest()
	c := newCrew(ctx, p.Threads, func(ctx context.Context) *sampler { return &sampler{forest, p.Walker(ctx)} })
	defer c.stop(nil)
	var roots []weighedRoot
	for _, v := range forest.Roots {
		r := weigh(c, v)
		if r.total.IsZero() || c.ctx.Err() != nil {
			return cause(c.ctx)
		}
		roots = append(roots, r)
	}
	var key [32]byte
	binary.LittleEndian.PutUint64(key[:], seed)
	random := rand.NewChaCha8(key)
	for ; n > 0; n -= min(n, mostDraws) {
		draws, rows := make([]draw, min(n, mostDraws)), make([][]uint32, min(n, mostDraws))
		for i := range rows {
			rows[i] = make([]uint32, p.Join.Vars)
		}
		for _, r := range roots {
			for i := range draws {
				draws[i] = draw{below(r.total, random), rows[i]}
			}
			if sortByRank(draws); forest.Head.Has(r.v) {
				r.share(c, draws)
			} else {
				(&sampler{forest, p.Walker(c.ctx)}).descend(r.v, draws)
			}
		}
		if c.ctx.Err() != nil || slices.ContainsFunc(rows, func(row []uint32) bool { return !yield(row) }) {
			break
		}
	}
	return cause(c.ctx)
}

// below returns a uniform number under a positive limit.
func below(limit bignum.Nat, random *rand.ChaCha8) bignum.Nat {
	if word, fits := limit.Word(); fits {
		return bignum.NatOf(rand.New(random).Uint64N(word))
	}
	top := limit.Int()
	digits := top.Bytes()
	for x := new(big.Int); ; {
		_, _ = random.Read(digits) // It cannot fail.
		if x.SetBytes(digits).Rsh(x, uint(8*len(digits)-top.BitLen())).Cmp(top) < 0 {
			return bignum.NatOfBig(x)
		}
	}
}

func sortByRank(draws []draw) {
	sort.Slice(draws, func(i, j int) bool { return draws[i].rank.Less(draws[j].rank) })
}

// weighedRoot is a root with its count and, if it is in the head, the count below each value.
type weighedRoot struct {
	v      int
	total  bignum.Nat
	codes  []uint32
	counts [][]bignum.Nat // by value, and then by child
}

func weigh(c *crew[*sampler], v int) weighedRoot {
	r, first := weighedRoot{v: v}, c.workers[0]()
	if !first.Head.Has(v) {
		r.total = first.walker.Count(v)
		return r
	}
	r.codes = slices.Clone(first.walker.Candidates(v))
	r.counts = make([][]bignum.Nat, len(r.codes))
	inOrder(c, len(r.codes), func(s *sampler, from, to int, send func(bignum.Nat)) {
		var total bignum.Nat
		for i := from; i < to; i++ {
			r.counts[i] = s.counts(v, r.codes[i], nil)
			total = total.Add(product(r.counts[i]))
		}
		send(total)
	}, func(total bignum.Nat) bool {
		r.total = r.total.Add(total)
		return true
	})
	return r
}

// share gives each of the root's values that is drawn to a thread.
func (r weighedRoot) share(c *crew[*sampler], draws []draw) {
	var (
		drawn  []int
		shares [][]draw
		before bignum.Nat
	)
	for i := 0; len(draws) > 0; i++ {
		var own []draw
		if own, draws, before = cut(draws, before, product(r.counts[i])); len(own) > 0 {
			drawn, shares = append(drawn, i), append(shares, own)
		}
	}
	inOrder(c, len(drawn), func(s *sampler, from, to int, _ func(struct{})) {
		for k := from; k < to; k++ {
			s.take(r.v, r.codes[drawn[k]], r.counts[drawn[k]], shares[k])
		}
	}, nil)
}

// cut takes the sorted draws that fall among the count ranks after some, and ranks them among those.
func cut(draws []draw, before, count bignum.Nat) (own, rest []draw, after bignum.Nat) {
	n := 0
	for after = before.Add(count); n < len(draws) && draws[n].rank.Less(after); n++ {
		draws[n].rank = draws[n].rank.Sub(before)
	}
	return draws[:n], draws[n:], after
}

func product(counts []bignum.Nat) bignum.Nat {
	total := bignum.NatOf(1)
	for _, n := range counts {
		total = total.Mul(n)
	}
	return total
}

// sampler is one thread's part of a sample.
type sampler struct {
	*hypergraph.Forest
	walker relation.Walker
}

// counts appends the count of each child under a value, up to the first that is 0.
func (s *sampler) counts(v int, code uint32, counts []bignum.Nat) []bignum.Nat {
	for i, child := range s.Children[v] {
		if i == 0 {
			s.walker.Bind(v, code)
		}
		if counts = append(counts, s.walker.Count(child)); counts[i].IsZero() {
			break
		}
	}
	return counts
}

// descend answers sorted draws of a subtree.
func (s *sampler) descend(v int, draws []draw) {
	var before bignum.Nat
	if s.Projects(v) {
		shown := slices.DeleteFunc(s.Preorder([]int{v}), func(u int) bool { return !s.Head.Has(u) })
		s.walker.List(v, func(values []uint32) bool {
			var own []draw
			own, draws, before = cut(draws, before, bignum.NatOf(1))
			for _, d := range own {
				for _, u := range shown {
					d.values[u] = values[u]
				}
			}
			return len(draws) > 0
		})
	}
	if !s.Head.Has(v) {
		return
	}
	var counts []bignum.Nat
	for _, code := range s.walker.Candidates(v) {
		counts = s.counts(v, code, counts[:0])
		var own []draw
		if own, draws, before = cut(draws, before, product(counts)); len(own) > 0 {
			s.take(v, code, counts, own)
		}
		if len(draws) == 0 || s.walker.Err() != nil {
			return
		}
	}
}

// take gives some draws a value, and sends them down to its children.
func (s *sampler) take(v int, code uint32, counts []bignum.Nat, draws []draw) {
	for _, d := range draws {
		d.values[v] = code
	}
	for i, child := range s.Children[v] {
		if !s.Leading.Has(child) {
			continue
		}
		own := slices.Clone(draws)
		for k := range draws {
			draws[k].rank, own[k].rank = draws[k].rank.QuoRem(counts[i])
		}
		sortByRank(own)
		s.walker.Bind(v, code)
		s.descend(child, own)
	}
}
