package query

import (
	"fmt"
	"slices"
	"strings"
)

// Function is what an aggregate makes of a group's solutions.
type Function string

// The functions.
const (
	Count Function = "count"
	Sum   Function = "sum"
	Min   Function = "min"
	Max   Function = "max"
	Avg   Function = "avg"
)

// Adds reports a function that needs numbers.
func (f Function) Adds() bool { return f == Sum || f == Avg }

// Orders reports a function that compares values.
func (f Function) Orders() bool { return f == Min || f == Max }

// Aggregate is a cell of the head that sums up a group.
type Aggregate struct {
	Function Function
	Of       Term // a variable, unless it is a count
	Place    int  // among the head's cells
}

// String returns the name of the aggregate's column.
func (a Aggregate) String() string { return string(a.Function) + "(" + a.Of.Text + ")" }

// head = word "(" [ cell { "," cell } ] ")" ":-"
func (p *parser) head() error {
	if _, err := p.call(p.cell); err != nil {
		return err
	}
	p.HasHead, p.Variables = true, nil
	if !p.accept(":-") {
		return p.want(`":-" after the head`)
	}
	return nil
}

// cell = variable | "count" "(" ")" | function "(" variable ")"
func (p *parser) cell() error {
	if p.peek(0).kind == word && p.peek(1).is("(") {
		return p.aggregate()
	}
	arg, err := p.arg()
	switch {
	case err != nil:
		return err
	case arg.Kind != Variable || arg.Selects():
		return p.ErrorAt(arg.Offset, "the head takes only variables and aggregates")
	case slices.ContainsFunc(p.Head, func(t Term) bool { return t.Text == arg.Text }):
		return p.ErrorAt(arg.Offset, fmt.Sprintf("variable %s is in the head twice", arg.Text))
	}
	p.Head = append(p.Head, arg.Term)
	return nil
}

func (p *parser) aggregate() error {
	a := Aggregate{Function: Function(strings.ToLower(p.peek(0).text)), Place: len(p.Head) + len(p.Aggregates)}
	call, err := p.atom()
	switch {
	case a.Function != Count && !a.Function.Adds() && !a.Function.Orders():
		return p.ErrorAt(call.Offset, fmt.Sprintf("unknown aggregate %.40s; there are count(), sum(x), min(x), max(x) and avg(x)", call.Table))
	case err != nil:
		return err
	case a.Function == Count && len(call.Args) > 0:
		return p.ErrorAt(call.Args[0].Offset, "count() takes no argument: it counts a group's distinct values of all the body's variables, and _ leaves a column out")
	case a.Function == Count:
	case len(call.Args) != 1 || call.Args[0].Kind != Variable || call.Args[0].Selects():
		return p.ErrorAt(call.Offset, fmt.Sprintf("%s takes one variable", a.Function))
	default:
		a.Of = call.Args[0].Term
	}
	if slices.ContainsFunc(p.Aggregates, func(b Aggregate) bool { return a.String() == b.String() }) {
		return p.ErrorAt(call.Offset, fmt.Sprintf("%v is in the head twice", a))
	}
	p.Aggregates = append(p.Aggregates, a)
	return nil
}
