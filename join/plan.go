package join

import (
	"context"
	"errors"
	"iter"
	"math/big"
	"runtime"
	"slices"

	"github.com/geosat-solver/geosat/internal/join/aggregate"
	"github.com/geosat-solver/geosat/internal/join/chance"
	"github.com/geosat-solver/geosat/internal/join/dbfile"
	"github.com/geosat-solver/geosat/internal/join/gapsearch"
	"github.com/geosat-solver/geosat/internal/join/legend"
	"github.com/geosat-solver/geosat/internal/join/planner"
	"github.com/geosat-solver/geosat/internal/join/relation"
	"github.com/geosat-solver/geosat/internal/join/triejoin"
)

// Engine says what answers a query. Under one order, both give the same rows in
// the same order.
type Engine uint8

const (
	// AutoEngine is the sweep, unless a short trial of Tetris finds a small certificate.
	AutoEngine = Engine(planner.Auto)
	// SweepEngine is a trie join, which intersects sorted lists.
	SweepEngine = Engine(planner.Sweep)
	// TetrisEngine is the fast Tetris, which reads only the gaps that it meets.
	TetrisEngine = Engine(planner.Tetris)
)

// String returns auto, sweep or tetris.
func (e Engine) String() string {
	return map[Engine]string{AutoEngine: "auto", SweepEngine: "sweep", TetrisEngine: "tetris"}[e]
}

// Options say how a query is evaluated. Only the last two change its answers.
type Options struct {
	Engine Engine
	// Order lists every variable, first to last. If it is nil the planner chooses
	// one from samples of the rows.
	Order []string
	// Threads is how many are used to count, sample, aggregate and find probabilities;
	// 0 means all cores. A Search uses one.
	Threads int
	// Memory is the bytes that the fast Tetris may take for its boxes and counts; 0 is 1 GiB.
	Memory int64
	// NoCache remembers no subproblem's count and no resolvent.
	NoCache bool
	// Indexes lists the indexes whose gaps Tetris and Export use, by table. A table
	// without an entry has one, sorted in the plan's order.
	Indexes map[string][]Index
	// Tetris, unless nil, makes Count and Rows run a [Search], whatever the Engine.
	Tetris *Variant

	// Probabilities names, by table, a column or its position from 1. Each row of that
	// table is then present with that probability, independently of all others. The
	// answers are those that are possible, and each has its probability as a last cell.
	Probabilities map[string]string
	// Rounded writes probabilities, sums and averages as floats. Otherwise they are exact:
	// decimals or, for an average whose decimal would not end, fractions.
	Rounded bool
}

// Plan is a query bound to its tables. It is immutable and safe for concurrent use.
type Plan struct {
	query   *Query
	options Options
	problem gapsearch.Problem
	engine  Engine // not AutoEngine

	whyOrder, whyEngine string
	counted             *big.Int // the count, if planning has found it

	// A computed query has one of these. safe says that its probabilities need no lineage.
	aggregates *aggregate.Request
	chances    *chance.Request
	safe       bool

	legend          legend.Legend
	warnings, notes []string
	textColumns     []string
	rivals          []rival
	// stored, unless nil, has the query over a database, which spells the codes in place of legend.
	stored *compiler
	files  []*dbfile.File // that it reads
}

// Prepare binds a query to its tables, orders its variables, picks the engine and
// builds the indexes that are not stored. If dates such as 03/04/2021 leave the order
// of day and month open, the plan answers under each order, and fails if the answers differ.
func Prepare(ctx context.Context, q *Query, tables map[string]*Table, o Options) (*Plan, error) {
	if o.Engine > TetrisEngine {
		return nil, errors.New("unknown engine")
	}
	q, err := q.withProbabilities(o.Probabilities)
	if err == nil && o.Tetris != nil {
		err = q.requirePlain()
	}
	if err == nil {
		tables, err = withHeaders(q, tables)
	}
	if err != nil {
		return nil, err
	}
	p, doubts, err := prepareUnder(ctx, q, tables, o, trial{})
	if err == nil {
		err = p.addRivals(doubts, func(trial trial) (*Plan, error) {
			other, _, err := prepareUnder(ctx, q, tables, o, trial)
			return other, err
		})
	}
	if err != nil {
		return nil, err
	}
	return p, nil
}

