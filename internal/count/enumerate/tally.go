package enumerate

import (
	"context"
	"math"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/technique"
	"github.com/geosat-solver/geosat/internal/count/algebra"
	"github.com/geosat-solver/geosat/internal/count/frontier"
	"github.com/geosat-solver/geosat/internal/count/method"
	"github.com/geosat-solver/geosat/internal/sat"
)

// Kind counts by adding up cubes. Where a projected problem has few models and no
// component recurs, that is much cheaper than looking for components.
var Kind = method.Kind{Switch: technique.New("listing"), Phase: "listing", Guide: method.ByPace, Eighths: 1, Start: start}

func start(_ context.Context, job method.Job) method.Method {
	if job.Problem.Hidden == nil {
		return nil
	}
	t := &tally{job: job, tree: frontier.New(job.Algebra)}
	// Each adder has its own copy of the clauses.
	for range max(min(int64(job.Threads), job.Memory/sat.Bytes(job.Problem.Vars, &job.Problem.Clauses)), 1) {
		a := &adder{Trace: t.tree.Trace()}
		t.adders, t.traces = append(t.adders, a), append(t.traces, a.Trace)
	}
	return t
}

type tally struct {
	job    method.Job
	tree   *frontier.Tree
	adders []*adder
	traces []*frontier.Trace // theirs
}

// adder is one thread's listing.
type adder struct {
	*lister // nil until it has had work
	*frontier.Trace
	set, free []cnf.Lit
	scale     float64 // the models that one of the branch at hand stands for
	covered   float64 // models
}

func (t *tally) Run(ctx context.Context, ticks int64) (answer *method.Answer, spent int64) {
	var total *algebra.Value
	before := t.tree.Spent()
	t.job.Borrow(func(int) { total = t.tree.Run(ctx, ticks, t.traces, t.explore) })
	if total != nil {
		answer = &method.Answer{Value: total, Satisfiable: t.covered() > 0}
	}
	return answer, t.tree.Spent() - before
}

func (t *tally) covered() (models float64) {
	for _, a := range t.adders {
		models += a.covered
	}
	return models
}

func (t *tally) Outlook() method.Outlook {
	return method.Outlook{Pace: t.covered() / float64(t.tree.Spent()+1), Steps: t.tree.Spent()}
}

// explore returns the count of a branch, less that of what it leaves open.
func (t *tally) explore(thread int, b *frontier.Branch) *algebra.Value {
	a := t.adders[thread]
	if a.lister == nil {
		a.lister = newLister(t.job.Problem, Options{NoRepair: t.job.Off.Has(method.Repair), Memory: t.job.Memory / int64(len(t.adders))}, a.Work)
	}
	s := a.solver
	s.Work = a.Work
	s.Reset()
	set, free := b.Above()
	settled := a.settle(slices.Concat(set, free), 0)
	if b.Lit != 0 {
		a.settle([]cnf.Lit{b.Lit}, settled)
		set = append(set, b.Lit)
	}
	if slices.ContainsFunc(set, func(l cnf.Lit) bool { return !s.Assume(sat.FromDIMACS(l)) }) {
		return a.Pen.Zero()
	}
	a.scale = math.Ldexp(1, len(free))
	return a.below(s.Solve(), b.Lit, settled)
}

// settle moves the variables of the literals to the places from settled on, and returns the next.
func (a *adder) settle(lits []cnf.Lit, settled int) int {
	marked := make([]bool, len(a.occurs))
	for _, l := range lits {
		marked[l.Var()] = true
	}
	for i, v := range a.open {
		if marked[v] {
			a.open[i], a.open[settled] = a.open[settled], v
			settled++
		}
	}
	return settled
}

// branch returns the count of the variables from open[from] on, with a literal of the first one set.
func (a *adder) branch(l sat.Lit, from int) *algebra.Value {
	if a.Stopped {
		return a.Leave(l.DIMACS())
	}
	level := a.solver.Level()
	count := a.below(a.enter(l), l.DIMACS(), from)
	a.solver.Backtrack(level)
	return count
}

// below is branch, once the kernel has looked for a model.
func (a *adder) below(result sat.Result, decided cnf.Lit, from int) *algebra.Value {
	switch result {
	case sat.Unsat:
		return a.Pen.Zero()
	case sat.Unknown:
		return a.Leave(decided)
	}
	v, settled := a.choose(from + min(decided.Var(), 1))
	if v == 0 {
		a.sort(a.open[from:])
		a.covered += math.Ldexp(a.scale, len(a.free))
		a.Poll()
		return a.Pen.Product(a.set, a.free, nil)
	}
	here, scale, sides := a.open[from:settled-1], a.scale, a.sides(v)
	a.sort(here)
	a.scale = math.Ldexp(scale, len(a.free))
	first := a.branch(sides[0], settled-1)
	both := a.Pen.Sum(first, a.branch(sides[1], settled-1))
	a.scale = scale
	a.sort(here)
	return a.Close(a.set, a.free, both)
}

// sort lists the settled variables as set literals and free variables.
func (a *adder) sort(vars []sat.Var) {
	values := a.solver.Values()
	a.set, a.free = a.set[:0], a.free[:0]
	for _, v := range vars {
		if value := values[sat.Pos(v)]; value == sat.Unset {
			a.free = append(a.free, cnf.Lit(v))
		} else {
			a.set = append(a.set, cnf.Lit(v)*(cnf.Lit(value)-1))
		}
	}
	a.Work.Spend(2 + len(vars))
}
