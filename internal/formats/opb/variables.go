package opb

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/geosat-solver/geosat/cnf"
	"github.com/geosat-solver/geosat/internal/productline/feature"
)

// variables are known only at the end of the file.
type variables struct {
	byName   map[string]int
	count    int  // with those that only the header declares
	numbered bool // xN is variable N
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
	vs.byName = map[string]int{}
	vs.numbered = !slices.ContainsFunc(p.builder.Mentions(), func(m *feature.Mention) bool { return !isNumbered(m.Name) })
	err := p.builder.Resolve(func(m *feature.Mention) (int, error) {
		v := len(vs.byName) + 1
		if vs.numbered {
			v = numberOf(m.Name)
		}
		switch vs.byName[m.Name], vs.count = v, max(vs.count, v); {
		case declared && v > p.header.vars:
			return 0, m.Errorf("%s is variable %d, but the header declares %d variables", feature.Quote(m.Name), v, p.header.vars)
		case v > cnf.MaxVars:
			return 0, m.Errorf("%s is past the limit of %d variables", feature.Quote(m.Name), cnf.MaxVars)
		}
		return v, nil
	})
	switch {
	case err != nil:
		return err
	case declared && !vs.numbered && vs.count < p.header.vars:
		p.header.Tell(p.opts.Warn, "the header declares %d variables and the file names %d; the others count too, as free ones", p.header.vars, vs.count)
	case !declared && vs.count > len(vs.byName):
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
	v := vs.byName[word]
	if n, err := strconv.Atoi(word); !named && err == nil {
		v = cmp.Or(vs.byName["x"+word], n)
	} else if named && vs.numbered {
		v = numberOf(word)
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
