package enumerate

import (
	"github.com/geosat-solver/geosat/internal/budget"
	"github.com/geosat-solver/geosat/internal/num"
	"github.com/geosat-solver/geosat/internal/problem"
	"github.com/geosat-solver/geosat/internal/sat"
)

// Tally counts by adding up cubes. Where a projected problem has few models and
// no component recurs, that is much cheaper than looking for components.
type Tally struct {
	lister  *lister
	weights []*[3]num.Int // by variable, then by the state of its positive literal

	total, cube num.Int
	satisfiable bool
}

// NewTally prepares to count p.
func NewTally(p *problem.Problem, opts Options, work *budget.Budget) *Tally {
	t := &Tally{lister: newLister(p, opts, work), weights: make([]*[3]num.Int, p.Vars+1)}
	for v, w := range p.Weights {
		t.weights[v] = new([3]num.Int)
		t.weights[v][sat.False].SetBig(w[0])
		t.weights[v][sat.Unset].SetBig(w.Sum())
		t.weights[v][sat.True].SetBig(w[1])
	}
	return t
}

// Count goes on from where it stopped, and reports false if the budget ends first.
func (t *Tally) Count(work *budget.Budget) (problem.Count, bool) {
	s := t.lister.solver
	for s.Work = work; !work.Over(); {
		switch t.lister.next() {
		case sat.Unsat:
			return problem.Count{Value: t.total.Copy(), Satisfiable: t.satisfiable}, true
		case sat.Sat:
			t.add(s.Values())
			work.Spend(len(t.lister.open) / 2)
		}
	}
	return problem.Count{}, false
}

func (t *Tally) add(values []sat.Value) {
	t.cube.SetWord(1)
	product, doublings := num.NewFactors(&t.cube), 0
	for _, v := range t.lister.open {
		if state := values[sat.Pos(v)]; t.weights[v] != nil {
			product.Mul(&t.weights[v][state])
		} else if state == sat.Unset {
			doublings++
		}
	}
	product.Product().Shift(doublings)
	t.total.Add(&t.cube)
	t.satisfiable = true
}
