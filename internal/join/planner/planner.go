// Package planner chooses a join's order and engine by its data.
//
// It begins with the order of the query's shape. Unless a glance at that finishes the
// join, it estimates the sweep's work in other orders from samples of the rows. If they show
// mostly dead ends, both engines get short trials, which find what samples cannot: a small
// certificate, or an early witness. Each stage may spend a small share of the least cost known.
// The estimates take in comparisons, negated atoms, the head and indexes that would have to be
// built, and an order may begin with a cross product of small tables.
// Nothing depends on time or threads, so a plan is the same on every run.
package planner

import (
	"context"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/geosat-solver/geosat/internal/join/gapsearch"
	"github.com/geosat-solver/geosat/internal/join/hypergraph"
	"github.com/geosat-solver/geosat/internal/join/relation"
)

const (
	// glance is the budget of the first trial.
	glance = 2e4
	// The first search for an order may take from leastSearch to firstSearch.
	leastSearch, firstSearch = 3e5, 1e6
	// An estimate under quick is put to the test by running the join, for up to doubt times as long.
	quick, doubt = 2e6, 3
	// A second search may take one part in thrift of the estimate, and the last trials
	// one part in raceThrift. Neither takes more than mostEffort.
	thrift, raceThrift, mostEffort = 32, 10, 2e8
	// A sample has from leastRows to mostRows rows.
	leastRows, mostRows = 24, 2048
	// leastGain is how much better an estimate must be to overturn the order of the query's
	// shape, and leastQuickGain the same where that is quick anyway.
	leastGain, leastQuickGain = 1.25, 4
)

// Engine says which engine answers.
type Engine uint8

// The engines. Auto is the sweep, unless Tetris finishes a trial in a small part of the sweep's time.
const (
	Auto Engine = iota
	Sweep
	Tetris
)

// Request is a join to plan.
type Request struct {
	Join   *relation.Join
	Names  []string // of the variables
	Engine Engine
	Order  []int // nil to have one chosen
	// Layouts returns each atom's indexes under an order.
	Layouts func(order []int) ([][]relation.Layout, error)
	// OwnIndexes forbids adding stored quadtrees to those.
	OwnIndexes bool
	Fold       *Fold // nil if the answers are only listed or counted
	// Admits, unless nil, says whether a variable may be the top of a subtree. If some
	// order keeps that rule everywhere, the planner chooses among those.
	Admits func(v int, subtree hypergraph.Set) bool
}

// Fold describes a sum by the head's groups: the variables that the engine counts,
// and those whose values are weighed one by one.
type Fold struct{ Counted, Weighed hypergraph.Set }

// Plan is what was chosen, and why.
type Plan struct {
	gapsearch.Problem
	Engine              Engine // not Auto
	WhyOrder, WhyEngine string
	Admitted            bool     // the order keeps the request's rule
	Count               *big.Int // of the answers, if a trial has found it
}

// chooser is a plan in the making.
type chooser struct {
	Request
	indexes *indexes
	sampler *sampler // of the latest search
	narrow  [][]int  // the orders to begin with
	order   []int
	why     string
}

// Choose plans a join, and builds the indexes that the plan lacks.
func Choose(ctx context.Context, r Request) (plan Plan, err error) {
	c := newChooser(r)
	var won *finish
	if r.Order == nil || r.Engine == Auto {
		if won, err = c.choose(ctx); err != nil {
			return Plan{}, err
		}
	}
	plan = Plan{Engine: max(r.Engine, Sweep), WhyOrder: c.why, WhyEngine: "Tetris showed no sign of a small certificate"}
	if won == nil {
		plan.Problem, err = c.problem(c.order)
	} else {
		if plan.Problem, plan.Engine, plan.WhyEngine = won.Problem, won.engine, "it finished a short trial"; r.Fold == nil {
			plan.Count = won.count
		}
		if won.engine == Tetris {
			plan.WhyEngine = "the certificate is small: Tetris finished a trial in a small part of what the sweep should take"
		}
		if !slices.Equal(won.Order, c.order) {
			plan.WhyOrder = "it was the first to finish a short trial"
		}
	}
	if err != nil {
		return Plan{}, err
	}
	if r.Engine != Auto {
		plan.WhyEngine = "it was asked for"
	}
	plan.Admitted = r.admits(r.Join.Graph().Forest(plan.Order, 0))
	build(plan.Problem)
	return plan, context.Cause(ctx)
}

