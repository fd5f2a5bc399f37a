package join

import (
	"context"
	"iter"
	"math/big"
	"runtime"
	"slices"

	"github.com/geosat-solver/geosat/internal/join/legend"
	"github.com/geosat-solver/geosat/internal/join/relation"
	"github.com/geosat-solver/geosat/internal/join/triejoin"
)

// Options say how a query is evaluated. None changes its answers.
type Options struct {
	// Order lists every variable, first to last. If it is nil the planner chooses:
	// reverse GYO for an acyclic query, and otherwise an order of least width.
	Order []string
	// Threads is how many Count uses; 0 means all cores. Tetris uses one.
	Threads int
	// NoCache remembers no subproblem's count or, under Tetris, no resolvent.
	NoCache bool
	// Indexes lists the indexes whose gaps Tetris and Export use, by table. A table
	// without an entry has one, sorted in the plan's order.
	Indexes map[string][]Index
	// Tetris, unless nil, makes Count and Rows search the gap boxes.
	Tetris *Variant
}

// Plan is a query bound to its tables. It is immutable and safe for concurrent use.
type Plan struct {
	query    *Query
	options  Options
	join     *relation.Join
	order    []int
	layouts  [][]relation.Layout // by atom
	legend   legend.Legend
	warnings []string
}

// Prepare binds a query to its tables and orders its variables.
func Prepare(ctx context.Context, q *Query, tables map[string]*Table, o Options) (*Plan, error) {
	c, err := compile(ctx, q, tables)
	if err != nil {
		return nil, err
	}
	p := &Plan{query: q, options: o, join: new(c.join), legend: c.legend, warnings: c.warnings}
	if o.Order == nil {
		p.order = p.join.Graph().Order(p.join.Head)
	} else if p.order, err = q.vars.order(o.Order); err != nil {
		return nil, err
	}
	if p.layouts, err = c.layouts(o.Indexes, p.order); err != nil {
		return nil, err
	}
	return p, nil
}

// Columns returns the names of an answer's cells: the head, or else every
// variable in order of appearance.
func (p *Plan) Columns() []string { return slices.Clone(p.query.vars.columns) }

// Warnings returns a sentence for each thing in the data that may surprise.
func (p *Plan) Warnings() []string { return slices.Clone(p.warnings) }

// Count returns the number of answers. Independent parts are multiplied and
// repeated ones recalled, so it can be far quicker than listing them.
func (p *Plan) Count(ctx context.Context) (*big.Int, error) {
	if p.options.Tetris != nil {
		search, err := p.NewSearch(ctx, *p.options.Tetris)
		if err != nil {
			return nil, err
		}
		return search.Count(ctx)
	}
	return triejoin.Count(ctx, p.join, p.order, p.sweepOptions())
}

// Rows yields each answer once, as it is found, and then an error if there was
// one. A null is "". The slice is reused. The order is the same on every run.
func (p *Plan) Rows(ctx context.Context) iter.Seq2[[]string, error] {
	return p.rows(func(yield func([]uint32) bool) error {
		if p.options.Tetris == nil {
			return triejoin.Rows(ctx, p.join, p.order, p.sweepOptions(), yield)
		}
		search, err := p.NewSearch(ctx, *p.options.Tetris)
		if err != nil {
			return err
		}
		return search.answers(ctx, yield)
	})
}

// rows spells out answers that come as a code for each variable.
func (p *Plan) rows(answers func(yield func([]uint32) bool) error) iter.Seq2[[]string, error] {
	return rowsThenError(func(yield func([]string) bool) error {
		vars := make([]int, len(p.legend.Columns))
		for i, field := range p.legend.Columns {
			vars[i] = p.query.vars.number[field.Name]
		}
		row := make([]string, len(vars))
		return answers(func(codes []uint32) bool {
			for i, v := range vars {
				row[i] = p.legend.Text(i, codes[v])
			}
			return yield(row)
		})
	})
}

// rowsThenError yields what each produces and then its error, unless the caller has stopped.
func rowsThenError(each func(yield func([]string) bool) error) iter.Seq2[[]string, error] {
	return func(yield func([]string, error) bool) {
		more := true
		err := each(func(row []string) bool {
			more = yield(row, nil)
			return more
		})
		if err != nil && more {
			yield(nil, err)
		}
	}
}

func (p *Plan) sweepOptions() triejoin.Options {
	o := triejoin.Options{Threads: p.options.Threads, NoCache: p.options.NoCache}
	if o.Threads == 0 {
		o.Threads = runtime.GOMAXPROCS(0)
	}
	return o
}
