package query

import (
	"fmt"
	"slices"
	"strconv"
)

// Parse reads a query. It checks the syntax and the limits; what needs the
// tables or the meaning of = is left to the caller.
func Parse(text string) (*Query, error) {
	if len(text) > MaxBytes {
		return nil, fmt.Errorf("the query has %d bytes: the limit is %d", len(text), MaxBytes)
	}
	p := parser{Query: &Query{Text: text}}
	var err error
	if p.ahead, err = p.tokens(); err != nil {
		return nil, err
	}
	if err := p.rule(); err != nil {
		return nil, err
	}
	return p.Query, nil
}

type parser struct {
	*Query
	ahead []token
}

func (p *parser) peek(i int) token { return p.ahead[min(i, len(p.ahead)-1)] }

func (p *parser) take() token {
	t := p.ahead[0]
	if t.kind != end {
		p.ahead = p.ahead[1:]
	}
	return t
}

func (p *parser) accept(sym string) bool {
	found := p.peek(0).is(sym)
	if found {
		p.take()
	}
	return found
}

func (p *parser) want(what string) error {
	return p.advise(p.peek(0).offset, fmt.Sprintf("want %s, found %v", what, p.peek(0)))
}

// rule = [ head ] item { "," item } [ "." ]
func (p *parser) rule() error {
	if slices.ContainsFunc(p.ahead, func(t token) bool { return t.is(":-") }) {
		if err := p.head(); err != nil {
			return err
		}
	}
	for more := true; more; more = p.accept(",") {
		if len(p.Atoms)+len(p.Comparisons)+len(p.NullTests) == MaxItems {
			return p.ErrorAt(p.peek(0).offset, fmt.Sprintf("the limit is %d atoms and comparisons", MaxItems))
		}
		if err := p.item(); err != nil {
			return err
		}
	}
	if p.accept("."); p.peek(0).kind != end {
		return p.want(`"," or the end of the query`)
	}
	return nil
}

// item = [ "!" | "not" ] atom | term operator term | variable "is" [ "not" ] "null"
func (p *parser) item() error {
	negated := p.peek(0).is("!") || p.peek(0).isKeyword("not") && !p.atNullTest() && p.peek(1).kind == word
	if negated {
		p.take()
	} else if !p.peek(1).is("(") {
		return p.comparison()
	}
	atom, err := p.atom()
	atom.Negated = negated
	p.Atoms = append(p.Atoms, atom)
	return err
}

// call = word "(" [ argument { "," argument } ] ")"
func (p *parser) call(argument func() error) (name token, err error) {
	if p.peek(0).kind != word {
		return name, p.want("a name")
	}
	if name = p.take(); !p.accept("(") {
		return name, p.want(`"("`)
	}
	for first := true; err == nil && !p.accept(")"); first = false {
		if !first && !p.accept(",") {
			return name, p.want(`"," or ")"`)
		}
		err = argument()
	}
	return name, err
}

// atom = word "(" [ arg { "," arg } ] ")"
func (p *parser) atom() (Atom, error) {
	var args []Arg
	name, err := p.call(func() error {
		start := p.peek(0).offset
		arg, err := p.arg()
		if err == nil && len(args) > 0 && arg.Selects() != args[0].Selects() {
			return p.ErrorAt(start, "name the column of every argument of an atom, or of none")
		}
		args = append(args, arg)
		return err
	})
	return Atom{Table: name.text, Offset: name.offset, Args: args}, err
}

// arg = [ ( word | quoted | number ) ( ":" | "=" ) ] term
func (p *parser) arg() (arg Arg, err error) {
	if column := p.peek(0); column.kind != symbol && (p.peek(1).is(":") || p.peek(1).is("=")) {
		if column.kind == number {
			arg.Position, _ = strconv.Atoi(column.text) // What is no whole number is refused below.
		} else {
			arg.Name = column.text
		}
		if !arg.Selects() {
			return arg, p.want("a column's name, or its position from 1")
		}
		p.ahead = p.ahead[2:]
	}
	arg.Term, err = p.term()
	return arg, err
}

func (p *parser) comparison() error {
	if t := p.peek(0); t.kind == symbol || t.kind == end {
		return p.want("an atom such as R(a,b), or a comparison")
	}
	left, err := p.term()
	if err != nil {
		return err
	}
	if p.peek(0).isKeyword("is") {
		return p.nullTest(left)
	}
	op := map[string]Op{
		"<": Less, "<=": LessOrEqual, ">": Greater, ">=": GreaterOrEqual,
		"=": Equal, "==": Equal, "!=": NotEqual, "<>": NotEqual,
	}[p.peek(0).text]
	if op == 0 || p.peek(0).kind != symbol {
		return p.want(`"(" or one of < <= > >= = !=`)
	}
	p.take()
	right, err := p.term()
	if err != nil {
		return err
	}
	for _, side := range []Term{left, right} {
		if side.Kind == Wildcard {
			return p.ErrorAt(side.Offset, "_ cannot be compared; give it a name")
		}
	}
	p.Comparisons = append(p.Comparisons, Comparison{left, right, op})
	return nil
}

// atNullTest tells a variable named "not" from a negation.
func (p *parser) atNullTest() bool { return p.peek(1).isKeyword("is") && p.peek(2).kind == word }

func (p *parser) nullTest(subject Term) error {
	if subject.Kind != Variable {
		return p.ErrorAt(subject.Offset, "only a variable can be tested for null")
	}
	p.take()
	negated := p.peek(0).isKeyword("not")
	if negated {
		p.take()
	}
	if !p.peek(0).isKeyword("null") {
		return p.want(`"is null" or "is not null" (= and != compare values)`)
	}
	p.take()
	p.NullTests = append(p.NullTests, NullTest{subject, negated})
	return nil
}

func (p *parser) term() (Term, error) {
	if kind := p.peek(0).kind; kind == symbol || kind == end {
		return Term{}, p.want("a variable, a number or text in quotes")
	}
	t := p.take()
	switch {
	case t.kind != word:
		return Term{Constant, t.text, t.offset}, nil
	case t.text == "_":
		return Term{Wildcard, t.text, t.offset}, nil
	case !slices.Contains(p.Variables, t.text):
		if len(p.Variables) == MaxVariables {
			return Term{}, p.ErrorAt(t.offset, fmt.Sprintf("the limit is %d variables", MaxVariables))
		}
		p.Variables = append(p.Variables, t.text)
	}
	return Term{Variable, t.text, t.offset}, nil
}
