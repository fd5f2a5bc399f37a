package dpll

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"math/big"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/ratio"
	"github.com/geosat-solver/geosat/internal/base/wide"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/question"
	"github.com/geosat-solver/geosat/internal/count/schedule"
	"github.com/geosat-solver/geosat/internal/formats/networks"
	"github.com/geosat-solver/geosat/internal/model"
)

// ErrImpossible says that a network gives its evidence the probability 0, so that nothing
// can be said of the assignments that fit it.
var ErrImpossible = errors.New("the evidence is impossible: its probability is 0")

// ReadNetwork reads a network in UAI's format or in BIF, which may be compressed. Of the
// options it heeds Name, Warn and Note. Malformed text gives a [cnf.ParseError].
func ReadNetwork(ctx context.Context, r io.Reader, opts cnf.ReadOptions) (*cnf.Network, error) {
	m, err := model.Read(ctx, r, cnf.ReadOptions{Name: opts.Name, Warn: opts.Warn, Note: opts.Note})
	if err == nil && m.Network == nil {
		err = fmt.Errorf("%s: this is no network in UAI's format or in BIF", cmp.Or(opts.Name, "input"))
	}
	return m.Network, err
}

// ReadEvidence reads a file of evidence in UAI's format, and returns the states to be assumed.
// The name is what errors call the input.
func ReadEvidence(ctx context.Context, r io.Reader, name string, n *cnf.Network) ([]cnf.Lit, error) {
	return networks.ReadEvidence(ctx, r, name, n)
}

// CountNetwork returns the probability of the evidence, which is the options' Assume. For a
// Markov network that is the partition function: the total weight of the assignments that fit.
func CountNetwork(ctx context.Context, n *cnf.Network, opts Options) (Result, error) {
	a, err := opts.ask(n)
	if err != nil {
		return Result{}, err
	}
	result, _, err := a.infer(ctx)
	return result, err
}

// Posterior is the probability of a state, given the evidence.
type Posterior struct {
	State       cnf.Lit
	Probability *big.Rat
	// Certain says that no other state of the variable is possible, which a rounded 1 does not.
	Certain bool
}

// Posteriors returns what [CountNetwork] does, and the posterior of each state in ascending
// order, or of those in the options' Only. The result's Error holds for the posteriors too.
func Posteriors(ctx context.Context, n *cnf.Network, opts Options) (Result, []Posterior, error) {
	a, err := opts.ask(n)
	if err != nil {
		return Result{}, nil, err
	}
	states, err := pick(shownVars(a.task), opts.Only)
	if err != nil {
		return Result{}, nil, err
	}
	a.Wanted = make([]bool, len(n.Variables))
	for _, l := range states {
		v, _ := a.locate(cnf.Lit(l))
		a.Wanted[v] = true
	}
	result, found, err := a.infer(ctx)
	if err != nil || !result.Satisfiable {
		return result, nil, cmp.Or(err, ErrImpossible)
	}
	posteriors := make([]Posterior, len(states))
	for i, l := range states {
		v, state := a.locate(cnf.Lit(l))
		all := found.Posteriors[v]
		possible := func(p *big.Rat) bool { return p != all[state] && p.Sign() != 0 }
		posteriors[i] = Posterior{cnf.Lit(l), all[state], all[state].IsInt() && all[state].Sign() != 0 && !slices.ContainsFunc(all, possible)}
	}
	return result, posteriors, nil
}

// SampleNetwork yields assignments without end, each drawn anew from the posterior and spelled as one
// state of each variable. The options' Seed and Memory fix the sequence. An error comes last.
func SampleNetwork(ctx context.Context, n *cnf.Network, opts Options) iter.Seq2[[]cnf.Lit, error] {
	return func(yield func([]cnf.Lit, error) bool) {
		a, err := opts.ask(n)
		var found *problem.Inference
		if err == nil {
			a.Draws, a.Exact, a.staged.Threads = true, false, 1 // The timing of several would choose the method.
			_, found, err = a.infer(ctx)
		}
		if err == nil && found.Total.Sign() == 0 {
			err = ErrImpossible
		}
		for err == nil {
			var states []int
			if states, err = found.Draw(ctx); err == nil && !yield(a.spell(states), nil) {
				return
			}
		}
		yield(nil, err)
	}
}

