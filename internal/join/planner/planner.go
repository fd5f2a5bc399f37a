// Package planner chooses a join's order and engine by its data.
//
// The orders of least width have the same worst case, but their certificates may
// differ by the size of the input. Where a database holds their indexes, Tetris
// tries each on a small budget, and the first to finish has a small certificate.
// Otherwise the choice rests on the values that each variable's columns share.
// Nothing depends on time or threads, so a plan is the same on every run.
package planner

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/geosat-solver/geosat/internal/join/gapsearch"
	"github.com/geosat-solver/geosat/internal/join/hypergraph"
	"github.com/geosat-solver/geosat/internal/join/relation"
	"github.com/geosat-solver/geosat/internal/tetris"
)

const (
	// Trials together may take leastSteps, and on stored indexes one more step for
	// every rowsPerStep rows: a small part of what reading those rows would cost.
	leastSteps  = 256
	rowsPerStep = 64
	// quadtreeCost is about how many steps on sorted indexes one on a quadtree costs.
	quadtreeCost = 64
	// buildCost is about how many steps it costs to put one row in an index.
	buildCost = 4
	// stepCost is about how much dearer a value is for Tetris than for the sweep.
	stepCost = 4
	// leastGain is how much better an estimate must be to overturn the first order.
	leastGain = 4
)

// Engine says which engine answers.
type Engine uint8

// The engines. Auto is Tetris if a trial finds a small certificate, or if its
// resolvents promise less work.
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
}

// Plan is what was chosen, and why.
type Plan struct {
	gapsearch.Problem
	Engine              Engine // not Auto
	WhyOrder, WhyEngine string
}

// Choose plans a join, and builds the indexes that the plan lacks.
func Choose(ctx context.Context, r Request) (Plan, error) {
	candidates, err := r.candidates()
	if err != nil {
		return Plan{}, err
	}
	plan := Plan{Problem: candidates[0], Engine: r.Engine, WhyOrder: "it has the least width", WhyEngine: "it was asked for"}
	budget := leastSteps + r.rows()/rowsPerStep

	data := sync.OnceValue(func() *profile { return newProfile(r.Join) })

	var won *outcome
	entered := r.stored(candidates)
	if r.Engine != Sweep {
		if won, err = race(ctx, entered, budget); err != nil {
			return Plan{}, err
		}
	}
	if won != nil && len(entered) > 1 {
		plan.WhyOrder = fmt.Sprintf("Tetris finished it first, of %d trials on the stored indexes", len(entered))
	}
	if won == nil {
		if best, gain := cheapest(candidates, data); gain > leastGain {
			plan.Problem = best
			plan.WhyOrder = fmt.Sprintf("the values that the columns share promise %.0f times less work than in the order %s", gain, r.spell(candidates[0].Order))
		}
		if r.Engine == Auto && !isStored(plan.Problem) {
			budget = leastSteps // The rows must be read in any case, so there is less to win.
			if won, err = race(ctx, []gapsearch.Problem{plan.Problem}, budget); err != nil {
				return Plan{}, err
			}
		}
	}
	if won != nil {
		plan.Problem = won.problem
	}
	if r.Order != nil {
		plan.WhyOrder = "it was asked for"
	}
	switch {
	case r.Engine != Auto:
	case won != nil:
		plan.Engine = Tetris
		plan.WhyEngine = fmt.Sprintf("the certificate is small: a trial finished within %d steps on %d rows", won.steps, r.rows())
	case pruning(plan.Problem, data) > 1:
		plan.Engine = Tetris
		plan.WhyEngine = "few paths should reach an answer, and resolvents remember the dead ends that the sweep's cache cannot"
	default:
		plan.Engine = Sweep
		plan.WhyEngine = fmt.Sprintf("Tetris found no small certificate within %d steps on %d rows", budget, r.rows())
	}
	build(plan.Problem)
	return plan, nil
}

