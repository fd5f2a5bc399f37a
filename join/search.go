package join

import (
	"context"
	"encoding/binary"
	"errors"
	"iter"
	"math/big"

	"github.com/geosat-solver/geosat/geores"
	"github.com/geosat-solver/geosat/internal/join/gapboxes"
)

// Variant chooses a variant of Tetris. The zero value is Tetris-Preloaded.
type Variant struct {
	Load    geores.Load
	Balance geores.Balancing
	// MaxProbes, unless 0, ends a Reloaded search with [ErrProbeLimit] once it has
	// looked up that many points in the indexes.
	MaxProbes int64
}

// ErrProbeLimit reports a search that reached its MaxProbes.
var ErrProbeLimit = errors.New("the search reached its limit on probes")

// Search runs Tetris on the gap boxes of a plan. It visits every solution of the
// query's body, whatever the head. It is not safe for concurrent use.
type Search struct {
	plan   *Plan
	tetris *geores.Tetris
	cancel context.CancelCauseFunc // of the current run
}

// NewSearch builds the plan's indexes.
func (p *Plan) NewSearch(ctx context.Context, v Variant) (*Search, error) {
	s := &Search{plan: p}
	space, sources := gapboxes.Space(p.join, p.join.Vars), gapboxes.Sources(p.join, p.layouts)
	var (
		problem geores.Problem
		err     error
	)
	if v.Load == geores.Reloaded {
		problem = gapboxes.Reloaded(space, sources)
		oracle := problem.Oracle
		problem.Oracle = func(point []uint64, found func(geores.Box)) {
			if v.MaxProbes > 0 && s.Stats().Probes > v.MaxProbes {
				s.cancel(ErrProbeLimit)
			}
			oracle(point, found)
		}
	} else if problem, err = gapboxes.Preloaded(ctx, space, sources); err != nil {
		return nil, err
	}
	s.tetris, err = geores.New(problem, geores.Options{Load: v.Load, Balance: v.Balance, NoCache: p.options.NoCache, Order: p.order})
	if err != nil {
		return nil, err
	}
	return s, nil
}

// Count returns the number of answers.
func (s *Search) Count(ctx context.Context) (*big.Int, error) {
	if !s.plan.join.Projects() {
		ctx, s.cancel = context.WithCancelCause(ctx)
		defer s.cancel(nil)
		return s.tetris.Count(ctx)
	}
	var count int64
	if err := s.answers(ctx, func([]uint32) bool { count++; return true }); err != nil {
		return nil, err
	}
	return big.NewInt(count), nil
}

// Rows is like [Plan.Rows].
func (s *Search) Rows(ctx context.Context) iter.Seq2[[]string, error] {
	return s.plan.rows(func(yield func([]uint32) bool) error { return s.answers(ctx, yield) })
}

// Stats describes the latest Count or Rows, finished or not.
func (s *Search) Stats() geores.Stats { return s.tetris.Stats() }

// answers yields the uncovered points that differ in the head.
func (s *Search) answers(ctx context.Context, yield func([]uint32) bool) error {
	ctx, s.cancel = context.WithCancelCause(ctx)
	defer s.cancel(nil)
	j := s.plan.join
	codes, seen := make([]uint32, j.Vars), map[string]bool{}
	var key []byte
	for point, err := range s.tetris.Points(ctx) {
		if err != nil {
			return err
		}
		key = key[:0]
		for v := range j.Head.All() {
			codes[v] = uint32(point[v])
			key = binary.LittleEndian.AppendUint32(key, codes[v])
		}
		if j.Projects() {
			if seen[string(key)] {
				continue
			}
			seen[string(key)] = true
		}
		if !yield(codes) {
			break
		}
	}
	return nil
}
