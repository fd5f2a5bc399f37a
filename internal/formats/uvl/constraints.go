package uvl

import (
	"slices"
	"strings"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/productline/feature"
)

var (
	arithmeticSigns = []string{"==", "!=", "<", "<=", ">", ">=", "+", "-", "*", "/"}
	functions       = []string{"sum", "avg", "len", "floor", "ceil"}
)

// mention is a name in a constraint. The feature may come later in the file.
type mention struct {
	leaf *feature.Expr
	name string
	line int
}

func (p *parser) constraintLine() error {
	if err := p.constraint(); err != nil {
		return err
	}
	return p.endLine()
}

func (p *parser) constraint() error {
	at, from := p.place(), p.from
	e, err := p.equivalence()
	if err != nil {
		return err
	}
	if e.Depth() > feature.MaxDepth {
		return at.Errorf("the constraint is nested deeper than the limit of %d operators", feature.MaxDepth)
	}
	p.builder.Constrain(e, p.source[from:p.previousEnd], at)
	return nil
}

// The operators bind in the order of the functions below, the tightest last, and each
// groups to the left.

func (p *parser) equivalence() (*feature.Expr, error) {
	sides, err := p.operands("<=>", p.implication)
	if err != nil {
		return nil, err
	}
	e := sides[0]
	for _, side := range sides[1:] {
		e = feature.Apply(feature.Iff, e, side)
	}
	return e, nil
}

func (p *parser) implication() (*feature.Expr, error) {
	at := p.place()
	sides, err := p.operands("=>", p.disjunction)
	if err != nil {
		return nil, err
	}
	if len(sides) > 2 {
		at.Tell(p.warn, `"a => b => c" is read as "(a => b) => c", as the grammar of UVL has it; write parentheses to say which you mean`)
	}
	e := sides[0]
	for _, side := range sides[1:] {
		e = feature.Implies(e, side)
	}
	return e, nil
}

func (p *parser) disjunction() (*feature.Expr, error) { return p.chain(feature.Or, "|", p.conjunction) }

func (p *parser) conjunction() (*feature.Expr, error) { return p.chain(feature.And, "&", p.negation) }

func (p *parser) chain(op feature.Op, sign string, operand func() (*feature.Expr, error)) (*feature.Expr, error) {
	args, err := p.operands(sign, operand)
	switch {
	case err != nil:
		return nil, err
	case len(args) == 1:
		return args[0], nil
	}
	return feature.Apply(op, args...), nil
}

func (p *parser) operands(sign string, operand func() (*feature.Expr, error)) (all []*feature.Expr, err error) {
	for more := true; more; more = p.take(sign) {
		e, err := operand()
		if err != nil {
			return nil, err
		}
		all = append(all, e)
	}
	return all, nil
}

func (p *parser) negation() (*feature.Expr, error) {
	negated := false
	for p.take("!") {
		negated = !negated
	}
	e, err := p.atom()
	switch {
	case err != nil:
		return nil, err
	case p.kind == symbol && slices.Contains(arithmeticSigns, p.text):
		return nil, beyond(p.place(), `"`+p.text+`" is arithmetic`)
	case negated:
		return feature.Apply(feature.Not, e), nil
	}
	return e, nil
}

func (p *parser) atom() (*feature.Expr, error) {
	at := p.place()
	switch {
	case p.take("("):
		e, err := p.equivalence()
		if err != nil {
			return nil, err
		}
		return e, p.expect(")")
	case p.kind == number || p.is("-"):
		return nil, beyond(at, feature.Quote(p.text)+" is arithmetic")
	case p.kind == text:
		return nil, beyond(at, "the text "+feature.Quote(p.text)+" belongs to a constraint on typed features")
	}
	parts, err := p.reference("the name of a feature")
	if err != nil {
		return nil, err
	}
	name := strings.Join(parts, ".")
	if p.is("(") && slices.Contains(functions, name) {
		return nil, beyond(at, "the function "+name+"() is arithmetic")
	}
	leaf := feature.Lit(0)
	p.mentions = append(p.mentions, mention{leaf, name, at.Line})
	return leaf, nil
}

// resolve gives each name in a constraint its variable.
func (p *parser) resolve() error {
	for _, m := range p.mentions {
		v, known := p.builder.Lookup(p.prefix + m.name)
		if m.leaf.Lit = cnf.Lit(v); known {
			continue
		}
		at := feature.Place{File: p.file, Line: m.line}
		if dot := strings.LastIndexByte(m.name, '.'); dot >= 0 {
			if owner, known := p.builder.Lookup(p.prefix + m.name[:dot]); known {
				if _, has := p.builder.Feature(owner).Attributes[m.name[dot+1:]]; has {
					return beyond(at, "the attribute "+feature.Quote(m.name)+" in a constraint is arithmetic")
				}
			}
		}
		return at.Errorf("the constraint names %s, which is no feature of the tree", feature.Quote(m.name))
	}
	return nil
}
