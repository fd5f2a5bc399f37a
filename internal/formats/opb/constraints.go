package opb

import (
	"math/big"
	"strconv"
	"strings"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/base/ratio"
	"github.com/geosat-solver/geosat/internal/productline/feature"
)

// maxDigits bounds a coefficient.
const maxDigits = 1000

type parser struct {
	feature.Place // of rest
	source, rest  string
	opts          cnf.ReadOptions
	builder       feature.Builder
	variables     variables
	comments      []comment
	header        header
	constraints   int
	semicolons    bool // have ended a constraint
	productLine   int  // the first with a product
}

// comment is a line that begins with "*", or p2d's header, which does not.
type comment struct {
	feature.Place
	text string
}

type term struct {
	weight *big.Int
	expr   *feature.Expr
}

func newParser(source string, opts cnf.ReadOptions) *parser {
	return &parser{Place: feature.Place{File: opts.Name, Line: 1}, source: source, rest: source, opts: opts}
}

func (p *parser) offset() int { return len(p.source) - len(p.rest) }

// skipBlanks passes blanks, line ends and comment lines.
func (p *parser) skipBlanks() {
	for fresh := p.offset() == 0; p.rest != ""; {
		switch c := p.rest[0]; {
		case c == '\n':
			p.rest, p.Line, fresh = p.rest[1:], p.Line+1, true
		case c == ' ' || c == '\t' || c == '\f':
			p.rest = p.rest[1:]
		case fresh && (c == '*' || strings.HasPrefix(p.rest, "#variable=")):
			p.comment()
		default:
			return
		}
	}
}

func (p *parser) comment() {
	text, _, _ := strings.Cut(p.rest, "\n")
	p.comments, p.rest = append(p.comments, comment{p.Place, strings.TrimLeft(text, "* \t")}), p.rest[len(text):]
}

// take passes the first of the marks that comes next, and returns it.
func (p *parser) take(marks ...string) string {
	p.skipBlanks()
	for _, mark := range marks {
		if strings.HasPrefix(p.rest, mark) {
			p.rest = p.rest[len(mark):]
			return mark
		}
	}
	return ""
}

func (p *parser) relation() string {
	return p.take(">=", "<=", "!=", "==", "=", ">", "<", "≥", "≤")
}

func (p *parser) objectiveWord() string { return p.take("min:", "max:", "soft:") }

func (p *parser) unexpected(want string) error {
	if p.skipBlanks(); p.rest == "" {
		return p.Errorf("the file ends where %s should come", want)
	}
	line, _, _ := strings.Cut(p.rest, "\n")
	return p.Errorf("%s stands where %s should", feature.Quote(line), want)
}

func (p *parser) statement() error {
	at, from := p.Place, p.offset()
	objective := p.objectiveWord()
	if objective == "soft:" || p.take("[") != "" {
		return at.Errorf("this file has soft constraints (WBO), which geosat does not read")
	}
	terms, err := p.sum()
	if err != nil {
		return err
	}
	if objective != "" {
		at.Tell(p.opts.Note, "the objective is ignored, since it rules out no model")
		if p.take(";") == "" {
			return p.unexpected(`a term or ";"`)
		}
		return nil
	}
	relation := p.relation()
	if relation == "" {
		return p.unexpected(`a term or a relation such as ">="`)
	}
	bound, ok := p.integer()
	if !ok {
		return p.unexpected(wantInteger)
	}
	p.constraints++
	p.builder.Constrain(compare(terms, relation, bound), p.source[from:p.offset()], at)
	return p.endConstraint()
}

const wantInteger = "an integer of at most 1000 digits"

// endConstraint passes a semicolon. p2d lets the end of the line do instead.
func (p *parser) endConstraint() error {
	p.rest = strings.TrimLeft(p.rest, " \t")
	if p.rest == "" && p.semicolons {
		return p.Errorf(`the last constraint lacks its ";", so the file may have been cut short`)
	}
	if p.rest != "" && p.rest[0] != '\n' && p.rest[0] != ';' {
		return p.unexpected(`";"`)
	}
	if p.take(";") != "" {
		p.semicolons, p.rest = true, strings.TrimLeft(p.rest, " \t")
		if strings.HasPrefix(p.rest, "*") {
			p.comment()
		}
	}
	return nil
}

