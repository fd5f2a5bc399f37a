package join

import (
	"fmt"
	"slices"
	"strings"

	"github.com/geosat-solver/geosat/internal/join/query"
)

// variables numbers a query's variables. Names that = ties together share a number.
type variables struct {
	number  map[string]int
	names   []string // by number: the first name
	columns []string // the names in the answer
	spelled []string // those, and then the others whose least or greatest value is in it
	// nullable marks the variables that are neither joined nor compared, so that a
	// null in their column does not rule its row out.
	nullable []bool
}

func newVariables(q *query.Query) (*variables, error) {
	vs := &variables{number: map[string]int{}, columns: q.Variables}
	vs.unify(q)
	bindings := make([]int, len(vs.names))
	vs.nullable = slices.Repeat([]bool{true}, len(vs.names))
	for _, atom := range q.Atoms {
		for _, arg := range atom.Args {
			if arg.Kind == query.Variable && !atom.Negated {
				v := vs.number[arg.Text]
				bindings[v]++
				vs.nullable[v] = bindings[v] == 1
			}
		}
	}
	for _, c := range q.Comparisons {
		for _, side := range []query.Term{c.Left, c.Right} {
			if side.Kind == query.Variable {
				vs.nullable[vs.number[side.Text]] = false
			}
		}
	}
	for t := range q.Terms() {
		if v, known := vs.number[t.Text]; t.Kind == query.Variable && (!known || bindings[v] == 0) {
			hint := "text needs quotes"
			if strings.EqualFold(t.Text, "null") {
				hint = `write "x is null" or "x is not null"`
			}
			return nil, q.ErrorAt(t.Offset, fmt.Sprintf("variable %s is unbound: it is in no atom that is not negated (%s)", t.Text, hint))
		}
	}
	if q.HasHead {
		vs.columns = nil
		for _, t := range q.Head {
			vs.columns = append(vs.columns, t.Text)
		}
	}
	vs.spelled = slices.Clip(vs.columns)
	for _, a := range q.Aggregates {
		if a.Function.Orders() && !slices.Contains(vs.spelled, a.Of.Text) {
			vs.spelled = append(vs.spelled, a.Of.Text)
		}
	}
	return vs, nil
}

func (vs *variables) unify(q *query.Query) {
	var claim func(name string, v int)
	claim = func(name string, v int) {
		if _, done := vs.number[name]; done {
			return
		}
		vs.number[name] = v
		for _, c := range q.Comparisons {
			if c.Op == query.Equal && c.Left.Kind == query.Variable && c.Right.Kind == query.Variable &&
				(c.Left.Text == name || c.Right.Text == name) {
				claim(c.Left.Text, v)
				claim(c.Right.Text, v)
			}
		}
	}
	for _, name := range q.Variables {
		if _, done := vs.number[name]; !done {
			claim(name, len(vs.names))
			vs.names = append(vs.names, name)
		}
	}
}

// order turns a user's list of names into a permutation of the numbers.
func (vs *variables) order(names []string) ([]int, error) {
	var order []int
	for i, name := range names {
		v, known := vs.number[name]
		switch {
		case !known:
			return nil, fmt.Errorf("the order names %q, which is not a variable of the query", name)
		case slices.Contains(names[:i], name):
			return nil, fmt.Errorf("the order names %s twice", name)
		case !slices.Contains(order, v):
			order = append(order, v)
		}
	}
	for v, name := range vs.names {
		if !slices.Contains(order, v) {
			return nil, fmt.Errorf("the order leaves out variable %s", name)
		}
	}
	return order, nil
}
