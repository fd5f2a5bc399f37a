package dpll

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"math/big"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/ratio"
	"github.com/geosat-solver/geosat/internal/count/best"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/question"
)

// Goal says which models are the best. The zero value asks for the heaviest one.
type Goal struct {
	// Top is how many models are wanted; 0 means 1.
	Top int
	// Costs, unless nil, takes the place of the weights. A model's value is then the sum of
	// the costs of its true literals, which must be of shown variables, and the least is the best.
	Costs map[cnf.Lit]*big.Rat
	// Maximize makes the greatest sum of Costs the best.
	Maximize bool
	// Improved, unless nil, is called with the models so far whenever a search has better ones.
	Improved func([]Ranked)
}

// Ranked is one of the best models.
type Ranked struct {
	// Model is spelled as by [Models].
	Model []cnf.Lit
	// Value is its weight, times the formula's multiplier, or its cost.
	Value *big.Rat
	// Proved says that no model is better, apart from those that come before this one.
	Proved bool
}

// Optimize returns the best models of f, the best first. They are fewer than the goal's
// Top if there are no more, and none if f has no model. The models of a projected task are
// assignments of its shown variables. No weight may be negative.
//
// If the context ends first, the error comes with the best models that have been found.
func Optimize(ctx context.Context, f *cnf.Formula, goal Goal, opts Options) ([]Ranked, error) {
	s, err := opts.compilerSettings(f)
	if err != nil {
		return nil, err
	}
	m, scale := problem.Mix(f)
	j, err := newJudge(f, m.Rest, scale, goal)
	if err != nil {
		return nil, err
	}
	var known []Ranked // the proved ones, which do not change
	ranking := question.Ranking{Objective: j.Objective, Top: j.top, Shown: j.shown, Improved: func(found []best.Found) {
		if goal.Improved != nil {
			all := append(slices.Clip(known), j.ranked(found[len(known):])...)
			if goal.Improved(all); all[len(all)-1].Proved {
				known = all
			}
		}
	}}
	found, _, err := question.Best(ctx, m.Assuming(opts.Assume), ranking, s.staged)
	if err != nil {
		return j.ranked(found), err
	}
	return j.withWeightless(j.ranked(found), Models(ctx, f, opts))
}

// Optimize returns the best of the models in which the literals are true, as [Optimize] does.
func (c *Circuit) Optimize(ctx context.Context, goal Goal, assume ...cnf.Lit) ([]Ranked, error) {
	if err := c.checkAssumptions(assume); err != nil {
		return nil, err
	}
	j, err := newJudge(c.task, c.problem, c.scale, goal)
	if err != nil {
		return nil, err
	}
	for _, l := range assume {
		j.change(-l, nil)
	}
	found, err := best.Rank(ctx, c.nodes, c.task.Vars, j.Objective, j.top)
	if err != nil {
		return j.ranked(found), err
	}
	return j.withWeightless(j.ranked(found), c.Models(ctx, assume...))
}

// judge is a goal in the engine's terms, where worths are integers and more is better.
type judge struct {
	best.Objective
	top    int
	shown  []int
	value  func(model []cnf.Lit) *big.Rat // of a model by variable
	voided bool                           // some literal weighs 0, and so is forbidden
}

func newJudge(f *cnf.Formula, p *problem.Problem, scale problem.Scale, goal Goal) (*judge, error) {
	j := &judge{top: cmp.Or(goal.Top, 1), shown: shownVars(f)}
	j.Adds, j.Worths = goal.Costs != nil, map[int]problem.Weight{}
	switch {
	case goal.Top < 0:
		return nil, errors.New("the number of best models cannot be negative")
	case j.Adds:
		return j, j.takeCosts(f, p, goal)
	case f.Multiplier != nil && f.Multiplier.Sign() < 0:
		return nil, errors.New("cannot optimize: the multiplier is negative")
	}
	if v := negativeWeight(f); v != 0 {
		return nil, fmt.Errorf("cannot optimize: variable %d has a negative weight, so the heaviest model need not be made of the heaviest parts", v)
	}
	for v, w := range p.Weights {
		for value := range w {
			if w[value].Sign() == 0 {
				w[value], j.voided = nil, true
			}
		}
		j.Worths[v] = w
	}
	j.value = func(model []cnf.Lit) *big.Rat {
		var weight ratio.Product
		for v, w := range p.Weights {
			weight.Mul(w.Of(model[v]))
		}
		return scale.Apply(weight.Int())
	}
	return j, nil
}

func (j *judge) takeCosts(f *cnf.Formula, p *problem.Problem, goal Goal) error {
	unit := big.NewInt(1) // the costs' common denominator
	for l, cost := range goal.Costs {
		switch {
		case l == 0 || l.Var() > f.Own() || cost == nil:
			return fmt.Errorf("literal %d cannot have the cost %v: the variables are 1 to %d", l, cost, f.Own())
		case !p.Shown(l.Var()):
			return fmt.Errorf("variable %d is hidden, so it cannot have a cost", l.Var())
		}
		unit = ratio.LCM(unit, cost.Denom())
	}
	if !goal.Maximize {
		unit.Neg(unit)
	}
	for l, cost := range goal.Costs {
		j.change(l, ratio.Scaled(cost, unit))
	}
	j.value = func(model []cnf.Lit) *big.Rat {
		sum := new(big.Rat)
		for _, l := range model {
			if cost, ok := goal.Costs[l]; ok {
				sum.Add(sum, cost)
			}
		}
		return sum
	}
	return nil
}

// change replaces the worth of a literal.
func (j *judge) change(l cnf.Lit, worth *big.Int) {
	w, ok := j.Worths[l.Var()]
	if !ok {
		w = problem.Weight{j.Neutral(), j.Neutral()}
	}
	w[1+l>>31] = worth
	j.Worths[l.Var()] = w
}

func (j *judge) ranked(found []best.Found) (all []Ranked) {
	for _, one := range found {
		model := make([]cnf.Lit, len(j.shown))
		for i, v := range j.shown {
			model[i] = one.Model[v]
		}
		all = append(all, Ranked{model, j.value(one.Model), one.Proved})
	}
	return all
}

// withWeightless fills up a list, which has all the models that weigh anything, with the others.
func (j *judge) withWeightless(all []Ranked, models iter.Seq2[[]cnf.Lit, error]) ([]Ranked, error) {
	if !j.voided || len(all) == j.top {
		return all, nil
	}
	listed := all
	for model, err := range models {
		if err != nil {
			return all, err
		}
		if !slices.ContainsFunc(listed, func(r Ranked) bool { return slices.Equal(r.Model, model) }) {
			if all = append(all, Ranked{slices.Clone(model), new(big.Rat), true}); len(all) == j.top {
				break
			}
		}
	}
	return all, nil
}
