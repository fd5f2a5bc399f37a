package join

import (
	"context"
	"errors"
	"iter"
	"math/big"
	"slices"

	"github.com/geosat-solver/geosat/internal/join/dbfile"
	"github.com/geosat-solver/geosat/internal/join/fold"
	"github.com/geosat-solver/geosat/internal/join/gapsearch"
	"github.com/geosat-solver/geosat/internal/join/hypergraph"
	"github.com/geosat-solver/geosat/internal/join/triejoin"
)

// computed reports answers that have more than values: aggregates or a probability.
func (q *Query) computed() bool { return len(q.syntax.Aggregates)+len(q.uncertain) > 0 }

// errComputed refuses what only a plain set of answers has.
var errComputed = errors.New("a query with aggregates or probabilities cannot be sampled, exported or certified, or run on the reference Tetris; leave those out")

// requirePlain returns an error unless the answers are only values.
func (q *Query) requirePlain() error {
	if q.computed() {
		return errComputed
	}
	return nil
}

// columnNames returns the names of an answer's cells.
func (q *Query) columnNames() []string {
	names := slices.Clone(q.vars.columns)
	for _, a := range q.syntax.Aggregates {
		names = slices.Insert(names, a.Place, a.String())
	}
	if name := "probability"; len(q.uncertain) > 0 {
		if slices.Contains(names, name) {
			name += "()"
		}
		names = append(names, name)
	}
	return names
}

// folding returns the plan as a problem whose walkers count some variables.
func (p *Plan) folding(counted hypergraph.Set) fold.Problem {
	walked := p.problem
	walked.Join = walked.Join.WithHead(counted)
	f := fold.Problem{Join: p.problem.Join, Order: walked.Order, Threads: p.threads(), NoCache: p.options.NoCache}
	if p.engine == TetrisEngine {
		f.Walker = gapsearch.Walkers(walked, p.searchOptions())
	} else {
		f.Walker = triejoin.Walkers(walked.Join, walked.Order, p.sweepOptions())
	}
	return f
}

// groups gives the answers of a computed query: a code for each variable, and the other cells.
func (p *Plan) groups(ctx context.Context, yield func(codes []uint32, cells []string) bool) error {
	if p.aggregates != nil {
		return p.aggregates.Groups(ctx, p.folding(p.problem.Join.All()), yield)
	}
	return p.chances.Groups(ctx, p.folding(0), p.safe, yield)
}

// groupRows spells out the groups.
func (p *Plan) groupRows(ctx context.Context) iter.Seq2[[]string, error] {
	return rowsThenError(func(yield func([]string) bool) error {
		var row []string
		spell := p.speller()
		return dbfile.Guard(p.files, func() error {
			return p.groups(ctx, func(codes []uint32, cells []string) bool {
				row = append(row[:0], spell(codes)...)
				for i, a := range p.query.syntax.Aggregates {
					row = slices.Insert(row, a.Place, cells[i])
				}
				return yield(append(row, cells[len(p.query.syntax.Aggregates):]...))
			})
		})
	})
}

// countGroups counts the rows of a computed query by finding them.
func (p *Plan) countGroups(ctx context.Context) (*big.Int, error) {
	var n uint64
	if err := p.groups(ctx, func([]uint32, []string) bool { n++; return true }); err != nil {
		return nil, err
	}
	return new(big.Int).SetUint64(n), nil
}

// Sample yields n answers, each drawn uniformly and on its own, so one may come
// twice. It yields none if the query has none. It costs about two counts for each
// 65,536 draws, however many answers there are. Under one order, a seed gives the
// same rows on either engine and any number of threads. The slice is reused.
func (p *Plan) Sample(ctx context.Context, n, seed uint64) iter.Seq2[[]string, error] {
	return p.agreedRows(ctx, func(yield func([]uint32) bool) error {
		return fold.Sample(ctx, p.folding(p.problem.Join.Head), n, seed, yield)
	})
}
