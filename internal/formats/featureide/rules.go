package featureide

import (
	"context"
	"strings"

	"github.com/geosat-solver/geosat/internal/productline/feature"
)

// rule reads a constraint, and spells it in the notation of UVL.
func (p *parser) rule() error {
	at := p.Place
	if p.Name != "rule" {
		return p.Errorf("<%s> stands where <rule> should", p.Name)
	}
	p.spelling.Reset()
	args, err := p.operands("", true)
	if err != nil {
		return err
	}
	if len(args) != 1 {
		return at.Errorf("a <rule> holds one formula, and this has %d", len(args))
	}
	p.builder.Constrain(args[0], p.spelling.String(), at)
	return context.Cause(p.ctx)
}

// operands reads the children of the current element, and spells them with a sign between.
func (p *parser) operands(sign string, bare bool) (args []*feature.Expr, err error) {
	outer := p.Name
	err = p.Children(func() error {
		if p.isRemark() {
			return p.Skip()
		}
		if len(args) > 0 {
			p.spelling.WriteString(sign)
		}
		e, err := p.formula(bare || p.Name == outer && (outer == "conj" || outer == "disj"))
		args = append(args, e)
		return err
	})
	return args, err
}

// formula reads an operator or a variable. Unless bare, it is spelled in parentheses.
func (p *parser) formula(bare bool) (*feature.Expr, error) {
	at, name := p.Place, p.Name
	opening, sign, closing, arity := "(", "", ")", 0 // 0 is any but none
	if bare {
		opening, closing = "", ""
	}
	switch name {
	case "var":
		return p.variable()
	case "not":
		opening, closing, arity = "!", "", 1
	case "conj":
		sign = " & "
	case "disj":
		sign = " | "
	case "imp":
		sign, arity = " => ", 2
	case "eq":
		sign, arity = " <=> ", 2
	case "atmost1":
		opening, sign, closing = "atmost1(", ", ", ")"
	default:
		return nil, p.Errorf("<%s> is no operator; they are var, not, conj, disj, imp, eq and atmost1", name)
	}
	p.spelling.WriteString(opening)
	args, err := p.operands(sign, false)
	p.spelling.WriteString(closing)
	switch {
	case err != nil:
		return nil, err
	case len(args) == 0:
		return nil, at.Errorf("<%s> has no operand", name)
	case arity != 0 && len(args) != arity:
		return nil, at.Errorf("<%s> has %d operands in place of %d", name, len(args), arity)
	}
	return apply(name, args), nil
}

func apply(operator string, args []*feature.Expr) *feature.Expr {
	switch operator {
	case "not":
		return feature.Apply(feature.Not, args...)
	case "conj":
		return feature.Apply(feature.And, args...)
	case "disj":
		return feature.Apply(feature.Or, args...)
	case "imp":
		return feature.Implies(args[0], args[1])
	case "eq":
		return feature.Apply(feature.Iff, args...)
	}
	return feature.AtMostOf(1, args)
}

func (p *parser) variable() (*feature.Expr, error) {
	at := p.Place
	name, err := p.Content()
	if trimmed := strings.TrimSpace(name); strings.ContainsAny(trimmed, " !&|()=") {
		p.spelling.WriteString(`"` + trimmed + `"`)
	} else {
		p.spelling.WriteString(trimmed)
	}
	return p.builder.Mention(name, false, at), err
}

// unknown tries a name in a rule once more, without the blanks around it.
func (p *parser) unknown(m *feature.Mention) (int, error) {
	v, known := p.builder.Lookup(strings.TrimSpace(m.Name))
	if !known {
		return 0, m.Errorf("the rule names %s, which is no feature of the tree", feature.Quote(m.Name))
	}
	return v, nil
}
