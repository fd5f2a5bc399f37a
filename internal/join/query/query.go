// Package query parses conjunctive queries written as in Datalog:
//
//	Q(a,c) :- R(a,b), S(from: b, to: c), !T(a,c), a < c, b != "x"
package query

import (
	"fmt"
	"iter"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Limits on one query.
const (
	MaxBytes     = 1 << 16
	MaxVariables = 64
	MaxItems     = 256 // atoms and comparisons together
)

// Query is a parsed query.
type Query struct {
	Text        string
	HasHead     bool
	Head        []Term // variables
	Aggregates  []Aggregate
	Atoms       []Atom
	Comparisons []Comparison
	NullTests   []NullTest
	Variables   []string // in order of appearance in the body
}

// Atom requires a row of a table or, if negated, that there is none.
type Atom struct {
	Table   string
	Negated bool
	Args    []Arg
	Offset  int
}

// Arg is a term and its column. Either every argument of an atom names its
// column, or none does.
type Arg struct {
	Term
	Name     string // of the column
	Position int    // of the column, from 1; 0 if it is named or implied
}

// Selects reports whether the argument says which column it means.
func (a Arg) Selects() bool { return a.Name != "" || a.Position > 0 }

// TermKind says what a term is.
type TermKind uint8

// The kinds of term.
const (
	Variable TermKind = iota
	Constant
	Wildcard
)

// Term is a variable's name, a constant's text, or _.
type Term struct {
	Kind   TermKind
	Text   string
	Offset int // in bytes, within the query
}

// IsQuoted reports a constant that is written in quotes.
func (q *Query) IsQuoted(t Term) bool {
	return t.Kind == Constant && (q.Text[t.Offset] == '"' || q.Text[t.Offset] == '\'')
}

// Terms yields every term: those of the head, the atoms, the comparisons and the tests for null.
func (q *Query) Terms() iter.Seq[Term] {
	terms := slices.Clone(q.Head)
	for _, a := range q.Aggregates {
		if a.Function != Count {
			terms = append(terms, a.Of)
		}
	}
	for _, atom := range q.Atoms {
		for _, arg := range atom.Args {
			terms = append(terms, arg.Term)
		}
	}
	for _, c := range q.Comparisons {
		terms = append(terms, c.Left, c.Right)
	}
	for _, test := range q.NullTests {
		terms = append(terms, test.Term)
	}
	return slices.Values(terms)
}

// NullTest requires that a variable is null or, if negated, that it is not.
type NullTest struct {
	Term
	Negated bool
}

// Comparison relates two variables or constants.
type Comparison struct {
	Left, Right Term
	Op          Op
}

// Op is a comparison operator: the set of outcomes under which it holds.
type Op uint8

// The operators.
const (
	Less Op = 1 << iota
	Equal
	Greater
	LessOrEqual    = Less | Equal
	GreaterOrEqual = Greater | Equal
	NotEqual       = Less | Greater
)

// Holds takes the result of a three-way comparison: -1, 0 or 1.
func (op Op) Holds(order int) bool { return op>>(order+1)&1 != 0 }

// Flip returns the operator for the operands exchanged.
func (op Op) Flip() Op { return op&Equal | op&Less<<2 | op&Greater>>2 }

// Narrow returns the part of the codes from low up to high that can stand to the
// left of the operator and a code. It leaves a gap in the middle, as != makes, in.
func (op Op) Narrow(low, high, code uint32) (uint32, uint32) {
	strict := uint32(^op&Equal) >> 1
	if op&Less == 0 {
		low = max(low, code+strict)
	}
	if op&Greater == 0 {
		high = min(high, code+1-strict)
	}
	return low, high
}

// Orders reports whether the operator depends on more than equality.
func (op Op) Orders() bool { return op != Equal && op != NotEqual }

// ErrorAt returns an error that shows the query with a mark under an offset.
func (q *Query) ErrorAt(offset int, message string) error {
	const reach = 60 // characters shown on either side of the mark
	start := strings.LastIndexByte(q.Text[:offset], '\n') + 1
	rest, _, _ := strings.Cut(q.Text[offset:], "\n")
	before, after := printable(q.Text[start:offset]), printable(rest)
	where := fmt.Sprintf("column %d", len(before)+1)
	if strings.Contains(strings.TrimSpace(q.Text), "\n") {
		where = fmt.Sprintf("line %d, %s", 1+strings.Count(q.Text[:offset], "\n"), where)
	}
	before, after = before[max(len(before)-reach, 0):], after[:min(len(after), reach)]
	return fmt.Errorf("query, %s: %s\n  %s%s\n  %*s", where, message, string(before), string(after), len(before)+1, "^")
}

func printable(text string) []rune {
	return []rune(strings.Map(func(c rune) rune {
		if !unicode.IsPrint(c) || c == utf8.RuneError {
			return ' '
		}
		return c
	}, text))
}
