package planner

import (
	"context"
	"errors"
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
func (e entrant) run(ctx context.Context, head *relation.Join, budget float64) (count *big.Int, err error) {
	e.Join = head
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
			if count, err := e.run(ctx, j, share); err != nil {
				return nil, err
			} else if count != nil {
				return &finish{e, count}, nil
			}
		}
	}
	return nil, nil
}
