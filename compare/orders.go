package compare

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/geores"
)

// maxPermuted is the most attributes whose orders are all tried.
const maxPermuted = 7

var errBeaten = errors.New("another order needs fewer resolutions")

// bestOrder returns the first attribute order with the fewest resolutions, and
// records it in p. It returns nil if there are too many orders to try.
func bestOrder(ctx context.Context, s *subject, e Engine, limit time.Duration, p *Point) ([]int, error) {
	permuted := s.attributes()
	if s.family == TreewidthHard {
		permuted = s.n + 1
	}
	switch {
	case permuted < 2:
		return nil, nil
	case permuted > maxPermuted:
		p.note(fmt.Sprintf("given order only: all orders are tried up to %d attributes", maxPermuted))
		return nil, nil
	case permuted < s.attributes():
		p.note("tried the orders of the primary attributes, which keep the width least")
	}
	boxes, _, err := s.asBoxes()
	if err != nil {
		return nil, err
	}
	orders := combin.Permutations(permuted, permuted)
	slices.SortFunc(orders, slices.Compare)

	var (
		best    []int
		overran error
	)
	// An order is given up once it has made as many resolutions as the best so
	// far, or as one that ran out of time.
	ceiling := int64(math.MaxInt64)
	for _, order := range orders {
		for len(order) < s.attributes() {
			order = append(order, len(order))
		}
		made, err := tryOrder(ctx, boxes, e.variant(order), ceiling, limit)
		switch {
		case errors.Is(err, errOverran):
			overran = err
			if made < ceiling {
				best, ceiling = nil, made // The best so far may not be the best.
			}
		case err != nil && !errors.Is(err, errBeaten):
			return nil, err
		case err == nil && made < ceiling:
			best, ceiling = order, made
		}
	}
	if best == nil {
		return nil, overran
	}
	for _, attr := range best {
		p.Order = append(p.Order, attr+1)
	}
	return best, nil
}

func tryOrder(ctx context.Context, boxes geores.Problem, o geores.Options, ceiling int64, limit time.Duration) (made int64, err error) {
	ctx, cancel := limited(ctx, limit, "an order")
	defer cancel()
	ctx, giveUp := context.WithCancelCause(ctx)
	defer giveUp(nil)
	o.Observe = func(geores.Resolution) {
		if made++; made >= ceiling {
			giveUp(errBeaten)
		}
	}
	t, err := geores.New(boxes, o)
	if err == nil {
		_, err = t.Count(ctx)
	}
	return made, err
}

// suffixFirst returns General's variable order. The short refutation of
// app:paul resolves the free leading bits away before it touches the bits after
// them, and Tetris resolves first on what it splits last. A free bit shows in
// the clauses: each one that holds it has a twin with just that literal negated.
// So variables are sorted by the share of their clauses that have such a twin.
func suffixFirst(f *cnf.Formula) []int {
	// A collision of these hashes can only make the order worse.
	mix := func(l cnf.Lit) uint64 {
		x := uint64(l) * 0xd6e8feb86659fd93
		return (x ^ x>>32) * 0xd6e8feb86659fd93
	}
	hashes := make([]uint64, f.Clauses.Len())
	present := make(map[uint64]bool, len(hashes))
	for i := range hashes {
		for _, l := range f.Clauses.At(i) {
			hashes[i] += mix(l)
		}
		present[hashes[i]] = true
	}
	type share struct{ twins, clauses int64 }
	shares := make([]share, f.Vars+1)
	var order []int
	for i, hash := range hashes {
		for _, l := range f.Clauses.At(i) {
			s := &shares[l.Var()]
			if s.clauses++; s.clauses == 1 {
				order = append(order, l.Var())
			}
			if present[hash-mix(l)+mix(-l)] {
				s.twins++
			}
		}
	}
	slices.SortFunc(order, func(u, v int) int {
		return cmp.Or(cmp.Compare(shares[u].twins*shares[v].clauses, shares[v].twins*shares[u].clauses), u-v)
	})
	return order
}