func newChooser(r Request) *chooser {
	c := &chooser{Request: r, indexes: &indexes{join: r.Join}, narrow: [][]int{r.Order}, why: "it was asked for"}
	if r.Order == nil {
		c.narrow, c.why = r.narrowOrders(r.Join.Head), "it has the least width"
		if r.Join.Head != 0 && r.Join.Projects() {
			c.narrow = append(c.narrow, r.narrowOrders(0)...)
		}
	}
	if r.Admits != nil && r.Order == nil && r.admitted(c.narrow[0]) != nil {
		for i, order := range c.narrow {
			c.narrow[i] = r.admitted(order)
		}
		c.why = "the probabilities multiply in it"
	} else {
		c.Admits = nil
	}
	c.order = c.narrow[0]
	return c
}

func (c *chooser) problem(order []int) (gapsearch.Problem, error) {
	layouts, err := c.Layouts(order)
	return gapsearch.Problem{Join: c.Join, Order: order, Layouts: layouts}, err
}

// choose settles the order, and returns the trial that finished, if one did.
func (c *chooser) choose(ctx context.Context) (won *finish, err error) {
	c.preferStored()
	// Before any index is built, Tetris tries those that are stored.
	if price := c.indexes.lacking(c.order); c.Engine == Tetris || c.Engine == Auto && price > quick {
		if won, err = c.raceStored(ctx, Tetris, max(price/thrift, float64(c.rows()))); won != nil || err != nil {
			return won, err
		}
	}
	if won, err = c.trial(ctx, glance); won != nil || err != nil {
		return won, err
	}
	shaped := c.order
	cost := c.reorder(ctx, shaped, firstSearch)
	least := 0.0 // that the join is known to cost
	if cost < quick {
		if won, err = c.trial(ctx, doubt*cost+leastSearch); won != nil || err != nil || c.Fold != nil || c.Engine == Tetris {
			return won, err
		}
		least = 2 * thrift * firstSearch // The samples have missed something, and who knows how much.
	}
	if effort := min(max(cost, least)/thrift, mostEffort); effort > firstSearch && c.Order == nil {
		cost = c.reorder(ctx, shaped, effort)
	}
	if !c.sampler.deadEnds(c.order) && (c.Join.Head != 0 || c.Fold != nil) {
		return nil, nil
	}
	return c.raceAll(ctx, cost)
}

// preferStored moves to an order that lacks far less of its indexes, whatever the head would have.
func (c *chooser) preferStored() {
	if c.Order != nil || inMemory(c.Join) {
		return
	}
	price := c.indexes.lacking(c.order)
	consider := func(order []int) bool {
		if its := c.indexes.lacking(order); its < 0.9*price {
			c.order, price, c.why = order, its, "the database has its indexes"
		}
		return price > glance
	}
	for last := 2 * price; price > glance && price < last; {
		last = price
		if !slices.ContainsFunc(c.narrow, func(order []int) bool { return !consider(order) }) {
			moves(c.order, consider)
		}
	}
}

// trial runs the sweep in the present order. A fold has no trial that would stand for its own work.
func (c *chooser) trial(ctx context.Context, budget float64) (*finish, error) {
	p, err := c.problem(c.order)
	if err != nil || c.Fold != nil || c.Engine == Tetris {
		return nil, err
	}
	c.indexes.require(c.order)
	return c.race(ctx, budget, entrant{p, Sweep})
}

// reorder searches from the order of the query's shape and the present one, and returns the cost of what it finds.
func (c *chooser) reorder(ctx context.Context, shaped []int, budget float64) float64 {
	s := c.newSearch(ctx, shaped, budget)
	first, gain := s.best.cost, leastGain
	if c.sampler = s.sampler; c.Order != nil {
		return first
	}
	if s.try(c.order); first < quick {
		gain = leastQuickGain
	}
	if s.improve(c.narrow); first <= gain*s.best.cost {
		if !slices.Equal(c.order, shaped) {
			c.order, c.why = shaped, "samples of the rows show no much better one"
		}
		return first
	}
	c.order = s.best.order
	c.why = fmt.Sprintf("samples of the rows promise %.3g times less work than in the order %s", first/max(s.best.cost, 1), c.spell(shaped))
	return s.best.cost
}

// rows returns the size of the input.
func (r Request) rows() (rows int64) {
	for i, atom := range r.Join.Atoms {
		if !slices.ContainsFunc(r.Join.Atoms[:i], func(other relation.Atom) bool { return other.Rows == atom.Rows }) {
			rows += int64(atom.Rows.Len())
		}
	}
	return rows
}

func (r Request) spell(order []int) string {
	names := make([]string, len(order))
	for i, v := range order {
		names[i] = r.Names[v]
	}
	return strings.Join(names, ", ")
}