// prepareUnder is Prepare for one order of the dates that are in doubt.
func prepareUnder(ctx context.Context, q *Query, tables map[string]*Table, o Options, trial trial) (p *Plan, doubts []doubt, err error) {
	files := databasesOf(q, tables)
	err = dbfile.Guard(files, func() error {
		c, err := compile(ctx, q, tables, trial)
		if err != nil {
			return err
		}
		chosen, err := c.choose(ctx, o)
		if err != nil {
			return err
		}
		p = &Plan{
			query: q, options: o, problem: chosen.Problem, engine: Engine(chosen.Engine),
			whyOrder: chosen.WhyOrder, whyEngine: chosen.WhyEngine, legend: c.legend, warnings: c.warnings,
		}
		if doubts = c.doubts; o.Engine == AutoEngine && !o.NoCache {
			p.counted = chosen.Count
		}
		p.textColumns = c.textColumns()
		if p.notes = append(c.notes, c.indexNotes(p.problem.Layouts)...); c.stored != nil {
			p.stored, p.files = c, files
		}
		if c.uncertain != nil {
			p.chances, p.safe = &c.uncertain.Request, chosen.Admitted
			p.chances.Rounded, p.chances.Count = o.Rounded, p.lineageCounter()
		} else if q.computed() {
			p.aggregates, err = p.newAggregates(ctx, c)
		}
		return err
	})
	return p, doubts, err
}

// textColumns returns the answer's columns in which a numeral is text.
func (c *compiler) textColumns() (names []string) {
	asText := func(name string) bool { return c.dict.readings[c.sources(name)[0]].NumeralsAsText }
	for _, name := range c.vars.columns {
		if asText(name) {
			names = append(names, name)
		}
	}
	for _, a := range c.syntax.Aggregates {
		if a.Function.Orders() && asText(a.Of.Text) {
			names = append(names, a.String())
		}
	}
	return names
}

// choose puts a compiled query to the planner.
func (c *compiler) choose(ctx context.Context, o Options) (_ planner.Plan, err error) {
	r := planner.Request{Join: new(c.join), Names: c.vars.names, Engine: planner.Engine(o.Engine)}
	if o.Tetris != nil {
		r.Engine = planner.Tetris
	}
	if o.Order != nil {
		if r.Order, err = c.vars.order(o.Order); err != nil {
			return planner.Plan{}, err
		}
	}
	for _, indexes := range o.Indexes {
		r.OwnIndexes = r.OwnIndexes || len(indexes) > 0
	}
	if c.uncertain != nil {
		if r.Fold = (&planner.Fold{Weighed: c.uncertain.Vars()}); c.uncertain.Independent() {
			r.Admits = c.uncertain.Safe(c.join.Head)
		}
	} else if c.computed() {
		r.Fold = &planner.Fold{Counted: c.join.All()}
		for _, a := range c.syntax.Aggregates {
			if a.Of.Text != "" {
				r.Fold.Weighed |= 1 << c.vars.number[a.Of.Text]
			}
		}
	}
	r.Layouts = func(order []int) ([][]relation.Layout, error) { return c.layouts(o.Indexes, order) }
	return planner.Choose(ctx, r)
}

// Columns returns the names of an answer's cells: the head, or else every
// variable in order of appearance. An aggregate is named as in sum(x), and a last
// column of probabilities is named probability.
func (p *Plan) Columns() []string { return p.query.columnNames() }

// TextColumns returns those of Columns whose cells are compared as written, so that 3.10 is no number there.
func (p *Plan) TextColumns() []string { return slices.Clone(p.textColumns) }

// Warnings returns a sentence for each thing in the data that may surprise.
func (p *Plan) Warnings() []string { return slices.Clone(p.warnings) }

// Notes returns a sentence for each thing that a database does not hold as the
// query needs it, with the flag of geosat load that would store it.
func (p *Plan) Notes() []string { return slices.Clone(p.notes) }

// Engine returns the engine that was chosen, which is not AutoEngine.
func (p *Plan) Engine() Engine { return p.engine }

// Count returns the number of answers. Independent parts are multiplied and
// repeated ones recalled, so it can be far quicker than listing them.
func (p *Plan) Count(ctx context.Context) (count *big.Int, err error) {
	if p.options.Tetris != nil {
		search, err := p.NewSearch(ctx, *p.options.Tetris)
		if err != nil {
			return nil, err
		}
		return search.Count(ctx)
	}
	count, err = p.count(ctx)
	return p.agreed(ctx, count, err)
}

func (p *Plan) count(ctx context.Context) (count *big.Int, err error) {
	err = dbfile.Guard(p.files, func() (err error) {
		switch {
		case p.counted != nil && ctx.Err() == nil:
			count = new(big.Int).Set(p.counted)
		case p.chances != nil:
			count, err = p.countGroups(ctx)
		case p.aggregates != nil && p.problem.Join.Head == 0:
			count = big.NewInt(1)
		case p.engine == TetrisEngine:
			count, err = gapsearch.Count(ctx, p.problem, p.searchOptions())
		default:
			count, err = triejoin.Count(ctx, p.problem.Join, p.problem.Order, p.sweepOptions())
		}
		return err
	})
	return count, err
}

