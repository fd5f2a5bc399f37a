package enumerate

import (
	"context"
	"math/big"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/geosat-solver/geosat/internal/base/bignum"
	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/count/problem"
	"github.com/geosat-solver/geosat/internal/sat"
)

// Tally counts by adding up cubes. Where a projected problem has few models and
// no component recurs, that is much cheaper than looking for components.
//
// Each thread has an adder. One that runs out of work waits for a branch, which
// the others hand over from as near their root as they can.
type Tally struct {
	problem *problem.Problem
	opts    Options
	weights []*bignum.Weights // by variable
	adders  []*adder
	pace    float64
	ticks   atomic.Int64

	branches chan branch  // handed over and not yet taken
	wanted   atomic.Int32 // adders without work, less those branches
	open     atomic.Int32 // adders with work, plus those branches
}

// adder is one thread's listing, with the sum of its cubes.
type adder struct {
	*lister     // nil until it has had work
	busy        bool
	sum         sum
	factors     []*bignum.Int // of a cube
	satisfiable bool
}

// branch is a second branch, with the position before its decision.
type branch struct {
	from   sat.Position
	second sat.Lit
}

// NewTally prepares to count p on up to so many threads.
func NewTally(p *problem.Problem, opts Options, threads int) *Tally {
	// Each adder has its own copy of the clauses.
	threads = int(max(min(int64(threads), opts.Memory/sat.Bytes(p.Vars, &p.Clauses)), 1))
	opts.Memory /= int64(threads)
	plain := bignum.NewWeights(problem.Weight{big.NewInt(1), big.NewInt(1)})
	t := &Tally{problem: p, opts: opts, weights: slices.Repeat([]*bignum.Weights{plain}, p.Vars+1), branches: make(chan branch, threads)}
	for v, w := range p.Weights {
		t.weights[v] = bignum.NewWeights(w)
	}
	for i := range threads {
		t.adders = append(t.adders, &adder{busy: i == 0})
	}
	t.open.Store(1)
	t.wanted.Store(int32(threads - 1))
	return t
}

// Count goes on from where it stopped, and reports false if one of the
// threads spends the ticks first.
func (t *Tally) Count(ctx context.Context, ticks int64) (problem.Count, bool) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var running sync.WaitGroup
	for _, a := range t.adders {
		running.Go(func() {
			work := budget.New(ctx, ticks)
			t.run(a, work)
			t.ticks.Add(work.Spent())
			cancel()
		})
	}
	running.Wait()
	count := problem.Count{Value: new(big.Int)}
	for _, a := range t.adders {
		count.Value.Add(count.Value, a.sum.total().Big())
		count.Satisfiable = count.Satisfiable || a.satisfiable
	}
	models, _ := count.Value.Float64()
	t.pace = models / float64(t.ticks.Load()+1)
	return count, t.open.Load() == 0
}

// Pace returns the count so far for each tick.
func (t *Tally) Pace() float64 { return t.pace }

// run returns when the budget or all the work has ended.
func (t *Tally) run(a *adder, work *budget.Budget) {
	for t.open.Load() > 0 && !work.Over() {
		var taken branch
		if !a.busy {
			select {
			case taken = <-t.branches:
			case <-work.Context().Done():
				return
			}
		}
		if a.lister == nil {
			a.lister = newLister(t.problem, t.opts, work)
		}
		if a.solver.Work = work; !a.busy {
			a.take(taken)
		}
		switch a.next() {
		case sat.Unsat:
			a.busy = false
			t.open.Add(-1)
			t.wanted.Add(1)
		case sat.Sat:
			t.add(a)
			t.offer(a)
		}
	}
}

func (t *Tally) add(a *adder) {
	values := a.solver.Values()
	a.factors = a.factors[:0]
	for _, v := range a.open {
		a.factors = append(a.factors, &t.weights[v][values[sat.Pos(v)]])
	}
	a.solver.Work.Spend(len(a.open)/2 + 2*a.sum.add(a.factors))
	a.satisfiable = true
}

// offer hands over a branch, if one is wanted.
func (t *Tally) offer(a *adder) {
	wanted := t.wanted.Load()
	if wanted == 0 {
		return
	}
	at := slices.IndexFunc(a.decisions, func(d decision) bool { return d.second != 0 })
	if at < 0 || !t.wanted.CompareAndSwap(wanted, wanted-1) {
		return
	}
	d := &a.decisions[at]
	t.open.Add(1)
	t.branches <- branch{a.solver.HandOver(d.trail), d.second}
	d.second = 0
}

// take makes a branch the only one left to list.
func (a *adder) take(b branch) {
	s := a.solver
	s.Reset()
	s.TakeOver(b.from) // The model shows that there is no conflict.
	a.busy, a.base, a.decisions = true, s.Level(), append(a.decisions[:0], decision{second: b.second, trail: len(s.Trail())})
}
