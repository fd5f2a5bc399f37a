package question

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/ratio"
	"github.com/geosat-solver/geosat/internal/base/wide"
	"github.com/geosat-solver/geosat/internal/count/best"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/count/schedule"
)

// Infer answers an inquiry about a network, from its tables or from its clauses, whichever
// comes first. Improved hears of an assignment only if no heavier one has been found either way.
func Infer(ctx context.Context, q problem.Inquiry, opts schedule.Options) (*problem.Inference, error) {
	var roundings int64
	if q.Network.Bayesian && q.Top == 0 {
		q, roundings = withoutBarren(q)
	}
	heaviest, known, improved := math.Inf(-1), 0, q.Improved
	q.Improved = func(best [][]int) {
		if weight := logWeight(q.Network, best[0]); weight > heaviest || weight == heaviest && len(best) >= known {
			heaviest, known = weight, len(best)
			improved(best)
		}
	}
	found, err := schedule.Infer(ctx, q, opts, func(ctx context.Context, opts schedule.Options) (*problem.Inference, error) {
		f, err := q.Network.Formula()
		if err != nil {
			return nil, err
		}
		e := encoding{Inquiry: q, opts: opts, first: q.Network.FirstStates()}
		e.problem, e.scale = problem.Mix(f)
		e.problem = e.problem.Assuming(e.ruledOut())
		switch {
		case q.Top > 0:
			return e.best(ctx)
		case q.Draws:
			return e.draws(ctx)
		case q.Wanted != nil:
			return e.posteriors(ctx)
		}
		return e.total(ctx)
	})
	if err == nil {
		found.Roundings += 2 * roundings // A posterior is a quotient.
	}
	return found, err
}

func logWeight(n *cnf.Network, states []int) (sum float64) {
	for i := range n.Tables {
		sum += problem.RoundedEntry(&n.Tables[i], problem.Place(n, &n.Tables[i], states)).Log10()
	}
	return sum
}

// encoding is an inquiry as clauses.
type encoding struct {
	problem.Inquiry
	problem problem.Mixed
	scale   problem.Scale
	first   []cnf.Lit // by variable: its first state
	opts    schedule.Options
}

// ruledOut returns the evidence, as the negations of the states that it does not allow.
func (e *encoding) ruledOut() (lits []cnf.Lit) {
	for v, allowed := range e.States {
		for l := e.first[v]; l < e.first[v+1]; l++ {
			if _, found := slices.BinarySearch(allowed, int(l-e.first[v])); !found {
				lits = append(lits, -l)
			}
		}
	}
	return lits
}

// literals lists the states of the variables that are wanted, or for nil of all.
func (e *encoding) literals(wanted []bool) (states []int) {
	for v := range e.States {
		for l := e.first[v]; l < e.first[v+1] && (wanted == nil || wanted[v]); l++ {
			states = append(states, int(l))
		}
	}
	return states
}

func (e *encoding) assignment(model []cnf.Lit) []int {
	states := make([]int, len(e.States))
	for v := range states {
		states[v] = slices.IndexFunc(model[e.first[v]:], func(l cnf.Lit) bool { return l > 0 })
	}
	return states
}

// quotient is exact if the inquiry is, and otherwise rounded once.
func (e *encoding) quotient(top, bottom *big.Int) *big.Rat {
	if e.Exact {
		return ratio.New(top, bottom)
	}
	return wide.FromQuo(top, bottom).Rat()
}

func (e *encoding) total(ctx context.Context) (*problem.Inference, error) {
	if !e.Exact {
		count, _, err := CountRounded(ctx, e.problem, e.scale, e.opts)
		return &problem.Inference{Total: count.Rat(), Roundings: count.Roundings}, err
	}
	count, _, err := countAfresh(ctx, e.problem, e.opts)
	if err != nil {
		return nil, err
	}
	return &problem.Inference{Total: e.scale.Apply(count.Value)}, nil
}

func (e *encoding) posteriors(ctx context.Context) (*problem.Inference, error) {
	count, marginals, _, err := Marginals(ctx, e.problem, e.literals(e.Wanted), e.opts)
	if err != nil {
		return nil, err
	}
	found := &problem.Inference{Total: e.quotient(e.scale.Of(count.Value)), Posteriors: make([][]*big.Rat, len(e.States)), Roundings: 1}
	for v := 0; v < len(e.States) && count.Satisfiable; v++ {
		for l := e.first[v]; l < e.first[v+1] && e.Wanted[v]; l++ {
			found.Posteriors[v], marginals = append(found.Posteriors[v], e.quotient(&marginals[0].True, count.Value)), marginals[1:]
		}
	}
	return found, nil
}

func (e *encoding) draws(ctx context.Context) (*problem.Inference, error) {
	e.opts.Threads = 1 // The timing of several would shape the circuit, and so the draws.
	defined, _, err := CompileDefined(ctx, e.problem, budget.Unlimited, e.opts)
	if err != nil {
		return nil, err
	}
	draw := defined.Sampler(e.opts.Seed)
	return &problem.Inference{Total: e.quotient(e.scale.Of(defined.Count.Value)), Draw: func(ctx context.Context) ([]int, error) {
		return e.assignment(draw()), context.Cause(ctx)
	}}, nil
}

func (e *encoding) best(ctx context.Context) (*problem.Inference, error) {
	var proved [][]int // They stay the same slices, by which a listener knows them.
	assignments := func(found []best.Found) [][]int {
		all := slices.Clip(proved)
		for _, one := range found[len(proved):] {
			if all = append(all, e.assignment(one.Model)); one.Proved {
				proved = all
			}
		}
		return all
	}
	found, _, err := Best(ctx, e.problem, Ranking{
		Objective: best.Objective{Worths: e.problem.Rest.Weights}, Top: e.Top, Shown: e.literals(nil),
		Improved: func(found []best.Found) { e.Improved(assignments(found)) },
	}, e.opts)
	proved = nil // The circuit may have come first, with another order of equals.
	return &problem.Inference{Best: assignments(found)}, err
}
