// Package explain says why choices are impossible, in the words of the user's file, and
// reports the features that are dead, core, falsely optional or tied together.
package explain

import (
	"cmp"
	"context"
	"slices"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/productline/feature"
	"github.com/geosat-solver/geosat/internal/productline/space"
	"github.com/geosat-solver/geosat/internal/sat"
)

// Explainer answers questions about one model. It keeps nothing between them, so
// several goroutines may use it.
type Explainer struct {
	formula *cnf.Formula
	model   *feature.Model
}

// New returns an explainer. If m is nil, the rules are the formula's rows, without lines.
func New(f *cnf.Formula, m *feature.Model) (*Explainer, error) {
	if err := f.Validate(); err != nil {
		return nil, err
	}
	if m == nil {
		m = feature.OfRows(f, "", nil, nil)
	}
	return &Explainer{f, m}, nil
}

// Reason is one rule of the user's file.
type Reason struct {
	File string
	Line int
	Text string
}

// Conflict says why choices are impossible.
type Conflict struct {
	// Choices and Reasons contradict each other, and would not without any one of them.
	// There are no Choices if the model is void.
	Choices []cnf.Lit
	Reasons []Reason
	// TakeBack is a smallest set of all the choices without which the rest are possible.
	TakeBack []cnf.Lit
}

// Why returns nil if some configuration has all the choices.
func (e *Explainer) Why(ctx context.Context, choices []cnf.Lit) (*Conflict, error) {
	if err := space.Check(e.formula, choices); err != nil {
		return nil, err
	}
	s, err := space.Load(ctx, e.formula, nil)
	if err != nil {
		return nil, err
	}
	all := distinct(choices)
	result, core := s.SolveAssuming(all)
	if result != sat.Unsat {
		return nil, context.Cause(ctx)
	}
	core = minimal(s, core, nil)
	rules, err := e.rulesAgainst(ctx, core)
	if err != nil {
		return nil, err
	}
	c := &Conflict{Choices: inOrderOf(all, core), Reasons: e.reasons(rules)}
	if len(core) > 0 {
		c.TakeBack = e.fewestToDrop(ctx, all)
	}
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	return c, nil
}

func distinct(choices []cnf.Lit) (lits []sat.Lit) {
	seen := map[cnf.Lit]bool{}
	for _, l := range choices {
		if !seen[l] {
			seen[l], lits = true, append(lits, sat.FromDIMACS(l))
		}
	}
	return lits
}

func setOf(lits []sat.Lit) map[sat.Lit]bool {
	set := make(map[sat.Lit]bool, len(lits))
	for _, l := range lits {
		set[l] = true
	}
	return set
}

func inOrderOf(all, some []sat.Lit) (ordered []cnf.Lit) {
	wanted := setOf(some)
	for _, l := range all {
		if wanted[l] {
			ordered = append(ordered, l.DIMACS())
		}
	}
	return ordered
}

// reasons spells rules in the order of their lines, the main file's first.
func (e *Explainer) reasons(rules []int) (all []Reason) {
	slices.Sort(rules)
	for _, i := range rules {
		r := &e.model.Rules[i]
		all = append(all, Reason{r.File, r.Line, e.describe(r)})
	}
	key := func(r Reason) string {
		if r.File == e.model.Rules[0].File {
			return ""
		}
		return r.File
	}
	slices.SortStableFunc(all, func(a, b Reason) int { return cmp.Or(cmp.Compare(key(a), key(b)), a.Line-b.Line) })
	return all
}

// Report describes the configurations that have some choices. Its lists are ascending.
type Report struct {
	// Core features are in every one, and Dead ones in none.
	Core, Dead []int
	// FalseOptional features are wherever their parent is, although the tree leaves them
	// open. They are a fault of the model, so a report with choices has none.
	FalseOptional []int
	// Together holds the sets of two or more other features that are selected only together.
	Together [][]int
}

// Analyze returns nil if no configuration has the choices.
func (e *Explainer) Analyze(ctx context.Context, choices []cnf.Lit) (*Report, error) {
	if err := space.Check(e.formula, choices); err != nil {
		return nil, err
	}
	s, err := space.Load(ctx, e.formula, choices)
	if err != nil {
		return nil, err
	}
	if s.Solve() != sat.Sat {
		return nil, context.Cause(ctx)
	}
	var survey space.Survey
	features := space.Features(e.formula)
	if err := survey.Take(s, features); err != nil {
		return nil, err
	}
	r := &Report{Core: survey.Core, Dead: survey.Dead, Together: slices.DeleteFunc(survey.Classes, func(c []int) bool { return len(c) == 1 })}
	if len(choices) == 0 && len(e.model.Features) > 0 {
		r.FalseOptional = e.falseOptional(s, features)
	}
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	return r, nil
}

// falseOptional needs a kernel in which the dead features are false.
func (e *Explainer) falseOptional(s *sat.Solver, features []int) (found []int) {
	for _, v := range features {
		f, l := e.model.Features[v-1], sat.Pos(sat.Var(v))
		if !f.Mandatory && s.Values()[l] != sat.False && !space.Possible(s, sat.Pos(sat.Var(f.Parent)), l.Not()) {
			found = append(found, v)
		}
	}
	return found
}