// Rows yields each answer once, as it is found, and then an error if there was
// one. A null is "". The slice is reused. The order is the same on every run.
func (p *Plan) Rows(ctx context.Context) iter.Seq2[[]string, error] {
	if p.options.Tetris != nil {
		return func(yield func([]string, error) bool) {
			if search, err := p.NewSearch(ctx, *p.options.Tetris); err != nil {
				yield(nil, err)
			} else {
				search.Rows(ctx)(yield)
			}
		}
	}
	return func(yield func([]string, error) bool) {
		if err := p.agreeOnRows(ctx); err != nil {
			yield(nil, err)
		} else {
			p.ownRows(ctx)(yield)
		}
	}
}

// ownRows is Rows without a look at the rivals.
func (p *Plan) ownRows(ctx context.Context) iter.Seq2[[]string, error] {
	if p.query.computed() {
		return p.groupRows(ctx)
	}
	return p.rows(p.answers(ctx))
}

// answers gives the plan's engine's answers, as a code for each variable.
func (p *Plan) answers(ctx context.Context) func(yield func([]uint32) bool) error {
	return func(yield func([]uint32) bool) error {
		if p.engine == TetrisEngine {
			return gapsearch.Rows(ctx, p.problem, p.searchOptions(), yield)
		}
		return triejoin.Rows(ctx, p.problem.Join, p.problem.Order, p.sweepOptions(), yield)
	}
}

// agreedRows is rows for a query that is not computed, once the rivals are known to have the same.
func (p *Plan) agreedRows(ctx context.Context, answers func(yield func([]uint32) bool) error) iter.Seq2[[]string, error] {
	return p.rows(func(yield func([]uint32) bool) error {
		if err := p.query.requirePlain(); err != nil {
			return err
		}
		if err := p.agreeOnRows(ctx); err != nil {
			return err
		}
		return answers(yield)
	})
}

// rows spells out answers that come as a code for each variable.
func (p *Plan) rows(answers func(yield func([]uint32) bool) error) iter.Seq2[[]string, error] {
	return rowsThenError(func(yield func([]string) bool) error {
		spell := p.speller()
		return dbfile.Guard(p.files, func() error {
			return answers(func(codes []uint32) bool { return yield(spell(codes)) })
		})
	})
}

// speller returns a function from a code for each variable to the cells of the head's. It reuses its result.
func (p *Plan) speller() func(codes []uint32) []string {
	vars := make([]int, len(p.query.vars.columns))
	for i, name := range p.query.vars.columns {
		vars[i] = p.query.vars.number[name]
	}
	row := make([]string, len(vars))
	return func(codes []uint32) []string {
		for i, v := range vars {
			row[i] = p.text(i, codes[v])
		}
		return row
	}
}

// anyColumn asks text for a value's plain spelling.
const anyColumn = -1

// text returns how a column of the answer writes a code.
func (p *Plan) text(column int, code uint32) string {
	switch {
	case p.stored != nil && column == anyColumn:
		return p.stored.preferredText(code)
	case p.stored != nil:
		return p.stored.stored.head[column].Text(code)
	case column == anyColumn:
		return p.legend.Values[code]
	}
	return p.legend.Text(column, code)
}

// inMemory returns the plan with all its rows read, no filters left, and codes for
// only the values that those rows hold.
func (p *Plan) inMemory(ctx context.Context) (*Plan, error) {
	if err := p.query.requirePlain(); err != nil || p.stored == nil {
		return p, err
	}
	read := *p
	read.stored, read.files = nil, nil
	err := dbfile.Guard(p.files, func() (err error) {
		// The planner may have picked a quadtree only because it was stored.
		if read.problem.Layouts, err = p.stored.layouts(p.options.Indexes, p.problem.Order); err != nil {
			return err
		}
		read.problem.Join, read.legend, err = p.stored.extract(ctx)
		return err
	})
	return &read, err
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

func (p *Plan) threads() int {
	if p.options.Threads == 0 {
		return runtime.GOMAXPROCS(0)
	}
	return p.options.Threads
}

func (p *Plan) sweepOptions() triejoin.Options {
	return triejoin.Options{Threads: p.threads(), NoCache: p.options.NoCache}
}

func (p *Plan) searchOptions() gapsearch.Options {
	return gapsearch.Options{Threads: p.threads(), Memory: max(p.options.Memory, 0), NoStore: p.options.NoCache, NoMemo: p.options.NoCache}
}
