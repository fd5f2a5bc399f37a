// Package layers counts with tables whose size follows the distinct states.
//
// It sets the variables in one order, down the tree of a decomposition, and keeps for each
// subtree the distinct formulas that can be left of it. A search with a cache meets about
// the same formulas one at a time, and pays for each with a pass over its clauses. Here
// they are bits in a word, and 64 of them take a decision together. The values then go back
// up the tree, in any algebra.
//
// The number of states depends on the end from which the tree is entered, as a circuit has
// far fewer forwards than backwards. So several orders are begun, and the one that looks
// cheapest goes on.
package layers

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/geosat-solver/geosat/internal/base/budget"
	"github.com/geosat-solver/geosat/internal/base/technique"
	"github.com/geosat-solver/geosat/internal/count/algebra"
	"github.com/geosat-solver/geosat/internal/count/method"
	"github.com/geosat-solver/geosat/internal/count/treedecomp"
)

// Kind is the method.
var Kind = method.Kind{Switch: technique.New("layers"), Phase: "tabulating", Guide: method.ByForecast, Eighths: 2, Start: start}

const (
	firstStage   = 1       // The stage before it is for the cheapest ways.
	maxWidth     = 100     // past which the states have not been seen to stay few
	trustedWidth = 40      // up to which the forecast is taken as it is
	maxStates    = 1 << 30 // of a layer
	// ticksPerState is about what each variable that is left costs for each present state.
	ticksPerState = 6
)

type racer struct {
	method.Job
	formula  *formula
	layout   *treedecomp.Decomposition // the last one whose orders were entered
	attempts []*attempt
}

// attempt is an order in the race.
type attempt struct {
	ascent
	root  *layer
	spent int64
	usual float64 // a running mean of the states of its larger layers
}

func start(_ context.Context, job method.Job) method.Method {
	d := job.Layout()
	if job.Problem.Hidden != nil || job.Stage < firstStage || d == nil || d.Width > maxWidth || d.Width > max(30, job.Problem.Vars/3) {
		return nil
	}
	return &racer{Job: job}
}

// enter adds the orders of a new decomposition.
func (r *racer) enter(d *treedecomp.Decomposition, work *budget.Budget) {
	if r.layout = d; r.formula == nil {
		r.formula = newFormula(r.Job)
	}
	uses := make([]int, r.Problem.Vars+1)
	for l, clauses := range r.formula.occurs {
		uses[l/2] += len(clauses)
	}
	for root := range treedecomp.Roots {
		r.attempts = append(r.attempts, r.formula.newAttempt(d.Rooted(root, uses, work), r.Algebra))
		work.Spend(2 * r.Problem.Clauses.Literals())
	}
}

func (f *formula) newAttempt(order []int32, in algebra.Algebra) *attempt {
	d := f.newDescent(order)
	return &attempt{ascent: ascent{descent: d, pen: in.Pen()}, root: d.current()}
}

// forecast guesses the ticks that an attempt still needs. While its layers grow, nothing says
// where they will stop, so the guess has a factor for that, which is returned too.
func (a *attempt) forecast() (ticks, growth float64) {
	left, most := 0.0, 0.0
	for _, l := range a.waiting {
		left, most = left+float64(a.size[l.top]+1)*float64(l.len+lanes), max(most, float64(l.len))
	}
	growth = max(most/(a.usual+lanes), 1)
	return 1 + ticksPerState*left*growth, growth
}

func (a *attempt) cost() float64 {
	ticks, _ := a.forecast()
	return ticks
}

func byCost(a, b *attempt) int { return cmp.Compare(a.cost(), b.cost()) }

// best returns the attempt to go on with. Forecasts are rough, so the one that has had most
// so far gives way only to one that looks twice as good.
func (r *racer) best() *attempt {
	favourite := slices.MaxFunc(r.attempts, func(a, b *attempt) int { return cmp.Compare(a.spent, b.spent) })
	if cheapest := slices.MinFunc(r.attempts, byCost); 2*cheapest.cost() < favourite.cost() {
		return cheapest
	}
	return favourite
}

// Outlook counts growth twice, since most orders that grow fast never stop. On a wide
// decomposition a pause in the growth is seldom its end.
func (r *racer) Outlook() method.Outlook {
	if len(r.attempts) == 0 {
		return method.Outlook{Hopeless: r.layout != nil}
	}
	ticks, growth := r.best().forecast()
	doubt := math.Exp2(float64(max(r.layout.Width-trustedWidth, 0)) / 4)
	return method.Outlook{Forecast: int64(min(ticks*growth*doubt, budget.Unlimited))}
}

func (r *racer) Run(ctx context.Context, ticks int64) (answer *method.Answer, spent int64) {
	work := budget.New(ctx, ticks)
	if d := r.Layout(); d != r.layout {
		r.enter(d, work)
	}
	for answer == nil && len(r.attempts) > 0 && !r.Algebra.Full() {
		a, before := r.best(), work.Spent()
		answer = r.advance(a, work)
		if a.spent += work.Spent() - before; work.Over() {
			break
		}
	}
	return answer, work.Spent()
}

// advance does a layer of an attempt, or as much of one as the limits allow.
func (r *racer) advance(a *attempt, work *budget.Budget) *method.Answer {
	room := r.Memory
	for _, other := range r.attempts {
		if other != a {
			room -= other.bytes
		}
	}
	switch {
	case a.bytes > room || len(a.waiting) > 0 && a.current().len > maxStates:
		worst := slices.MaxFunc(r.attempts, byCost)
		r.attempts = slices.DeleteFunc(r.attempts, func(b *attempt) bool { return b == worst })
	case len(a.waiting) > 0:
		l := a.current()
		if r.Threads > 1 && (r.Eager || l.batches() >= 2*minShared) {
			r.Borrow(func(threads int) { a.expand(threads, r.Eager, room, work) })
		} else {
			a.expand(1, false, room, work)
		}
		if states := float64(l.len); !a.expanding && states > a.usual/8 {
			a.usual += (states - a.usual) / 8
		}
	case len(a.done) > 0:
		r.attempts = []*attempt{a}
		a.rise(work)
	default:
		value := a.root.values[0]
		return &method.Answer{Value: a.root.get(a.pen, value), Satisfiable: value.holds}
	}
	return nil
}
