package space

import (
	"context"

	"github.com/geosat-solver/geosat/internal/sat"
)

// Survey sorts variables by how they behave in all models. Each list keeps the order
// in which the variables were given.
type Survey struct {
	Core, Dead []int
	// Classes holds the other variables. Those of one class are equal in every model.
	Classes [][]int
}

// class holds variables that have been equal in all models so far.
type class struct {
	leader  sat.Var // the first that was examined, or 0
	index   int     // of the leader's list in Survey.Classes
	changed bool    // its members have taken both values
	step    int     // the last model that split it
	split   *class  // the members that changed in that model
}

type surveyor struct {
	solver  *sat.Solver
	classOf []*class // by variable; nil for one that is not asked about
	step    int
}

// Take surveys distinct variables in a kernel that has a model and no open level. Each
// model that it comes across splits classes, which settles most questions unasked.
// The kernel keeps what was proved.
func (r *Survey) Take(s *sat.Solver, vars []int) error {
	y := &surveyor{solver: s, classOf: make([]*class, len(s.Values())/2)}
	initial := map[bool]*class{false: {}, true: {}}
	for _, v := range vars {
		y.classOf[v] = initial[s.Model()[sat.Pos(sat.Var(v))]]
	}
	for _, v := range vars {
		l := sat.Pos(sat.Var(v))
		switch {
		case y.classOf[v].changed || y.canChange(l):
			y.place(r, l)
		case s.Model()[l]:
			r.Core = append(r.Core, v)
		default:
			r.Dead = append(r.Dead, v)
		}
		if s.Work.Over() {
			return context.Cause(s.Work.Context())
		}
	}
	return nil
}

func (y *surveyor) canChange(l sat.Lit) bool {
	if y.solver.Model()[l] {
		l = l.Not()
	}
	return y.possible(l)
}

// place puts a variable in the class of an earlier one, or begins a class.
func (y *surveyor) place(r *Survey, l sat.Lit) {
	c := y.classOf[l.Var()]
	if leader := sat.Pos(c.leader); c.leader != 0 && !y.possible(l, leader.Not()) && !y.possible(leader, l.Not()) {
		r.Classes[c.index] = append(r.Classes[c.index], int(l.Var()))
		return
	}
	c = y.classOf[l.Var()] // A model has taken it from any leader.
	c.leader, c.index = l.Var(), len(r.Classes)
	r.Classes = append(r.Classes, []int{int(l.Var())})
}

// possible looks for a model with the literals, and splits the classes by it.
func (y *surveyor) possible(lits ...sat.Lit) bool {
	s := y.solver
	if !Possible(s, lits...) {
		if s.Reset(); len(lits) == 1 && !s.Work.Over() {
			s.Add([]sat.Lit{lits[0].Not()})
		}
		return false
	}
	y.step++
	for _, l := range s.Flipped() {
		c := y.classOf[l.Var()]
		if c == nil {
			continue
		}
		if c.step != y.step {
			c.step, c.split = y.step, &class{changed: true}
		}
		if y.classOf[l.Var()] = c.split; c.leader == l.Var() {
			c.split.leader, c.split.index, c.leader = c.leader, c.index, 0
		}
	}
	return true
}
