package join

import (
	"context"
	"encoding/binary"
	"math/big"

	"github.com/geosat-solver/geosat/geores"
	"github.com/geosat-solver/geosat/internal/join/gapboxes"
	"github.com/geosat-solver/geosat/internal/join/relation"
)

// reference runs package geores on a join's gaps.
type reference struct {
	join   *relation.Join
	tetris *geores.Tetris
	cancel context.CancelCauseFunc // of the current run
}

func newReference(ctx context.Context, p *Plan, v Variant) (*reference, error) {
	r := &reference{join: p.problem.Join}
	space, sources := gapboxes.Space(r.join, r.join.Vars), gapboxes.Sources(r.join, p.problem.Layouts)
	var (
		problem geores.Problem
		err     error
	)
	if v.Load == geores.Reloaded {
		problem = gapboxes.Reloaded(space, sources)
		oracle := problem.Oracle
		problem.Oracle = func(point []uint64, found func(geores.Box)) {
			if v.MaxProbes > 0 && r.stats().Probes > v.MaxProbes {
				r.cancel(ErrProbeLimit)
			}
			oracle(point, found)
		}
	} else if problem, err = gapboxes.Preloaded(ctx, space, sources); err != nil {
		return nil, err
	}
	r.tetris, err = geores.New(problem, geores.Options{Load: v.Load, Balance: v.Balance, NoCache: p.options.NoCache, Order: p.problem.Order})
	return r, err
}

func (r *reference) stats() geores.Stats { return r.tetris.Stats() }

func (r *reference) count(ctx context.Context) (*big.Int, error) {
	if !r.join.Projects() {
		return r.countBody(ctx)
	}
	var count int64
	if err := r.answers(ctx, func([]uint32) bool { count++; return true }); err != nil {
		return nil, err
	}
	return big.NewInt(count), nil
}

func (r *reference) countBody(ctx context.Context) (*big.Int, error) {
	ctx, r.cancel = context.WithCancelCause(ctx)
	defer r.cancel(nil)
	return r.tetris.Count(ctx)
}

func (r *reference) certify(ctx context.Context, gap func(geores.Box) error) ([]uint64, error) {
	if _, err := r.countBody(ctx); err != nil {
		return nil, err
	}
	for _, b := range r.tetris.Certificate() {
		if err := gap(b); err != nil {
			return nil, err
		}
	}
	return nil, nil
}

// answers yields the uncovered points that differ in the head.
func (r *reference) answers(ctx context.Context, yield func([]uint32) bool) error {
	ctx, r.cancel = context.WithCancelCause(ctx)
	defer r.cancel(nil)
	j := r.join
	codes, seen := make([]uint32, j.Vars), map[string]bool{}
	var key []byte
	for point, err := range r.tetris.Points(ctx) {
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