// OptimizeNetwork returns the most probable explanations of the evidence, as [Optimize] does, but
// spelled as by [SampleNetwork] and without the assignments that weigh 0. Each value is exact. In
// floats, an assignment that is heavier by no more than rounding may be passed over.
func OptimizeNetwork(ctx context.Context, n *cnf.Network, goal Goal, opts Options) ([]Ranked, error) {
	a, err := opts.ask(n)
	if err != nil {
		return nil, err
	}
	if goal.Costs != nil || goal.Top < 0 {
		return cheapestStates(ctx, n, goal, opts)
	}
	var sofar []Ranked
	a.Top, a.Improved = cmp.Or(goal.Top, 1), func(best [][]int) {
		if sofar = a.rank(best); goal.Improved != nil {
			goal.Improved(sofar)
		}
	}
	found, err := question.Infer(ctx, a.Inquiry, a.staged)
	if err != nil {
		return sofar, err
	} else if len(found.Best) == 0 {
		return nil, ErrImpossible
	}
	all := a.rank(found.Best)
	slices.SortStableFunc(all, func(a, b Ranked) int { return b.Value.Cmp(a.Value) })
	for i := range all {
		all[i].Proved = true
	}
	return all, nil
}

// cheapestStates optimizes costs over the assignments that weigh anything.
func cheapestStates(ctx context.Context, n *cnf.Network, goal Goal, opts Options) ([]Ranked, error) {
	f, err := n.Formula()
	if err != nil {
		return nil, err
	}
	states := func(all []Ranked) []Ranked {
		all = slices.Clone(all)
		for i := range all {
			all[i].Model = slices.DeleteFunc(slices.Clone(all[i].Model), func(l cnf.Lit) bool { return l < 0 })
		}
		return all
	}
	if improved := goal.Improved; improved != nil {
		goal.Improved = func(all []Ranked) { improved(states(all)) }
	}
	all, err := Optimize(ctx, f, goal, opts)
	if err == nil && len(all) == 0 {
		err = ErrImpossible
	}
	return states(all), err
}

// inquiry is a question about a network, in the engine's terms.
type inquiry struct {
	problem.Inquiry
	*settings
	task  *cnf.Formula // has the states as its variables
	first []cnf.Lit
	known map[*int]Ranked // the last assignments to be ranked, by where they are stored
}

func (o *Options) ask(n *cnf.Network) (a *inquiry, err error) {
	if err := n.Validate(); err != nil {
		return nil, err
	}
	a = &inquiry{Inquiry: problem.Inquiry{Network: n, Exact: o.Numbers == Exact}, first: n.FirstStates()}
	a.task = &cnf.Formula{Vars: int(a.first[len(n.Variables)] - 1)}
	if o.Engine == Tetris || o.Proof != nil {
		return nil, errors.New("only the components engine takes a network, and it writes no proof")
	}
	if a.settings, err = o.settings(a.task); err != nil {
		return nil, err
	}
	for _, variable := range n.Variables {
		all := make([]int, len(variable.States))
		for i := range all {
			all[i] = i
		}
		a.States = append(a.States, all)
	}
	for _, l := range o.Assume {
		v, state := a.locate(l)
		a.States[v] = slices.DeleteFunc(a.States[v], func(other int) bool { return other == state != (l > 0) })
	}
	return a, nil
}

// locate returns the places of a literal's variable and state.
func (a *inquiry) locate(l cnf.Lit) (variable, state int) {
	after, _ := slices.BinarySearch(a.first, cnf.Lit(l.Var()+1))
	return after - 1, l.Var() - int(a.first[after-1])
}

func (a *inquiry) spell(states []int) []cnf.Lit {
	lits := make([]cnf.Lit, len(states))
	for v, state := range states {
		lits[v] = a.first[v] + cnf.Lit(state)
	}
	return lits
}

func (a *inquiry) infer(ctx context.Context) (Result, *problem.Inference, error) {
	var last schedule.Stats
	opts := a.staged
	opts.Progress = func(phase string, stats schedule.Stats) {
		if last = stats; a.staged.Progress != nil {
			a.staged.Progress(phase, stats)
		}
	}
	found, err := question.Infer(ctx, a.Inquiry, opts)
	result := a.result(last)
	if err == nil {
		if result.Satisfiable, result.Value, result.Rounded = found.Total.Sign() != 0, found.Total, !a.Exact; result.Rounded {
			result.Error = wide.Bound(found.Roundings)
		}
	}
	return result, found, err
}

// rank weighs those assignments that are not known yet.
func (a *inquiry) rank(best [][]int) (all []Ranked) {
	known := a.known
	a.known = make(map[*int]Ranked, len(best))
	for _, states := range best {
		var key *int
		if len(states) > 0 {
			key = &states[0]
		}
		if r, ok := known[key]; ok {
			all, a.known[key] = append(all, r), r
			continue
		}
		next := Ranked{Model: a.spell(states)}
		var top, bottom ratio.Product
		for i := range a.Network.Tables {
			t := &a.Network.Tables[i]
			entry := t.Entry(problem.Place(a.Network, t, states))
			top.Mul(entry.Num())
			bottom.Mul(entry.Denom())
		}
		next.Value = ratio.New(top.Int(), bottom.Int())
		all, a.known[key] = append(all, next), next
	}
	return all
}