// sum reads terms such as "+3 x1", "-2 * ~x2", "+ x3" and the product "4 x1 x2".
func (p *parser) sum() (terms []term, err error) {
	for {
		sign := p.take("+", "-")
		weight, weighted := p.integer()
		if weighted {
			p.take("*")
		} else {
			weight = big.NewInt(1)
		}
		if sign == "-" {
			weight.Neg(weight)
		}
		factors, err := p.literals()
		switch {
		case err != nil:
			return nil, err
		case len(factors) == 0 && !weighted && p.rest != "" && isDigit(p.rest[0]):
			return nil, p.unexpected(wantInteger)
		case len(factors) == 0 && (weighted || sign != ""):
			return nil, p.unexpected("a variable")
		case len(factors) == 0:
			return terms, nil
		case len(factors) == 1:
			terms = append(terms, term{weight, factors[0]})
		case !weighted:
			return nil, p.Errorf(`two variables stand side by side; put "+" between them, or a coefficient before a product`)
		default:
			if terms = append(terms, term{weight, feature.Apply(feature.And, factors...)}); p.productLine == 0 {
				p.productLine = p.Line
			}
		}
	}
}

func (p *parser) literals() (factors []*feature.Expr, err error) {
	for {
		negated := p.take("~") != ""
		name, rest, ok := cutName(p.rest)
		switch {
		case !ok && strings.HasPrefix(p.rest, `"`):
			return nil, p.Errorf("a quoted name is empty, or not closed on its line")
		case !ok && negated:
			return nil, p.unexpected("a variable")
		case !ok:
			return factors, nil
		}
		p.rest, factors = rest, append(factors, p.builder.Mention(name, negated, p.Place))
	}
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' || c == '_' }

// cutName splits a name, which may be quoted, from the start of a text.
func cutName(text string) (name, rest string, ok bool) {
	if quoted, is := strings.CutPrefix(text, `"`); is {
		name, rest, ok = strings.Cut(quoted, `"`)
		return name, rest, ok && name != "" && !strings.Contains(name, "\n")
	}
	n := 0
	for n < len(text) && (isLetter(text[n]) || n > 0 && (isDigit(text[n]) || strings.IndexByte("/[]{}^", text[n]) >= 0)) {
		n++
	}
	return text[:n], text[n:], n > 0
}

// integer reads one with an optional sign, or passes only blanks.
func (p *parser) integer() (*big.Int, bool) {
	p.skipBlanks()
	digits := p.rest
	if digits != "" && (digits[0] == '+' || digits[0] == '-') {
		digits = strings.TrimLeft(digits[1:], " \t")
	}
	n := 0
	for n < len(digits) && isDigit(digits[n]) {
		n++
	}
	if n == 0 || n > maxDigits || n < len(digits) && (digits[n] == '.' || isExponent(digits[n:])) {
		return nil, false
	}
	var value *big.Int
	if small, err := strconv.ParseInt(digits[:n], 10, 64); err == nil {
		value = big.NewInt(small)
	} else {
		value = ratio.Digits(digits[:n])
	}
	if p.rest[0] == '-' {
		value.Neg(value)
	}
	p.rest = digits[n:]
	return value, true
}

// isExponent keeps 1e3 from being read as once the variable e3.
func isExponent(text string) bool {
	return len(text) > 1 && text[0]|0x20 == 'e' && (isDigit(text[1]) || text[1] == '+' || text[1] == '-')
}

// compare returns the expression of a constraint.
func compare(terms []term, relation string, bound *big.Int) *feature.Expr {
	args, weights := make([]*feature.Expr, len(terms)), make([]*big.Int, len(terms))
	for i, t := range terms {
		args[i], weights[i] = t.expr, t.weight
	}
	reaches := feature.Weighted(args, weights, bound)
	if relation == ">=" || relation == "≥" {
		return reaches
	}
	passes := feature.Weighted(args, weights, new(big.Int).Add(bound, big.NewInt(1)))
	switch relation {
	case ">":
		return passes
	case "<=", "≤":
		return feature.Apply(feature.Not, passes)
	case "<":
		return feature.Apply(feature.Not, reaches)
	case "!=":
		return feature.Implies(reaches, passes)
	}
	return feature.Apply(feature.And, reaches, feature.Apply(feature.Not, passes))
}
