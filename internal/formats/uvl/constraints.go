package uvl

import (
	"slices"
	"strings"

	"github.com/geosat-solver/geosat/internal/productline/feature"
)

var (
	arithmeticSigns = []string{"==", "!=", "<", "<=", ">", ">=", "+", "-", "*", "/"}
	functions       = []string{"sum", "avg", "len", "floor", "ceil"}
)

func (p *parser) constraintLine() error {
	if err := p.constraint(); err != nil {
		return err
	}
	return p.endLine()
}

func (p *parser) constraint() error {
	at, from := p.place(), p.from
	e, err := p.formula(0)
	if err != nil {
		return err
	}
	if e.Depth() > feature.MaxDepth {
		return at.Errorf("the constraint is nested deeper than the limit of %d operators", feature.MaxDepth)
	}
	p.builder.Constrain(e, p.source[from:p.previousEnd], at)
	return nil
}

// operators lists those with two sides, the loosest first. Each groups to the left.
var operators = [...]string{"<=>", "=>", "|", "&"}

// formula reads operands with the given operator, or tighter ones, between them.
func (p *parser) formula(level int) (*feature.Expr, error) {
	if level == len(operators) {
		return p.negation()
	}
	at, base := p.place(), len(p.stack)
	e, err := p.formula(level + 1)
	for err == nil && p.take(operators[level]) {
		p.stack = append(p.stack, e)
		e, err = p.formula(level + 1)
	}
	if err != nil || len(p.stack) == base {
		return e, err
	}
	args := append(append(make([]*feature.Expr, 0, len(p.stack)-base+1), p.stack[base:]...), e)
	p.stack = p.stack[:base]
	switch operators[level] {
	case "&":
		return feature.Apply(feature.And, args...), nil
	case "|":
		return feature.Apply(feature.Or, args...), nil
	case "<=>":
		return fromLeft(args, func(a, b *feature.Expr) *feature.Expr { return feature.Apply(feature.Iff, a, b) }), nil
	}
	if len(args) > 2 {
		at.Tell(p.warn, `"a => b => c" is read as "(a => b) => c", as the grammar of UVL has it; write parentheses to say which you mean`)
	}
	return fromLeft(args, feature.Implies), nil
}

func fromLeft(args []*feature.Expr, join func(a, b *feature.Expr) *feature.Expr) *feature.Expr {
	e := args[0]
	for _, arg := range args[1:] {
		e = join(e, arg)
	}
	return e
}

func (p *parser) negation() (e *feature.Expr, err error) {
	negated := false
	for p.take("!") {
		negated = !negated
	}
	if !p.take("(") {
		e, err = p.literal(negated)
	} else if e, err = p.formula(0); err == nil {
		if err = p.expect(")"); negated {
			e = feature.Apply(feature.Not, e)
		}
	}
	if err == nil && p.kind == symbol && slices.Contains(arithmeticSigns, p.text) {
		err = beyond(p.place(), `"`+p.text+`" is arithmetic`)
	}
	return e, err
}

func (p *parser) literal(negated bool) (*feature.Expr, error) {
	at := p.place()
	switch {
	case p.kind == number || p.is("-"):
		return nil, beyond(at, feature.Quote(p.text)+" is arithmetic")
	case p.kind == text:
		return nil, beyond(at, "the text "+feature.Quote(p.text)+" belongs to a constraint on typed features")
	}
	owner, name, err := p.reference("the name of a feature")
	if err != nil {
		return nil, err
	}
	if p.is("(") && slices.Contains(functions, name) {
		return nil, beyond(at, "the function "+name+"() is arithmetic")
	}
	return p.builder.Mention(p.prefix+owner+name, negated, at), nil
}

// unknown says what is wrong with a name in a constraint that is no feature.
func (c *composition) unknown(m *feature.Mention) (int, error) {
	if dot := strings.LastIndexByte(m.Name, '.'); dot >= 0 {
		if owner, known := c.builder.Lookup(m.Name[:dot]); known {
			if _, has := c.builder.Feature(owner).Attributes[m.Name[dot+1:]]; has {
				return 0, beyond(m.Place, "the attribute "+feature.Quote(m.Name)+" in a constraint is arithmetic")
			}
		}
	}
	return 0, m.Errorf("the constraint names %s, which is no feature of the tree", feature.Quote(m.Name))
}
