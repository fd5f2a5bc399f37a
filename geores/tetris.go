package geores

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math/big"
	"slices"
)

// Oracle gives access to boxes that are not listed in advance. It calls found
// with boxes that contain the point: at least one, unless the point is
// uncovered. Neither side keeps or changes the other's slice.
type Oracle func(point []uint64, found func(Box))

// Problem is an instance of the box cover problem.
type Problem struct {
	Space Space
	Boxes []Box
	// Oracle, unless nil, knows further boxes.
	Oracle Oracle
	// Supports lists the sets of attributes that the oracle's boxes constrain.
	// Only BlockBalanced reads it, and only its speed depends on it.
	Supports [][]int
}

// Load says when a problem's listed boxes enter the knowledge base.
type Load uint8

const (
	// Preloaded starts with all of them, for the worst-case bounds.
	Preloaded Load = iota
	// Reloaded fetches a box when the search reaches a point in it, for the
	// bounds in the size of a certificate.
	Reloaded
)

// Balancing says whether attributes are cut into layers that are split first.
type Balancing uint8

const (
	// Unbalanced splits each attribute to its end before the next.
	Unbalanced Balancing = iota
	// Balanced splits in the order of [Balance], with partitions that follow the
	// boxes loaded so far.
	Balanced
	// BlockBalanced balances each block of the boxes' hypergraph by itself,
	// from the root of the block tree down.
	BlockBalanced
)

// Options choose a variant of Tetris. The zero value is Tetris-Preloaded.
type Options struct {
	Load    Load
	Balance Balancing
	// NoCache forgets each resolvent after use, which is tree resolution.
	NoCache bool
	// Order is the splitting attribute order, a permutation of 0 to n−1. Nil is
	// that order itself.
	Order []int
	// NoDoubling makes Count search both halves of a target even where no box
	// tells them apart.
	NoDoubling bool
	// Observe, unless nil, is told of each resolution, parents before children.
	Observe func(Resolution)
}

// Witness is a box known to be covered. Its ID is its index in Problem.Boxes;
// resolvents and the oracle's boxes are numbered on from there as they arise.
type Witness struct {
	ID  int64
	Box Box
}

// Resolution is one step of a proof. Its boxes are in the problem's own
// attributes under every variant, and are valid only during the call to Observe.
type Resolution struct {
	// Zero and One end in a 0 and a 1 in the attribute Attr.
	Zero, One Witness
	Attr      int
	Resolvent Witness
}

// Stats describes a run.
type Stats struct {
	Resolutions int64 // geometric resolutions
	Loaded      int64 // distinct input boxes that entered the knowledge base
	Certificate int64 // those of them that were used
	Probes      int64 // points looked up among the boxes not preloaded
	Restarts    int64 // times that a partition grew and the search began again
}

// Tetris runs one variant on one problem. Covered, Count and Points each start
// afresh; Stats and Certificate describe the latest of them. It is not safe for
// concurrent use.
type Tetris struct {
	problem Problem
	options Options
	last    *search
}

// New checks a problem and its options. The problem must not change afterwards.
func New(p Problem, o Options) (*Tetris, error) {
	if err := p.Space.Validate(p.Boxes...); err != nil {
		return nil, err
	}
	if o.Load > Reloaded || o.Balance > BlockBalanced {
		return nil, errors.New("unknown variant of Tetris")
	}
	natural := make([]int, len(p.Space))
	for i := range natural {
		natural[i] = i
	}
	if o.Order == nil {
		o.Order = natural
	}
	if !slices.Equal(slices.Sorted(slices.Values(o.Order)), natural) {
		return nil, fmt.Errorf("the order %v is not a permutation of the %d attributes", o.Order, len(natural))
	}
	for _, support := range p.Supports {
		if slices.ContainsFunc(support, func(attr int) bool { return attr < 0 || attr >= len(natural) }) {
			return nil, fmt.Errorf("the support %v is not among the %d attributes", support, len(natural))
		}
	}
	return &Tetris{problem: p, options: o, last: newSearch(p, o)}, nil
}

// Covered reports whether the boxes cover the whole space. If they do, the last
// resolvent observed is the whole space, or else an input box is.
func (t *Tetris) Covered(ctx context.Context) (bool, error) {
	err := t.run(ctx, func([]uint64) bool { return false })
	return err == nil && t.last.outputs.IsZero(), err
}

// Count returns the number of uncovered points. With every box preloaded it
// doubles where no box tells two halves apart; otherwise it visits each point.
func (t *Tetris) Count(ctx context.Context) (*big.Int, error) {
	if err := t.run(ctx, nil); err != nil {
		return nil, err
	}
	return t.last.outputs.Int(), nil
}

// Points yields each uncovered point once, and then an error if the search
// failed. The slice is reused. Without balancing, the points are sorted by the
// attribute order.
func (t *Tetris) Points(ctx context.Context) iter.Seq2[[]uint64, error] {
	return func(yield func([]uint64, error) bool) {
		if err := t.run(ctx, func(point []uint64) bool { return yield(point, nil) }); err != nil {
			yield(nil, err)
		}
	}
}

// Stats returns the counters of the latest run, finished or not.
func (t *Tetris) Stats() Stats { return t.last.stats }

// Certificate returns the input boxes that the latest run used. If it searched
// the whole space they are a box certificate: they cover all that the input
// covers. It need not be a smallest one.
func (t *Tetris) Certificate() []Box {
	var used []Box
	t.last.known.each(func(b Box, tag uint32) {
		if t.last.facts[tag].used {
			used = append(used, slices.Clone(b))
		}
	})
	return used
}

func (t *Tetris) run(ctx context.Context, report func([]uint64) bool) error {
	t.last = newSearch(t.problem, t.options)
	return t.last.run(ctx, report)
}
