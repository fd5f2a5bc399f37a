package planner

import (
	"context"
	"errors"
	"math"
	"math/big"
	"slices"

	"github.com/geosat-solver/geosat/internal/join/gapsearch"
	"github.com/geosat-solver/geosat/internal/join/relation"
	"github.com/geosat-solver/geosat/internal/join/triejoin"
	"github.com/geosat-solver/geosat/internal/tetris"
)

const (
	// stepCost is what a step of Tetris costs on sorted indexes, and quadtreeStepCost on a quadtree.
	stepCost, quadtreeStepCost = 80, 3000
	// leastSteps is what a trial of Tetris always gets.
	leastSteps = 256
)

// entrant is an engine on a problem.
type entrant struct {
	gapsearch.Problem
	engine Engine
}

// finish is a trial that came to its end.
type finish struct {
	entrant
	count *big.Int
}

// run counts within a budget, or returns nil.
func (e entrant) run(ctx context.Context, budget float64) (count *big.Int, err error) {
	if e.engine == Sweep {
		count, err = triejoin.Count(ctx, e.Join, e.Order, triejoin.Options{MaxWork: int64(budget/bitCost) + 1})
	} else {
		steps := budget / stepCost
		if slices.ContainsFunc(slices.Concat(e.Layouts...), func(l relation.Layout) bool { return l.Quadtree }) {
			steps = budget / quadtreeStepCost
		}
		count, err = gapsearch.Count(ctx, e.Problem, gapsearch.Options{MaxNodes: int64(max(steps, leastSteps))})
	}
	if errors.Is(err, triejoin.ErrWorkLimit) || errors.Is(err, tetris.ErrNodeLimit) {
		return nil, nil
	}
	return count, err
}

// race gives each entrant a small budget and then an equal share of the whole, and
// returns the first to finish, or nil. The trials of a fold count the whole body.
func (r Request) race(ctx context.Context, budget float64, entrants ...entrant) (*finish, error) {
	j, share := r.Join, budget/float64(max(len(entrants), 1))
	if r.Fold != nil {
		j = j.WithHead(j.All())
	}
	shares := []float64{share}
	if len(entrants) > 1 && share > 16*leastSteps*stepCost {
		shares = []float64{share / 16, share}
	}
	for _, share := range shares {
		for _, e := range entrants {
			counted := e
			counted.Join = j
			if count, err := counted.run(ctx, share); err != nil {
				return nil, err
			} else if count != nil {
				return &finish{e, count}, nil
			}
		}
	}
	return nil, nil
}

// entrants returns an engine on the present order and the narrow ones, and Tetris also
// on the stored quadtrees, as far as they are ready.
func (c *chooser) entrants(engine Engine, ready func(gapsearch.Problem) bool) (entrants []entrant, _ error) {
	for i, order := range append([][]int{c.order}, c.narrow...) {
		p, err := c.problem(order)
		if err != nil {
			return nil, err
		}
		if ready(p) && !slices.ContainsFunc(entrants, func(e entrant) bool { return slices.Equal(e.Order, order) }) && (i == 0 || c.Fold == nil) {
			entrants = append(entrants, entrant{p, engine})
		}
		if quartered, found := withQuadtrees(p); i == 0 && found && engine == Tetris && !c.OwnIndexes {
			entrants = append(entrants, entrant{quartered, engine})
		}
	}
	return entrants, nil
}

func (c *chooser) raceStored(ctx context.Context, engine Engine, budget float64) (*finish, error) {
	entrants, err := c.entrants(engine, isStored)
	if err != nil {
		return nil, err
	}
	return c.race(ctx, budget, entrants...)
}

// raceAll shares a part of the sweep's cost among the orders whose indexes are there, on
// the engines that may answer. Most is for Tetris, if an order promises much from its resolvents.
func (c *chooser) raceAll(ctx context.Context, cost float64) (won *finish, err error) {
	budget := min(cost/raceThrift, mostEffort)
	ready := func(p gapsearch.Problem) bool { return c.indexes.lacking(p.Order) == 0 }
	var entrants []entrant
	if c.Engine != Tetris {
		if entrants, err = c.entrants(Sweep, ready); err != nil {
			return nil, err
		}
		// Samples do not see leaps, so the present order may be far cheaper than they say.
		if won, err = c.race(ctx, max(budget/16, leastSearch), entrants[0]); won == nil && err == nil {
			won, err = c.race(ctx, budget/16, entrants[1:]...)
		}
	}
	if won != nil || err != nil || c.Engine == Sweep {
		return won, err
	}
	if entrants, err = c.entrants(Tetris, ready); err != nil {
		return nil, err
	}
	i, unspoiled := c.promising(entrants)
	if unspoiled*leastQuickGain > cost {
		return c.race(ctx, budget/8, entrants...)
	}
	favourite := entrants[i]
	if won, err = c.race(ctx, budget/8, slices.Delete(entrants, i, i+1)...); won != nil || err != nil {
		return won, err
	}
	return c.race(ctx, budget*3/4, favourite)
}

// promising returns which entrant would be cheapest, and at what cost, if no comparison or
// negated atom spoiled a cache.
// The proof that a value leads nowhere seldom needs those, so Tetris
// meets each dead end about once where the sweep meets it on every path.
func (c *chooser) promising(entrants []entrant) (best int, least float64) {
	g := c.Join.Graph()
	g.Links, least = nil, math.Inf(1)
	for i, e := range entrants {
		if cost := c.sampler.costOf(g.Forest(e.Order, c.Join.Head), e.Order, nil, least); cost < least {
			best, least = i, cost
		}
	}
	return best, least
}
