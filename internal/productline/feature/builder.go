package feature

import (
	"context"
	"math/big"
	"slices"
	"strings"

	"github.com/geosat-solver/geosat/cnf"
)

// Limits on a model, in every format.
const (
	MaxBytes    = 1 << 30 // of text in a file
	MaxFeatures = 1 << 22 // with those of imported models
	MaxDepth    = 10_000  // of the tree, and of a constraint
)

// Builder gathers a model. The zero value is empty.
type Builder struct {
	model Model
	names map[string]int
	exprs []*Expr // by rule; nil for a rule of the tree

	mentioned map[string]*Mention
	mentions  []*Mention
}

// Mention is a name in a constraint. The feature may come later in the file.
type Mention struct {
	Name string
	// Place is the first where it occurs.
	Place
	plain, negated Expr
}

// Mention returns the literal of a name, which [Builder.Resolve] fills in.
func (b *Builder) Mention(name string, negated bool, at Place) *Expr {
	m := b.mentioned[name]
	if m == nil {
		if b.mentioned == nil {
			b.mentioned = map[string]*Mention{}
		}
		m = &Mention{name, at, *Lit(0), *Lit(0)}
		b.mentioned[name], b.mentions = m, append(b.mentions, m)
	}
	if negated {
		return &m.negated
	}
	return &m.plain
}

// Mentions returns the names in the order of their first use.
func (b *Builder) Mentions() []*Mention { return b.mentions }

// Resolve gives each mentioned name the variable of its feature, or if there is none, the
// one that unknown returns.
func (b *Builder) Resolve(unknown func(*Mention) (int, error)) (err error) {
	for _, m := range b.mentions {
		v, known := b.names[m.Name]
		if !known {
			if v, err = unknown(m); err != nil {
				return err
			}
		}
		m.plain.Lit, m.negated.Lit = cnf.Lit(v), -cnf.Lit(v)
	}
	return nil
}

// Add adds a feature under parent, or the root if that is 0, and returns its variable.
func (b *Builder) Add(name string, parent int, at Place) (int, error) {
	if v, taken := b.names[name]; taken {
		first := b.Feature(v)
		if first.File != at.File {
			return 0, at.Errorf("the feature %s is already on line %d of %s", Quote(name), first.Line, first.File)
		}
		return 0, at.Errorf("the feature %s is already on line %d", Quote(name), first.Line)
	}
	if strings.TrimSpace(name) == "" {
		return 0, at.Errorf("a feature has no name")
	}
	if b.model.Vars == MaxFeatures {
		return 0, at.Errorf("the model has more than the limit of %d features", MaxFeatures)
	}
	if b.names == nil {
		b.names = map[string]int{}
	}
	b.model.Vars++
	v := b.model.Vars
	b.names[name] = v
	b.model.Features = append(b.model.Features, Feature{Name: name, Place: at, Parent: parent, Mandatory: parent == 0})
	if parent == 0 {
		b.rule(Rule{Kind: Root, Place: at, Feature: v}, nil)
	} else {
		b.rule(Rule{Kind: Child, Place: at, Feature: v}, nil)
	}
	return v, nil
}

// Declare gives a model without a tree so many variables.
func (b *Builder) Declare(vars int) { b.model.Vars = vars }

// Lookup returns the variable of a feature.
func (b *Builder) Lookup(name string) (v int, ok bool) {
	v, ok = b.names[name]
	return v, ok
}

// Feature returns the feature of a variable. The pointer is valid until the next Add.
func (b *Builder) Feature(v int) *Feature { return &b.model.Features[v-1] }

// SetAttribute gives a feature an attribute. value is nil if it is no number.
func (b *Builder) SetAttribute(v int, name string, value *big.Rat) {
	f := b.Feature(v)
	if f.Attributes == nil {
		f.Attributes = map[string]*big.Rat{}
	}
	f.Attributes[name] = value
}

// Mandate makes a feature mandatory.
func (b *Builder) Mandate(v int) {
	f := b.Feature(v)
	f.Mandatory = true
	b.rule(Rule{Kind: Mandatory, Place: f.Place, Feature: v}, nil)
}

// Group demands from least to most of the members, which are children of parent,
// wherever that is selected.
func (b *Builder) Group(parent int, members []int, least, most int, at Place) {
	if least > 0 {
		b.rule(Rule{Kind: AtLeast, Place: at, Feature: parent, Bound: least, Members: members}, nil)
	}
	if most < len(members) {
		b.rule(Rule{Kind: AtMost, Place: at, Feature: parent, Bound: most, Members: members}, nil)
	}
	if least >= len(members) {
		for _, v := range members {
			b.Feature(v).Mandatory = true
		}
	}
}

// Constrain adds a constraint that the file spells as text.
func (b *Builder) Constrain(e *Expr, text string, at Place) {
	b.rule(Rule{Kind: Written, Place: at, Text: text}, e)
}

func (b *Builder) rule(r Rule, e *Expr) {
	if n := len(b.model.Rules); n == cap(b.model.Rules) { // Doubling copies less than append does.
		b.model.Rules = slices.Grow(b.model.Rules, n)
	}
	b.model.Rules, b.exprs = append(b.model.Rules, r), append(b.exprs, e)
}

// Finish returns the model and its formula.
func (b *Builder) Finish(ctx context.Context) (*Model, *cnf.Formula, error) {
	m := new(b.model)
	f := &cnf.Formula{Vars: m.Vars, Names: make(map[int]string, len(m.Features))}
	for i, feature := range m.Features {
		f.Names[i+1] = feature.Name
	}
	enc := newEncoder(ctx, f)
	if m.Vars <= fewVariables && len(m.Rules) > 1 {
		enc.spare = spareLiterals
	}
	for i := range m.Rules {
		r := &m.Rules[i]
		clauses := b.clausesOf(enc, r, b.exprs[i])
		r.First = f.Clauses.Len()
		for _, c := range clauses {
			enc.emit(c...)
		}
		r.End = f.Clauses.Len()
		if err := enc.failure(r.Place); err != nil {
			return nil, nil, err
		}
	}
	f.Auxiliary = f.Vars - m.Vars
	return m, f, nil
}

func (b *Builder) clausesOf(enc *encoder, r *Rule, e *Expr) []clause {
	l := cnf.Lit(r.Feature)
	members := make([]*Expr, len(r.Members))
	for i, v := range r.Members {
		members[i] = Lit(cnf.Lit(v))
	}
	switch r.Kind {
	case Root:
		return []clause{{l}}
	case Child:
		return []clause{{cnf.Lit(b.Feature(r.Feature).Parent), -l}}
	case Mandatory:
		return []clause{{-cnf.Lit(b.Feature(r.Feature).Parent), l}}
	case AtLeast:
		e = Implies(Lit(l), AtLeastOf(r.Bound, members))
	case AtMost:
		e = AtMostOf(r.Bound, members)
	}
	return enc.clauses(e, true)
}
