// Package feature holds a feature model in its own terms, and turns it into clauses.
//
// A reader fills a [Builder]. The features become the first variables of the formula.
// Any helper variables come after them and are defined both ways, so that models and
// configurations correspond one to one. Each [Rule] of the [Model] knows its clauses,
// by which an explanation can speak in the user's words.
package feature

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/geosat-solver/geosat/cnf"
)

// Model is a tree of features with constraints across it. It stands beside a formula.
type Model struct {
	// Vars is the number of the formula's variables that are no helpers.
	Vars int
	// Features has variable v at v-1. It is empty if the file has constraints and no tree.
	Features []Feature
	// Rules are in the order of their rows. A row in none of them defines a helper.
	Rules []Rule
}

// Place is where a file says something.
type Place struct {
	File string
	Line int
}

// Errorf returns a *cnf.ParseError at the place.
func (p Place) Errorf(format string, args ...any) error {
	return &cnf.ParseError{Name: p.File, Line: p.Line, Err: fmt.Errorf(format, args...)}
}

// Tell gives a remark about the place to a listener, which may be nil.
func (p Place) Tell(listener func(string), format string, args ...any) {
	if listener != nil {
		listener(fmt.Sprintf("%s:%d: %s", p.File, p.Line, fmt.Sprintf(format, args...)))
	}
}

// Feature is a node of the tree.
type Feature struct {
	Name string
	Place
	// Parent is a variable, or 0 for the root.
	Parent int
	// Mandatory says that the tree itself demands the feature wherever its parent is.
	Mandatory bool
	// Attributes holds the numeric ones by name, and nil for those of another type.
	Attributes map[string]*big.Rat
}

// Kind says what a rule is.
type Kind uint8

// The kinds of rule.
const (
	Root      Kind = iota // Feature is selected.
	Child                 // Feature needs its parent.
	Mandatory             // Feature is needed by its parent.
	AtLeast               // Feature needs Bound of Members.
	AtMost                // No more than Bound of Members are selected.
	Written               // A constraint, whose words are Text.
	Row                   // A clause of a DIMACS file.
	Terms                 // All the terms of a DIMACS file, one of which must hold.
	XORRow                // An XOR row of a DIMACS file.
)

// Rule is one thing that the user's file demands.
type Rule struct {
	Kind Kind
	Place
	Feature int
	Bound   int
	Members []int
	Text    string
	// The rule is rows First to End-1 of the formula's clauses, or for XORRow of its XORs.
	First, End int
}

// LeavesAmong returns those of some variables that have no children.
func (m *Model) LeavesAmong(vars []int) []int {
	inner := make([]bool, m.Vars+1)
	for _, f := range m.Features {
		inner[f.Parent] = true
	}
	return slices.DeleteFunc(slices.Clone(vars), func(v int) bool { return inner[v] })
}

// Attributes returns the sorted names of the attributes that are a number somewhere.
func (m *Model) Attributes() []string {
	numeric := map[string]bool{}
	for _, f := range m.Features {
		for name, value := range f.Attributes {
			if value != nil {
				numeric[name] = true
			}
		}
	}
	return slices.Sorted(maps.Keys(numeric))
}

// Costs returns an attribute's value for each variable that has it. It is an error if
// no feature has the attribute, or if one has a value that is no number.
func (m *Model) Costs(attribute string) (map[int]*big.Rat, error) {
	costs := map[int]*big.Rat{}
	for i, f := range m.Features {
		if value, has := f.Attributes[attribute]; value != nil {
			costs[i+1] = value
		} else if has {
			return nil, f.Errorf("the attribute %s of %s is not a number", Quote(attribute), Quote(f.Name))
		}
	}
	if len(costs) > 0 {
		return costs, nil
	}
	if known := m.Attributes(); len(known) > 0 {
		return nil, fmt.Errorf("no feature has the attribute %s; the numeric attributes are %s", Quote(attribute), strings.Join(known, ", "))
	}
	return nil, fmt.Errorf("no feature has the attribute %s, or any other that is a number", Quote(attribute))
}

// Quote returns the user's text for a message: in quotes, and cut short if it is long.
func Quote(text string) string {
	const longest = 80
	if len(text) > longest {
		return fmt.Sprintf("%.*q…", longest, text)
	}
	return fmt.Sprintf("%q", text)
}