// build makes the indexes that a search will ask for.
func build(p gapsearch.Problem) {
	for i, atom := range p.Join.Atoms {
		for _, layout := range p.Layouts[i] {
			if layout.Quadtree && !atom.Negated && len(layout.Columns) > 1 {
				atom.Rows.Quadtree(layout.Columns)
			} else if own := atom.ColumnsBy(p.Order); atom.Negated || slices.Equal(layout.Columns, own) {
				atom.Rows.Trie(own)
			}
		}
	}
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

// candidates returns the orders to choose from, that of the query's shape first.
func (r Request) candidates() (problems []gapsearch.Problem, err error) {
	orders := [][]int{r.Order}
	if r.Order == nil {
		orders = r.orders()
	}
	for _, order := range orders {
		layouts, err := r.Layouts(order)
		if err != nil {
			return nil, err
		}
		problems = append(problems, gapsearch.Problem{Join: r.Join, Order: order, Layouts: layouts})
	}
	return problems, nil
}

// orders breaks ties by the variables' names for Tetris, so that its boxes do not
// depend on the order of the atoms. Otherwise the variables go as they appear,
// which sorts the rows as people expect.
func (r Request) orders() [][]int {
	g, vars := r.Join.Graph(), make([]int, r.Join.Vars)
	for v := range vars {
		vars[v] = v
	}
	if r.Engine == Tetris {
		slices.SortFunc(vars, func(u, v int) int { return strings.Compare(r.Names[u], r.Names[v]) })
	}
	renumber := func(s hypergraph.Set) (ranks hypergraph.Set) {
		for v := range s.All() {
			ranks |= 1 << slices.Index(vars, v)
		}
		return ranks
	}
	for _, sets := range [][]hypergraph.Set{g.Edges, g.Links} {
		for i, s := range sets {
			sets[i] = renumber(s)
		}
	}
	orders := g.Orders(renumber(r.Join.Head))
	for _, order := range orders {
		for i, rank := range order {
			order[i] = vars[rank]
		}
	}
	return orders
}

// stored returns the candidates that need no index built, and the first one with
// the stored quadtrees as well.
func (r Request) stored(candidates []gapsearch.Problem) []gapsearch.Problem {
	entered := slices.DeleteFunc(slices.Clone(candidates), func(p gapsearch.Problem) bool { return !isStored(p) })
	if r.OwnIndexes {
		return entered
	}
	p, found := candidates[0], false
	p.Layouts = slices.Clone(p.Layouts)
	for i, atom := range p.Join.Atoms {
		natural := slices.Sorted(slices.Values(p.Layouts[i][0].Columns))
		if quadtree := (relation.Layout{Quadtree: true, Columns: natural}); !atom.Negated && len(natural) > 1 && atom.Rows.Stored(quadtree) {
			p.Layouts[i], found = []relation.Layout{quadtree}, true
		}
	}
	if found && isStored(p) {
		entered = append(entered, p)
	}
	return entered
}

// missing returns the rows of the indexes that would have to be built.
func missing(p gapsearch.Problem) (rows int) {
	for i, atom := range p.Join.Atoms {
		for _, layout := range p.Layouts[i] {
			if !atom.Rows.Stored(layout) {
				rows += atom.Rows.Len()
			}
		}
	}
	return rows
}

// isStored reports that a database holds a problem's indexes, but for small ones.
func isStored(p gapsearch.Problem) bool {
	total := 0
	for _, atom := range p.Join.Atoms {
		total += atom.Rows.Len()
	}
	return missing(p) <= total/rowsPerStep/buildCost
}

// outcome is a trial that finished.
type outcome struct {
	problem gapsearch.Problem
	steps   int64 // that it was allowed
}

// race runs Tetris on each problem with budgets that grow fourfold, and returns
// the first to finish, or nil once they have shared the whole budget.
func race(ctx context.Context, problems []gapsearch.Problem, budget int64) (*outcome, error) {
	if len(problems) == 0 {
		return nil, nil
	}
	most := max(budget/int64(len(problems)), leastSteps)
	for steps := int64(leastSteps / 4); ; steps = min(4*steps, most) {
		for _, p := range problems {
			allowed := steps
			if slices.ContainsFunc(slices.Concat(p.Layouts...), func(l relation.Layout) bool { return l.Quadtree }) {
				allowed = max(steps/quadtreeCost, min(steps, leastSteps))
			}
			_, err := gapsearch.Count(ctx, p, gapsearch.Options{MaxNodes: allowed})
			if !errors.Is(err, tetris.ErrNodeLimit) {
				return &outcome{p, allowed}, err
			}
		}
		if steps == most {
			return nil, nil
		}
	}
}
