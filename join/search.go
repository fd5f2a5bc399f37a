package join

import (
	"context"
	"errors"
	"io"
	"iter"
	"math/big"

	"github.com/geosat-solver/geosat/geores"
	"github.com/geosat-solver/geosat/internal/join/dbfile"
	"github.com/geosat-solver/geosat/internal/join/gapsearch"
	"github.com/geosat-solver/geosat/internal/tetris"
)

// Variant chooses a variant of Tetris. The zero value is Tetris-Preloaded in
// package geores, the reference, which visits every solution of the query's body.
type Variant struct {
	// Fast takes the search of [TetrisEngine] instead. It loads gaps as it meets
	// them, whatever Load says, and does not balance.
	Fast    bool
	Load    geores.Load
	Balance geores.Balancing
	// MaxProbes, unless 0, ends a Reloaded or Fast search with [ErrProbeLimit] once
	// it has looked up that many points or targets in the indexes.
	MaxProbes int64
}

// ErrProbeLimit reports a search that reached its MaxProbes.
var ErrProbeLimit = errors.New("the search reached its limit on probes")

// Search runs Tetris on the gap boxes of a plan, and keeps account of its boxes and
// resolutions. It uses one thread, and is not safe for concurrent use.
type Search struct {
	plan *Plan
	run  searcher
}

// searcher is the fast Tetris or the reference.
type searcher interface {
	count(context.Context) (*big.Int, error)
	answers(ctx context.Context, yield func([]uint32) bool) error
	// certify searches the whole body, and gives each gap that it uses. It returns a
	// bitmap with the codes of the solutions, or nil for all codes.
	certify(ctx context.Context, gap func(geores.Box) error) (codes []uint64, err error)
	stats() geores.Stats
}

// NewSearch readies a variant of Tetris.
func (p *Plan) NewSearch(ctx context.Context, v Variant) (*Search, error) {
	if v.Fast {
		if v.Balance != geores.Unbalanced {
			return nil, errors.New("the fast Tetris does not balance")
		}
		f := &fastSearch{p.problem, p.searchOptions()}
		f.options.Ledger, f.options.MaxNodes = new(gapsearch.Ledger), max(v.MaxProbes, 0)
		return &Search{p, f}, nil
	}
	p, err := p.inMemory(ctx)
	if err != nil {
		return nil, err
	}
	r, err := newReference(ctx, p, v)
	if err != nil {
		return nil, err
	}
	return &Search{p, r}, nil
}

// Count returns the number of answers.
func (s *Search) Count(ctx context.Context) (count *big.Int, err error) {
	err = dbfile.Guard(s.plan.files, func() (err error) {
		count, err = s.run.count(ctx)
		return err
	})
	return s.plan.agreed(ctx, count, err)
}

// Rows is like [Plan.Rows], for a query without aggregates and probabilities.
func (s *Search) Rows(ctx context.Context) iter.Seq2[[]string, error] {
	return s.plan.agreedRows(ctx, func(yield func([]uint32) bool) error { return s.run.answers(ctx, yield) })
}

// WriteCertificate searches the query's whole body, whatever its head, and writes
// the gaps that it uses as a box file. They leave uncovered exactly the body's
// solutions, as codes; comments give the codes' values.
func (s *Search) WriteCertificate(ctx context.Context, w io.Writer) error {
	if err := s.plan.query.requirePlain(); err != nil {
		return err
	}
	return dbfile.Guard(s.plan.files, func() error {
		return s.plan.writeBoxes(ctx, w, func(gap func(geores.Box) error) ([]uint64, error) { return s.run.certify(ctx, gap) })
	})
}

// Stats describes the latest Count, Rows or WriteCertificate, finished or not.
func (s *Search) Stats() geores.Stats { return s.run.stats() }

// fastSearch is the fast Tetris with a ledger.
type fastSearch struct {
	problem gapsearch.Problem
	options gapsearch.Options
}

func (f *fastSearch) count(ctx context.Context) (*big.Int, error) {
	count, err := gapsearch.Count(ctx, f.problem, f.options)
	return count, asProbeLimit(err)
}

func (f *fastSearch) answers(ctx context.Context, yield func([]uint32) bool) error {
	return asProbeLimit(gapsearch.Rows(ctx, f.problem, f.options, yield))
}

func (f *fastSearch) certify(ctx context.Context, gap func(geores.Box) error) ([]uint64, error) {
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	body, ledger := *f, f.options.Ledger
	body.problem.Join = new(*f.problem.Join)
	body.problem.Join.Head = 1<<f.problem.Join.Vars - 1
	ledger.Gap = func(b geores.Box) {
		if err := gap(b); err != nil {
			fail(err)
		}
	}
	_, err := body.count(ctx)
	ledger.Gap = nil
	return ledger.Reached, err
}

func (f *fastSearch) stats() geores.Stats {
	l := f.options.Ledger
	return geores.Stats{Resolutions: l.Stats.Resolutions, Loaded: l.Loaded, Certificate: l.Used, Probes: l.Stats.Nodes}
}

func asProbeLimit(err error) error {
	if errors.Is(err, tetris.ErrNodeLimit) {
		return ErrProbeLimit
	}
	return err
}
