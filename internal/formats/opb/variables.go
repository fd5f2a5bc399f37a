package opb

import (
	"slices"
	"strconv"
	"strings"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/productline/feature"
)

// variables holds the names in the order of their first use. Their numbers are known
// only at the end of the file.
type variables struct {
	index    map[string]int
	names    []string
	lines    []int
	literals [][2]*feature.Expr // plain and negated
	numbers  []int
	count    int  // with those that only the header declares
	numbered bool // xN is variable N
}

func (vs *variables) mention(name string, negated bool, line int) *feature.Expr {
	i, known := vs.index[name]
	if !known {
		if vs.index == nil {
			vs.index = map[string]int{}
		}
		i, vs.index[name] = len(vs.names), len(vs.names)
		vs.names, vs.lines = append(vs.names, name), append(vs.lines, line)
		vs.literals = append(vs.literals, [2]*feature.Expr{feature.Lit(0), feature.Lit(0)})
	}
	if negated {
		return vs.literals[i][1]
	}
	return vs.literals[i][0]
}

// numberOf returns N for the name xN, and otherwise 0.
func numberOf(name string) int {
	n, err := strconv.Atoi(name[1:])
	if name[0] != 'x' || err != nil || name[1] < '1' {
		return 0
	}
	return n
}

func isNumbered(name string) bool { return numberOf(name) > 0 }

// header is the line "* #variable= N #constraint= M".
type header struct {
	feature.Place // line 0 if there is none
	vars          int
}

func (p *parser) readHeader() error {
	products := false
	for _, c := range p.comments {
		if !strings.HasPrefix(c.text, "#variable=") {
			continue
		}
		if p.header.Line != 0 {
			return c.Errorf("a second header follows that on line %d", p.header.Line)
		}
		vars, ok := field(c.text, "#variable=")
		if !ok || vars > cnf.MaxVars {
			return c.Errorf("#variable= should be followed by a number from 0 to %d", cnf.MaxVars)
		}
		if declared, ok := field(c.text, "#constraint="); ok && declared != p.constraints {
			c.Tell(p.opts.Warn, "the header declares %d constraints, and the file has %d", declared, p.constraints)
		}
		p.header, products = header{c.Place, vars}, strings.Contains(c.text, "#product=")
	}
	if p.productLine != 0 && !products {
		feature.Place{File: p.File, Line: p.productLine}.Tell(p.opts.Warn, `variables side by side are read as a product; for a sum put "+" between them`)
	}
	return nil
}

func field(text, key string) (n int, ok bool) {
	_, after, _ := strings.Cut(text, key)
	words := strings.Fields(after)
	if len(words) == 0 {
		return 0, false
	}
	n, err := strconv.Atoi(words[0])
	return n, err == nil && n >= 0
}

// number gives each name its variable: N for xN if all names are such, and otherwise
// its place in the order of first use.
func (p *parser) number() error {
	vs, declared := &p.variables, p.header.Line != 0
	vs.numbered = !slices.ContainsFunc(vs.names, func(name string) bool { return !isNumbered(name) })
	for i, name := range vs.names {
		v := i + 1
		if vs.numbered {
			v = numberOf(name)
		}
		switch at := (feature.Place{File: p.File, Line: vs.lines[i]}); {
		case declared && v > p.header.vars:
			return at.Errorf("%s is variable %d, but the header declares %d variables", feature.Quote(name), v, p.header.vars)
		case v > cnf.MaxVars:
			return at.Errorf("%s is past the limit of %d variables", feature.Quote(name), cnf.MaxVars)
		}
		vs.literals[i][0].Lit, vs.literals[i][1].Lit = cnf.Lit(v), -cnf.Lit(v)
		vs.numbers, vs.count = append(vs.numbers, v), max(vs.count, v)
	}
	switch {
	case declared && !vs.numbered && vs.count < p.header.vars:
		p.header.Tell(p.opts.Warn, "the header declares %d variables and the file names %d; the others count too, as free ones", p.header.vars, vs.count)
	case !declared && vs.count > len(vs.names):
		feature.Place{File: p.File, Line: 1}.Tell(p.opts.Warn, "there is no #variable= header, so the variables are x1 to x%d, whether or not a constraint uses them", vs.count)
	}
	vs.count = max(vs.count, p.header.vars)
	p.builder.Declare(vs.count)
	return nil
}

// cutLiteral splits a literal from the text of a comment: a name or a number, which "-" or
// "~" negates. It returns 0 if that is no variable of the file.
func (vs *variables) cutLiteral(text string) (l cnf.Lit, rest string) {
	sign := cnf.Lit(1)
	if text != "" && (text[0] == '-' || text[0] == '~') {
		sign, text = -1, text[1:]
	}
	word, rest, named := cutName(text)
	if !named {
		word, rest = cutWord(text)
	}
	v, _ := strconv.Atoi(word)
	if i, known := vs.index[word]; named && known {
		v = vs.numbers[i]
	} else if i, known := vs.index["x"+word]; !named && known {
		v = vs.numbers[i]
	} else if named {
		if v = 0; vs.numbered {
			v = numberOf(word)
		}
	}
	if v < 1 || v > vs.count {
		v = 0
	}
	return sign * cnf.Lit(v), strings.TrimSpace(rest)
}

func cutWord(text string) (word, rest string) {
	if end := strings.IndexAny(text, " \t"); end >= 0 {
		return text[:end], strings.TrimSpace(text[end:])
	}
	return text, ""
}
